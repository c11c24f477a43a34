#pragma once

#include "engine/geometry/spinning_lidar.hpp"
#include "engine/simulate/drives.hpp"

namespace backsight {

/// A spinning lidar on a drive. Each column is cast from where the sensor is at that instant.
class MovingLidar {
 public:
  /// `range_noise` is in metres.
  MovingLidar(Drive drive, double range_noise, uint64_t seed, uint32_t rows = 128, uint32_t columns = 1024);

  const SpinningLidar& lidar() const { return lidar_; }
  const Drive& drive() const { return drive_; }
  RawSweep sweep(size_t frame) const;

 private:
  Drive drive_;
  Scene scene_;
  SpinningLidar lidar_;
  std::vector<SpinningLidar::Ray> rays_;
  double range_noise_;
  uint64_t seed_;
};

}  // namespace backsight
