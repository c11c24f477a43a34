#pragma once

#include "engine/workflow/pair.hpp"

namespace backsight {

// Settling by hand where stations belong. Each way gives a link, which is then marked as right.

/// Refines and judges the link of one placement of an unsure join. Both count from zero; throws a
/// `UsageError` if there is none.
PairJob job_for_placement(const Project& project, size_t join, size_t placement);

/// Where the user has put a station in the plan.
struct RoughPlace {
  Id scan = 0;
  Eigen::Vector2d place = Eigen::Vector2d::Zero();
  /// Of the scanners on the storey that was on show, if the site has storeys.
  std::optional<double> height{};
};

/// Searches round that place, at any heading, for where the station fits the stations that stay. Absent if it
/// fits nowhere there, or in several ways.
std::optional<PairJob> job_for_snap(const Project& project, const RoughPlace& rough,
                                    const Progress& progress = {});

}  // namespace backsight
