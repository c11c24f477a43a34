#pragma once

#include "engine/project/project.hpp"
#include "engine/report/result_summary.hpp"
#include "engine/report/table.hpp"

namespace backsight {

/// Of a solved set's main group, at 95% and in the project's unit.
struct SiteAccuracy {
  /// That of the station that is known worst, at its range.
  std::optional<Accuracy> predicted{};
  size_t worst_station = 0;
  /// From the residuals of the check points.
  std::optional<double> tested{};
  size_t checks = 0;
  /// USIBD's level of accuracy, by the worse of the two: 10 to 50, or zero for none.
  int level = 0;
};

SiteAccuracy accuracy_of_site(const Project& project);
std::vector<SummaryRow> accuracy_rows(const Project& project);

/// For each adjustment of each group, its global test and its variance components.
Table statistics_table(const Project& project);
/// The tested observations, from the least probable on.
Table observations_table(const Project& project);
/// What the adjustment has found out about the scanner.
std::vector<SummaryRow> scanner_rows(const Project& project);

}  // namespace backsight
