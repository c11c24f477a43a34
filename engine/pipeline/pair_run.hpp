#pragma once

#include "engine/method/method.hpp"
#include "engine/pipeline/pair_result.hpp"

namespace backsight {

/// Poses are `target_from_source` between the files' own coordinates.
struct PairRequest {
  Settings settings{};
  Pose start = Pose::Identity();
  std::optional<Pose> truth{};
  /// Poses that break it count for less, in the choice and as rivals.
  StartPrior prior{};
  /// If set, it takes the place of the common keys among `settings`.
  std::optional<CommonOptions> common{};

  CommonOptions common_options() const { return common ? *common : common_description().read(settings); }
  PairRequest with(const CommonOptions& options) const { return {settings, start, truth, prior, options}; }
};

/// Prepare, propose, refine, judge. Throws `UsageError` for bad settings and `Cancelled` when told to stop.
PairResult register_pair(const PreparedScan& source, const PreparedScan& target, const PairMethod& method,
                         const PairRequest& request, const Progress& progress = {});

/// Refines and judges a pose that the user chose, such as a rival. Only the common settings count.
PairResult adopt_pose(const PreparedScan& source, const PreparedScan& target, const Pose& target_from_source,
                      const PairRequest& request, const Progress& progress = {});

/// The same without a search for rivals, for a pose that other scans have already decided.
PairResult confirm_pose(const PreparedScan& source, const PreparedScan& target,
                        const Pose& target_from_source, const PairRequest& request,
                        const Progress& progress = {});

/// Both poses are between the coordinates of the scans' `points`.
bool keeps_to_prior(const PreparedPair& pair, const Pose& pose, const Pose& start, const StartPrior& prior);

}  // namespace backsight
