#pragma once

#include "engine/network/assembly/group_evidence.hpp"

namespace backsight {

/// The stations, sorted into groups that hold together.
struct Assembly {
  /// A link, or one of its rivals, that has joined two groups.
  struct Tie {
    size_t link;
    size_t source;
    size_t target;
  };

  /// The one with the locked stations first, then by size. Members ascend.
  std::vector<std::vector<size_t>> groups;
  std::vector<size_t> group_of;
  /// With locked stations the group's frame is the world's; else it is arbitrary.
  std::vector<Pose> group_from_local;
  /// They span each group.
  std::vector<Tie> ties;
  /// For each station, why its place in the group may be wrong.
  std::vector<std::vector<Reason>> doubts;

  PlacedStation placed(size_t station) const { return {station, group_from_local[station]}; }
  /// Between local coordinates; both must be of one group.
  Pose target_from_source(size_t source, size_t target) const {
    return group_from_local[target].inverse() * group_from_local[source];
  }
};

/// Joins groups by their best links first. A join needs a green link or two links that agree; no station of
/// the one group may stand in space that the other has seen empty; and no other placement may fit about as
/// well.
///
/// Links that agree but are contradicted count like one in which many planes meet.
/// A single link with little overlap will do if the priors agree, and it joins whole groups or many planes
/// meet in it. Without priors the latter will do `at_last_resort`, and what hangs on it is doubtful.
Assembly assemble(const StationSet& stations, const std::vector<Link>& links, bool at_last_resort,
                  const Progress& progress);

/// A link's pose between local coordinates.
Pose local_pose_of(const StationSet& stations, const Link& link);

}  // namespace backsight
