#pragma once

#include "engine/verdict/judge.hpp"

namespace backsight {

// The global search looks for the pose that shares most. Among like rooms that is a twin, and these look for
// the rest.

/// Rough poses that differ from `pose` by a shift at which planes of the two scans meet again: a bay, a room
/// or a storey.
std::vector<Pose> shifted_poses(const LevelPair& levels, const Pose& pose, size_t shifts_each_way);

/// Where the source's scanner may stand against the target's, whatever the bearing.
struct Ring {
  /// In plan.
  double nearest = 0;
  double farthest = std::numeric_limits<double>::infinity();
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();
  /// In space.
  double least_apart = 0;
  /// Where the bearing is known after all: a place in the target's frame, and how far from it in plan.
  std::optional<std::pair<Eigen::Vector3d, double>> near{};

  bool spans(double distance) const { return distance >= nearest && distance <= farthest; }
  bool contains(const Eigen::Vector3d& way) const {
    return spans(way.head<2>().norm()) && way.z() >= lowest && way.z() <= highest &&
           way.norm() >= least_apart;
  }
};

/// Searches by walls and at several heights, within the ring only. The contenders are roughly settled, best
/// first.
std::vector<Contender> search_within(const PreparedPair& pair, const Ring& ring, bool keep_level,
                                     const Progress& progress);

}  // namespace backsight
