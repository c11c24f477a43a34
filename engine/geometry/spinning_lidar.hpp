#pragma once

#include "engine/geometry/lidar_frame.hpp"

namespace backsight {

/// What a spinning lidar reports in one turn, by rows. A column is one instant. Channels that it lacks are
/// empty.
struct RawSweep {
  /// Zero for no return.
  std::vector<uint32_t> millimetres;
  std::vector<uint16_t> signal;
  std::vector<uint16_t> reflectivity;
  std::vector<uint16_t> near_infrared;
  /// In the middle of the turn.
  double seconds = 0;
};

/// The beams of a lidar that turns clockwise, as Ouster describes them.
struct SpinningLidar {
  /// A return lies at `origin + range * direction`, in the sensor's frame.
  struct Ray {
    Point origin;
    Point direction;
  };

  uint32_t columns = 1024;
  int turns_per_second = 10;
  /// For each row; the angles are in degrees, and the shifts in columns.
  std::vector<double> altitudes;
  std::vector<double> azimuths;
  std::vector<int> shifts;
  /// Where the beams start: out from the axis, and up.
  Eigen::Vector2d beam_origin = Eigen::Vector2d::Zero();
  Pose sensor_from_lidar = Pose::Identity();

  uint32_t rows() const { return static_cast<uint32_t>(altitudes.size()); }
  /// One for each value of a `RawSweep`.
  std::vector<Ray> rays() const;
  /// Sets the shifts that line the rows up.
  void derive_shifts();
  /// Destaggered, so that a column is one direction.
  LidarFrame frame_of(const RawSweep& sweep, std::span<const Ray> rays) const;
};

}  // namespace backsight
