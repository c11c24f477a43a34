#pragma once

#include "engine/pipeline/pair_run.hpp"
#include "engine/targets/target.hpp"
#include "engine/verdict/reason_codes.hpp"

namespace backsight {

/// One point in both scans, in their file coordinates.
struct PointTie {
  Eigen::Vector3d in_source;
  Eigen::Vector3d in_target;
  /// Of their difference, along each axis.
  double sigma = 0;
};

/// The deviation of a target's centre, with what the scanner adds at that range.
double whole_sigma(const Target& target, const Eigen::Vector3d& scanner, double metres_per_unit);

/// Matches the scans' targets without labels. Where they give one pose that the clouds do not contradict,
/// they settle or replace `result`; where they give several, it becomes doubtful. Else it is returned as it
/// is.
PairResult with_targets(PairResult result, const PreparedScan& source, const PreparedScan& target,
                        const std::array<std::span<const Target>, 2>& targets, const PairRequest& request,
                        const Progress& progress);

/// The same for pairs that the user has picked, if the clouds alone leave `result` in doubt. Their sigmas are
/// the least that is assumed.
PairResult with_picks(PairResult result, const PreparedScan& source, const PreparedScan& target,
                      std::vector<PointTie> picks, const PairRequest& request, const Progress& progress);

/// Whether targets or picks hold its pose.
inline bool is_held_by_points(const PairResult& result) {
  return has_code(result.judgement.reasons, reason_code::kTargets) ||
         has_code(result.judgement.reasons, reason_code::kPointPairs);
}

}  // namespace backsight
