#pragma once

#include <set>

#include "engine/network/adjustment/datum.hpp"
#include "engine/network/adjustment/measured_links.hpp"
#include "engine/network/network_run.hpp"

namespace backsight {

/// Picks that were set aside, by point and station. With the largest index for a station, all of the point's.
using PicksSetAside = std::set<std::pair<const ControlPoint*, size_t>>;
inline constexpr size_t kEveryStation = ~size_t{0};

struct GroupTask {
  const StationSet& stations;
  const NetworkRequest& request;
  std::span<const ControlPoint> control;
  size_t group = 0;
  /// The group's own.
  std::vector<MeasuredLink> links{};
  DatumChoice choice{};
};

/// Adjusts one group, first alone and then on its control, and gives its stations their poses and accuracies.
/// Returns whether control has taken part, or has been objected to.
bool adjust_group(const GroupTask& task, Assembly& assembly, NetworkOutcome& outcome,
                  PicksSetAside& set_aside, const Progress& progress);

}  // namespace backsight
