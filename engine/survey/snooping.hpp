#pragma once

#include "engine/core/progress.hpp"
#include "engine/survey/analysis.hpp"

namespace backsight {

struct SnoopingOptions {
  /// A link that errs by less is widened, and is no blunder.
  double least_link_blunder = 0;
  /// Those of the free network, which the control is not to blame for.
  Squares before{};
  /// The variance components that the free network has settled.
  std::bitset<kObservedKinds> settled{};
};

/// Solves the net, sets its blunders aside one at a time, and estimates its variance components. Where
/// several observations explain a misfit about as well, all become suspects and share it.
NetAnalysis adjust_and_test(SurveyNet& net, const SnoopingOptions& options = {},
                            const Progress& progress = {});

/// For going on with more observations.
SnoopingOptions after(const NetAnalysis& free_network, SnoopingOptions options);

}  // namespace backsight
