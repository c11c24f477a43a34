#pragma once

#include "engine/workflow/export.hpp"

namespace backsight {

/// A plan or a slice to scale. Lengths are in the unit of the site's reference system.
struct PictureOutput {
  std::filesystem::path file{};
  /// None for the plan; Z and THICKNESS for a level slice; or X0, Y0, X1, Y1 and THICKNESS for an upright
  /// one.
  std::vector<double> slice{};
  std::optional<double> pixel{};
};

/// What to make of a solved station set.
struct SiteOutputs {
  std::vector<std::filesystem::path> projects{};
  std::vector<std::filesystem::path> reports{};
  std::string report_title = "Registration report";
  std::vector<std::filesystem::path> clouds{};
  ExportOptions export_options{};
  bool removes_moving = false;
  /// For the points that have moved alone.
  std::filesystem::path moving_cloud{};
  /// Only finds what the clouds' formats could not keep.
  bool is_dry_run = false;
  PictureOutput picture{};
};

struct WrittenOutputs {
  ProjectOrigin origin{};
  std::vector<WritePlan::Backup> backups{};
  std::vector<std::string> report_warnings{};
  std::vector<WrittenCloud> clouds{};
  std::optional<uint64_t> moving_points{};
  std::optional<double> pixel{};
  std::vector<std::filesystem::path> picture_files{};
};

/// Throws now what writing would throw after the run, as far as the project's scans show it. `inputs` are
/// scan files that it does not have yet.
void check_site_outputs(const Project& project, const ProjectOrigin& origin, const SiteOutputs& outputs,
                        const std::vector<std::filesystem::path>& inputs = {});

/// The cheap files first, so that a full disk costs the least. `tell` hears of losses and backups.
WrittenOutputs write_site_outputs(const Project& project, const ProjectOrigin& origin,
                                  const SiteOutputs& outputs, const Tell& tell, const Progress& progress);

}  // namespace backsight
