#pragma once

#include <QWidget>

#include "engine/project/project.hpp"

namespace backsight {

// Each is empty if the user cancels.

/// A search box over the catalogue. Gives a code, any other definition as it was typed, or "none".
std::optional<std::string> ask_for_system(QWidget* parent, const std::vector<SystemEntry>& catalogue,
                                          const std::optional<ReferenceSystem>& current);

struct ControlChoice {
  std::vector<std::string> columns;
  std::optional<double> metres_per_unit;
};

/// Shows a control table's first rows, and lets the user say what each column is.
std::optional<ControlChoice> ask_for_control_columns(QWidget* parent, const QString& doubt,
                                                     const std::vector<std::vector<std::string>>& rows,
                                                     const std::vector<std::string>& guess);

/// What a control file may leave unsaid. Texts and paths may be empty.
struct ControlDetails {
  std::optional<bool> is_x_north{};
  /// As it was typed.
  std::string system{};
  std::filesystem::path geoid{};
};

/// `ask_for_geoid` gives a file, or an empty path. With `needs_order`, the order cannot be left open.
std::optional<ControlDetails> ask_for_control_details(
    QWidget* parent, const QString& why, ControlDetails details, bool needs_order,
    const std::function<std::filesystem::path()>& ask_for_geoid);

/// `ask_for_logo` gives a file, or an empty path.
std::optional<JobDetails> ask_for_job_details(QWidget* parent, JobDetails details,
                                              const std::function<std::filesystem::path()>& ask_for_logo);

/// The station that stood over a point, and its height above that in the project's unit.
std::optional<ControlPoint::Pick> ask_for_set_up(QWidget* parent, const Project& project,
                                                 const QString& point);

}  // namespace backsight
