#pragma once

#include "engine/prepare/prepared_scan.hpp"

namespace backsight {

/// Something solid in one scan that the other saw through.
struct MovedThing {
  /// In the coordinates of its own scan's `points`.
  Point place;
  /// One for a chair or a person. A wall counts as several.
  float count = 1;
};

/// How two scans differ at a pose, at their own resolution.
struct Changes {
  /// The source's and the target's.
  std::array<std::vector<MovedThing>, 2> things;
  /// Square metres that both scanners saw, or that the one saw through.
  float compared = 0;

  float count() const;
};

/// Nothing is compared unless both scanners are known.
Changes find_changes(const PreparedScan& source, const PreparedScan& target, const Pose& target_from_source);

}  // namespace backsight
