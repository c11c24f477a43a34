#include "engine/workflow/export.hpp"

#include <fmt/format.h>

#include "engine/io/atomic_file.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/report/comparison_report.hpp"
#include "engine/report/comparison_tables.hpp"
#include "engine/report/site_system.hpp"

namespace backsight {

std::vector<ExportRequest> site_exports(const Project& project, const std::filesystem::path& destination,
                                        const ExportOptions& options) {
  const Solution& solution = *project.solution;
  std::vector<ExportRequest> requests(solution.outcome.groups.size());
  for (size_t i = 0; i < solution.stations.size(); ++i) {
    const StationOutcome& station = solution.outcome.stations[i];
    const ProjectScan* const scan = project.scan(solution.stations[i]);
    if (scan == nullptr || !scan->loaded)
      throw InputError("a station's scan is missing, so the set cannot be exported");
    ExportRequest& request = requests[station.group];
    request.scans.push_back(exported(*scan->loaded->scan, station.world_from_scan, scan->name));
    request.scans.back().stretch = station.stretch;
    request.scans.back().stretch_centre = station.position;
    // The world's unit is the project's.
    if (!request.frame && scan->loaded->scan->scale.head<2>().isOnes(0)) request.frame = request.scans.back();
  }
  for (size_t group = 0; group < requests.size(); ++group) {
    ExportRequest& request = requests[group];
    request.destination = destination_of_group(destination, group);
    request.options = options;
    if (!request.frame) request.frame = request.scans.front();
    if (lies_in_project_system(project, group)) request.system = system_reached(project);
    for (const ProjectScan& scan : project.scans) request.inputs.push_back(scan.file);
  }
  return requests;
}

std::filesystem::path destination_of_group(const std::filesystem::path& destination, size_t group) {
  if (group == 0) return destination;
  return destination.parent_path() / fmt::format("{}-group-{}{}", destination.stem().string(), group + 1,
                                                 destination.extension().string());
}

std::vector<std::filesystem::path> files_of(const ExportRequest& request) {
  std::vector<std::string> names;
  names.reserve(request.scans.size());
  for (const ExportedScan& scan : request.scans) names.push_back(scan.name);
  return export_files(request.destination, request.options, names);
}

ExportRequest moved_source_export(const Scan& source, const Scan* target, const Pose& target_from_source,
                                  const std::filesystem::path& destination, const std::string& name) {
  ExportRequest request{{exported(source, target_from_source, name.empty() ? source.name : name)},
                        destination};
  if (target != nullptr) request.frame = exported(*target);
  return request;
}

ExportRequest scans_export(const Project& project, const ProjectResult* pair) {
  ExportRequest request;
  for (const ProjectScan& scan : project.scans) {
    request.inputs.push_back(scan.file);
    if (!scan.loaded || (pair != nullptr && scan.id != pair->source && scan.id != pair->target)) continue;
    const bool moves = pair != nullptr && scan.id == pair->source;
    request.scans.push_back(exported(
        *scan.loaded->scan, moves ? *pair->result->target_from_source : Pose::Identity(), scan.name));
    if (pair != nullptr && !moves) request.frame = request.scans.back();
  }
  return request;
}

std::vector<ExportedScan> scans_to_convert(const std::vector<FileToLoad>& files, const Pose& output_from_file,
                                           const Progress& progress) {
  std::vector<ExportedScan> scans;
  std::optional<Eigen::Vector3d> first_units;
  for (const auto& [file, hints, only] : files) {
    const std::vector<ScanHeader> headers =
        format_for_reading(file).open(file, hints, progress.part(0, 0))->scans();
    if (headers.empty()) throw InputError(file, "the file holds no scans");
    if (only >= headers.size())
      throw InputError(file, fmt::format("it has no scan {}; it holds {}", *only + 1, headers.size()));
    for (size_t index = 0; index < headers.size(); ++index) {
      if (only.value_or(index) != index) continue;
      scans.push_back({source_at(file, index), output_from_file, headers[index].name, hints});
      const std::optional<double> unit =
          hints.metres_per_unit ? hints.metres_per_unit : headers[index].metres_per_unit;
      if (!unit) continue;
      const Eigen::Vector3d units(
          *unit, *unit,
          hints.metres_per_unit ? *unit : headers[index].metres_per_height_unit.value_or(*unit));
      if (!first_units) first_units = units;
      scans.back().scale = units.cwiseQuotient(*first_units);
    }
  }
  return scans;
}

void set_spacing_in_metres(double metres, const Project& project, ExportRequest& request) {
  if (request.scans.empty()) return;
  request.options.spacing = metres / (project.metres_per_unit.value_or(1) *
                                      request.frame.value_or(request.scans.front()).scale.x());
}

std::vector<ExportPlan> plan_exports(const std::vector<ExportRequest>& requests, const Progress& progress) {
  std::vector<ExportPlan> plans;
  plans.reserve(requests.size());
  for (size_t i = 0; i < requests.size(); ++i)
    plans.emplace_back(requests[i], progress.step(i, requests.size()));
  return plans;
}

uint64_t write_exports(const std::vector<ExportPlan>& plans, const Progress& progress) {
  uint64_t points = 0;
  for (size_t i = 0; i < plans.size(); ++i) {
    plans[i].write(progress.step(i, plans.size()));
    points += plans[i].points();
  }
  return points;
}

WrittenCloud run_export(const ExportRequest& request, bool is_dry_run, const Tell& tell,
                        const Progress& progress) {
  const ExportPlan plan(request, progress.part(0, 0.3));
  for (const std::string& loss : plan.losses()) tell("warning: " + loss);
  if (!is_dry_run) plan.write(progress.part(0.3, 1));
  return {plan.points(), plan.files(), plan.losses()};
}

void write_comparison(const Project& project, ComparisonForm form, const std::filesystem::path& file,
                      const Progress& progress) {
  write_atomically(file, form == ComparisonForm::kCsv ? csv_text(runs_table(project))
                                                      : comparison_html(project, progress));
}

}  // namespace backsight
