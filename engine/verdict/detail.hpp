#pragma once

#include "engine/prepare/prepared_scan.hpp"

namespace backsight {

/// Evidence that needs no normals, for foliage and clutter. Two scans' rough parts coincide at the true pose
/// and nowhere near it, while at a wrong pose they meet as often as they do two voxels away.
class Detail {
 public:
  explicit Detail(const LevelPair& levels);

  /// By how many standard deviations more of them coincide at this pose than at the best of the shifted ones.
  /// A value under `enough` may be too high, since the search stops there.
  double distinctness(const Pose& target_from_source, double enough) const;

  /// Whether both scans are mostly rough, as foliage is.
  bool is_clutter() const;

 private:
  const LevelPair& levels_;
  /// Of the source and of the target.
  std::array<Points, 2> rough_;
};

}  // namespace backsight
