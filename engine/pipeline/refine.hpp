#pragma once

#include "engine/prepare/prepared_scan.hpp"

namespace backsight {

/// The ICP that follows every method, from coarse to fine. Poses are `target_from_source`.
class Refiner {
 public:
  Refiner(const PreparedPair& pair, bool keep_level, Progress progress)
      : pair_(pair), keep_level_(keep_level), progress_(std::move(progress)) {}

  /// From a few coarse voxels off to a fraction of one.
  Pose approach(const Pose& start) const;
  /// On from there, far enough to be judged.
  Pose settle(const Pose& start) const;
  /// On from there, down to the noise of the scans.
  Pose polish(const Pose& start) const;
  /// One plain run of at most `iterations`, for comparing methods under a fixed budget.
  Pose iterate(const Pose& start, int iterations) const;

 private:
  const PreparedPair& pair_;
  bool keep_level_;
  Progress progress_;
};

}  // namespace backsight
