#pragma once

#include "engine/network/assembly/assembly.hpp"
#include "engine/precision/calibration.hpp"

namespace backsight {

/// A link as the adjustment observes it. All is in local coordinates.
struct MeasuredLink {
  size_t link = 0;
  size_t source = 0;
  size_t target = 0;
  Pose target_from_source = Pose::Identity();
  PoseCovariance covariance{};
  InstrumentFloor floor{};
  /// False if its points gave no pose, so that it only holds the stations where they are.
  bool is_measured = false;
  std::optional<CalibrationEffect> calibration{};
};

/// Measures the `used` links on the scans' own points. Ties are added, weakly, where those do not hold a
/// group together.
std::vector<MeasuredLink> measure_links(const StationSet& stations, const std::vector<Link>& links,
                                        const std::vector<size_t>& used, const Assembly& assembly,
                                        const Progress& progress);

}  // namespace backsight
