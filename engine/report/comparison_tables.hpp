#pragma once

#include "engine/compare/entrant.hpp"
#include "engine/project/project.hpp"
#include "engine/report/table.hpp"

namespace backsight {

/// A row for each of the project's results, in their order.
Table runs_table(const Project& project);

/// Whether a result lies within the project's tolerance; absent if its pair has no truth.
std::optional<bool> is_right(const Project& project, const ProjectResult& result);

/// The results of one method with one set of settings.
struct Standing {
  Entrant entrant;
  size_t runs = 0;
  size_t aligned = 0;
  size_t marked = 0;
  size_t marked_success = 0;
  size_t with_truth = 0;
  size_t right = 0;
  size_t false_greens = 0;
  /// Medians. The errors are over runs that gave a pose.
  double seconds = 0;
  std::optional<double> degrees{};
  std::optional<double> distance{};
  std::optional<double> rmse{};
  /// Of the methods' own poses: how many are right, and the median distance that refinement moved them.
  size_t right_unrefined = 0;
  std::optional<double> refined_by{};
};

std::vector<Standing> standings(const Project& project);
Table standings_table(const Project& project);

/// Error, success and time against the project's swept parameter, a line for each method. None without a
/// sweep.
std::vector<Plot> sweep_plots(const Project& project);

/// Quoted as RFC 4180 has it. Words that a spreadsheet would run as a formula get an apostrophe in front.
std::string csv_text(const Table& table, int digits = 6);

}  // namespace backsight
