#pragma once

#include <optional>

#include "engine/geometry/cell.hpp"

namespace backsight {

/// The cubes of a block that one station has points in.
struct BlockClaim {
  uint32_t station = 0;
  float merit = 0;
  uint64_t cubes = 0;
};

/// Thins several stations into one cloud. Each block of 4 x 4 x 4 cubes belongs to the station that measured
/// it best, which is the one that hit it most often from nearest by. The others fill the cubes that this one
/// missed.
class BestPoints {
 public:
  explicit BestPoints(double spacing);

  /// Every point of every station, a station at a time.
  void rate(size_t station, const Eigen::Vector3d& scanner, const Eigen::Vector3d& place);
  /// Before each pass of `takes`.
  void start_pass();
  bool takes(size_t station, const Eigen::Vector3d& place);

 private:
  struct Block {
    BlockClaim best;
    /// While rating, the station in hand's; in a pass, its cubes are those that are taken.
    BlockClaim latest;
  };

  std::pair<Block&, uint64_t> locate(const Eigen::Vector3d& place);

  Eigen::Matrix3d cubes_from_way_;
  std::optional<Eigen::Vector3d> origin_;
  CellMap<Block> blocks_;
};

}  // namespace backsight
