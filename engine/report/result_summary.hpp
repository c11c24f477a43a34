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

/// Such as "refined by 12 mm, 0.3°". Empty where no method proposed the pose.
std::string refinement_text(const PairResult& result);

}  // namespace backsight
