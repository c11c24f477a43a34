#pragma once

#include "engine/network/assembly/joining.hpp"

namespace backsight {

/// What came of questioning the place of some stations.
struct Finding {
  /// With the reason why their place is not sure, if it is not. Poses are between local coordinates.
  OpenJoin join;
  /// The tie that they hang on. Null for one station among its neighbours, and for a whole group.
  const Claim* tie = nullptr;
  /// The claims that hold them where they lie, and its lead over the best other placement.
  std::vector<const Claim*> backing{};
  float margin = 0;
};

/// For each station, the part of its group that sure ties join it to, known by one of its stations.
std::vector<size_t> parts_between(const Layout& layout, const std::vector<Finding>& findings);

/// Weighs the layout as it is against every other placement that a link offers: for the stations on one side
/// of each tie, and for each station alone. Returns what is not sure.
std::vector<Finding> audit_layout(const StationSet& stations, const std::vector<Claim>& claims,
                                  const Layout& layout, const SiteTraits& traits, const Weigher& weigher,
                                  const Progress& progress);

/// For each group but the main one, the placements among the others that were not taken.
std::vector<Finding> offers_between_groups(const StationSet& stations, const std::vector<Claim>& claims,
                                           const Layout& layout, size_t main_group, const Weigher& weigher,
                                           const Progress& progress);

}  // namespace backsight
