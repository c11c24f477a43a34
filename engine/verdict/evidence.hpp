#pragma once

#include "engine/prepare/prepared_scan.hpp"

namespace backsight {

/// What speaks for and against a pose. Shares are of a sample drawn by constraint, averaged over both scans.
struct Evidence {
  /// Lies on the other scan's surface, facing the same way.
  float agreeing = 0;
  /// Lies where the other scanner's rays went through.
  float contradicting = 0;
  /// Lies beside the other scan's surface, but not on it: a double wall, or a crossing.
  float missing = 0;
  /// Agreement in all three directions at once. A floor agrees under every pose, and alone earns next to
  /// nothing.
  float support = 0;

  float contradiction() const { return contradicting > 0 ? contradicting / (contradicting + agreeing) : 0; }
  /// Of the surface that comes near the other scan, the share that lies on it.
  float tightness() const { return agreeing > 0 ? agreeing / (agreeing + missing) : 0; }
  /// Ranks the poses of one pair. Rough poses need a `leniency` above one, since they contradict a little
  /// anyway.
  float score(float leniency = 1) const;
};

struct Scrutiny {
  size_t samples = 0;
  /// How far from a surface still counts as on it, in voxels.
  float tolerance = 0;
};

/// Surfaces are compared at `levels`; free space comes from `rays`, which may be finer.
Evidence weigh_evidence(const LevelPair& levels, const LevelPair& rays, const Pose& target_from_source,
                        Scrutiny scrutiny);

/// The points of `scan` that lie in the free space of `other`, in their own frame.
Points contradicting_points(const Level& scan, const Level& other, const Pose& other_from_scan);

}  // namespace backsight
