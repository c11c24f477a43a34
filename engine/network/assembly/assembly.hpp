#pragma once

#include "engine/network/assembly/claims.hpp"
#include "engine/network/pairing/scanning_order.hpp"

namespace backsight {

/// The stations, sorted into groups that hold together.
struct Assembly {
  /// A link's pose, or one of its rivals, that the groups bear out but for their drift.
  struct Bond {
    size_t link;
    size_t source;
    size_t target;
    /// Between local coordinates.
    Pose target_from_source;
    /// The ties span each group. The other bonds close loops.
    bool is_tie;
  };

  /// The one with the locked stations first, or else with most of a saved job's main group; then by size.
  /// Members ascend.
  std::vector<std::vector<size_t>> groups;
  std::vector<size_t> group_of;
  /// With locked stations the group's frame is the world's; else it is arbitrary.
  std::vector<Pose> group_from_local;
  std::vector<Bond> bonds;
  /// For each station, the part of its group that sure ties join it to, known by one of its stations.
  std::vector<size_t> part_of;
  /// For each station, why its place in the group may be wrong.
  std::vector<std::vector<Reason>> doubts;
  /// For each station, whether its prior is of no use for the group's frame.
  std::vector<bool> overruled;
  /// Worst first. Their poses are between the scans' file coordinates.
  std::vector<OpenJoin> joins;
  /// What was found out about the priors, the order and the site, in words.
  std::vector<std::string> notes;
  /// Absent unless the links bear it out.
  std::optional<ScanningOrder> order;
  bool has_usable_priors = false;
  bool repeats = false;
  /// Stations of one group that may have drifted too far for a refinement to find each other, and stand near
  /// enough to overlap.
  std::vector<std::pair<size_t, size_t>> open_loops;

  /// Between local coordinates; both must be of one group.
  Pose target_from_source(size_t source, size_t target) const {
    return group_from_local[target].inverse() * group_from_local[source];
  }
};

/// Joins the stations by the placements that weigh most, learns from the result what the site is like, and
/// does so again. Each tie is then questioned against the whole. What it has weighed is kept from one call to
/// the next.
class Assembler {
 public:
  explicit Assembler(const StationSet& stations)
      : stations_(stations), looks_(stations), book_(stations, looks_) {}

  /// Between calls, links may only be appended.
  Assembly assemble(const std::vector<Link>& links, const Progress& progress);
  const PairLooks& looks() const { return looks_; }

 private:
  const StationSet& stations_;
  PairLooks looks_;
  ClaimBook book_;
};

/// A link's pose between local coordinates.
Pose local_pose_of(const StationSet& stations, const Link& link);

/// The few stations of its group that stand nearest to it.
std::vector<size_t> nearest_in_group(const StationSet& stations, const Assembly& assembly, size_t station);

}  // namespace backsight
