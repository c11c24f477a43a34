#pragma once

#include <QGridLayout>

#include "engine/report/result_summary.hpp"

namespace backsight {

/// Replaces what the grid holds. Each value is named `prefix` and its label.
void show_figures_in(QGridLayout& grid, const std::vector<SummaryRow>& figures, const QString& prefix);

}  // namespace backsight
