#pragma once

#include "engine/io/export/export.hpp"
#include "engine/workflow/open.hpp"
#include "engine/workflow/write_plan.hpp"

namespace backsight {

/// A request for each group: the main one to `destination`, the others to "NAME-group-2" and so on, since
/// their poses say nothing about the main one's.
std::vector<ExportRequest> site_exports(const Project& project, const std::filesystem::path& destination,
                                        const ExportOptions& options);

std::filesystem::path destination_of_group(const std::filesystem::path& destination, size_t group);

/// What it will write. Its scans must have names.
std::vector<std::filesystem::path> files_of(const ExportRequest& request);

/// The source alone, moved into the frame of the target, which may be null.
ExportRequest moved_source_export(const Scan& source, const Scan* target, const Pose& target_from_source,
                                  const std::filesystem::path& destination, const std::string& name = {});

/// The two scans of `pair` as it registers them; or without one, all scans as they lie in their files.
ExportRequest scans_export(const Project& project, const ProjectResult* pair);

/// Every scan of some files, or the one that a file's `index` names, moved by one pose. Later files are
/// brought to the unit of the first that states one.
std::vector<ExportedScan> scans_to_convert(const std::vector<FileToLoad>& files, const Pose& output_from_file,
                                           const Progress& progress = {});

/// Turns a spacing in metres into the unit of the request's output.
void set_spacing_in_metres(double metres, const Project& project, ExportRequest& request);

/// Finds what cannot be kept. Nothing is written yet.
std::vector<ExportPlan> plan_exports(const std::vector<ExportRequest>& requests,
                                     const Progress& progress = {});
/// Returns the number of points.
uint64_t write_exports(const std::vector<ExportPlan>& plans, const Progress& progress = {});

struct WrittenCloud {
  uint64_t points = 0;
  std::vector<std::filesystem::path> files{};
  std::vector<std::string> losses{};
};

/// Both steps for one request. `tell` hears of what cannot be kept before anything is written.
WrittenCloud run_export(const ExportRequest& request, bool is_dry_run, const Tell& tell,
                        const Progress& progress);

enum class ComparisonForm : uint8_t { kCsv, kHtml };
void write_comparison(const Project& project, ComparisonForm form, const std::filesystem::path& file,
                      const Progress& progress = {});

}  // namespace backsight
