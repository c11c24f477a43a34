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

/// "Accurate to within 2 mm at the scanner, 5 mm at 30 m (95%)." Empty for a result without an accuracy.
std::string accuracy_sentence(const PairResult& result);

}  // namespace backsight
