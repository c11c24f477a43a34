#pragma once

#include "engine/images/evaluation.hpp"
#include "engine/method/explanation.hpp"
#include "engine/report/table.hpp"

namespace backsight {

Table keypoint_table(std::span<const EvaluationRow> rows);
std::vector<Plot> keypoint_plots(std::span<const EvaluationRow> rows);
std::string keypoint_report_html(std::span<const EvaluationRow> rows);

}  // namespace backsight
