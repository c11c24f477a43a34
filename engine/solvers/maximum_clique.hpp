#pragma once

#include "engine/core/progress.hpp"
#include "engine/solvers/compatibility_graph.hpp"

namespace backsight {

/// When the exact search gives up and keeps the largest clique so far.
struct CliqueLimits {
  /// Vertices coloured. Unlike the clock it stops at the same clique on every run; 0 is the greedy search
  /// alone.
  uint64_t steps = ~uint64_t{0};
  double seconds = 1e9;
};

struct LargestClique {
  enum class Ending : uint8_t { kProved, kOutOfSteps, kOutOfTime };

  /// In rising order.
  std::vector<uint32_t> members;
  Ending ending = Ending::kProved;
};

/// A greedy search in core order, then branch and bound with colouring.
LargestClique maximum_clique(const CompatibilityGraph& graph, const CliqueLimits& limits = {},
                             const Progress& progress = {});

}  // namespace backsight
