#pragma once

#include "engine/pipeline/pair_result.hpp"

namespace backsight {

struct SummaryRow {
  std::string label;
  std::string value;
  std::string help;
};

/// A result's metrics with their units, as the window, the terminal and reports show them.
std::vector<SummaryRow> summarise(const PairResult& result);

}  // namespace backsight
