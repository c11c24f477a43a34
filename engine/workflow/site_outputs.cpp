#include "engine/workflow/site_outputs.hpp"

#include <fmt/format.h>

#include "engine/io/atomic_file.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/report/site_report.hpp"
#include "engine/workflow/cleaning.hpp"
#include "engine/workflow/slice_picture.hpp"

namespace backsight {
namespace {

void cut_picture(const PictureOutput& picture, SliceRequest& request) {
  if (picture.pixel) request.pixel = *picture.pixel * request.units.x();
  const size_t count = picture.slice.size();
  if (count == 0) return;
  const Eigen::VectorXd numbers = Eigen::VectorXd::Map(picture.slice.data(), std::ssize(picture.slice)) *
                                  request.units[count == 2 ? 2 : 0];
  const double half = numbers[numbers.size() - 1] / 2;
  if (!numbers.allFinite() || half <= 0 ||
      (count != 2 && (count != 5 || numbers.head<2>() == numbers.segment<2>(2))))
    throw UsageError("a slice is Z,THICKNESS or X0,Y0,X1,Y1,THICKNESS");
  Section& section = request.section;
  if (count == 2) {
    section.box.min().z() = numbers[0] - half;
    section.box.max().z() = numbers[0] + half;
    return;
  }
  const Eigen::Vector2d way = numbers.segment<2>(2) - numbers.head<2>();
  request.axis = 1;
  section = {turn_about_z(-std::atan2(way.y(), way.x())) * translation_by({-numbers[0], -numbers[1], 0}),
             {Eigen::Vector3d(0, -half, -Section::kOpen), Eigen::Vector3d(way.norm(), half, Section::kOpen)}};
}

/// All but the clouds, whose names follow from the groups.
WritePlan plan_without_clouds(const Project& project, const ProjectOrigin& origin, const SiteOutputs& outputs,
                              const std::vector<std::filesystem::path>& inputs) {
  WritePlan plan(project, origin);
  plan.protect(inputs);
  for (const std::filesystem::path& file : outputs.projects) plan.add_project(file, "stations");
  for (const std::filesystem::path& report : outputs.reports) {
    check_report_ending(report);
    plan.add(report_files(report));
  }
  SliceRequest request;
  cut_picture(outputs.picture, request);
  if (!outputs.picture.file.empty()) plan.add(files_beside_picture(outputs.picture.file));
  return plan;
}

/// The clouds, and then that of the moving points. Those that differ only in their endings share one set of
/// poses.
std::vector<std::pair<std::filesystem::path, ExportOptions>> clouds_of(const SiteOutputs& outputs) {
  std::vector<std::filesystem::path> files = outputs.clouds;
  if (!outputs.moving_cloud.empty()) files.push_back(outputs.moving_cloud);
  std::vector<std::pair<std::filesystem::path, ExportOptions>> clouds;
  std::set<std::filesystem::path> stems;
  for (const std::filesystem::path& file : files)
    clouds.emplace_back(file, outputs.export_options).second.with_poses &=
        stems.insert(file.parent_path() / file.stem()).second;
  return clouds;
}

std::vector<ExportRequest> cloud_requests(const Project& project, const SiteOutputs& outputs,
                                          const MovingByStation& moving) {
  std::vector<ExportRequest> all;
  for (const auto& [file, options] : clouds_of(outputs)) {
    const bool is_of_moving = file == outputs.moving_cloud;
    std::vector<ExportRequest> requests = site_exports(project, file, options);
    if (outputs.removes_moving || is_of_moving) leave_out_moving(project, moving, is_of_moving, requests);
    if (is_of_moving) requests.resize(1);
    std::ranges::move(requests, std::back_inserter(all));
  }
  return all;
}

}  // namespace

void check_site_outputs(const Project& project, const ProjectOrigin& origin, const SiteOutputs& outputs,
                        const std::vector<std::filesystem::path>& inputs) {
  if (outputs.picture.file.empty() && (outputs.picture.pixel || !outputs.picture.slice.empty()))
    throw UsageError("a slice and a pixel size describe a picture; name its file");
  if (outputs.removes_moving && outputs.clouds.empty())
    throw UsageError("what has moved is removed from the clouds that are written; name one");
  WritePlan plan = plan_without_clouds(project, origin, outputs, inputs);
  std::vector<std::string> names;
  for (const ProjectScan& scan : project.scans) names.push_back(scan.name);
  for (const auto& [file, options] : clouds_of(outputs)) {
    format_for_writing(file);
    plan.add(export_files(file, options, names));
    // Before the scans are read, only the folder of their files is known.
    if (names.empty()) check_writable(file);
    for (size_t group = 1; group < names.size() && file != outputs.moving_cloud; ++group)
      plan.reserve(export_files(destination_of_group(file, group), options, {}));
  }
}

WrittenOutputs write_site_outputs(const Project& project, const ProjectOrigin& origin,
                                  const SiteOutputs& outputs, const Tell& tell, const Progress& progress) {
  WrittenOutputs written;
  const auto on_backup = [&](const WritePlan::Backup& backup) {
    tell(written.backups.emplace_back(backup).text());
  };
  WritePlan plan = plan_without_clouds(project, origin, outputs, {});
  if (!outputs.is_dry_run) {
    for (const ExportRequest& request : cloud_requests(project, outputs, {})) plan.add(files_of(request));
  }
  if (const size_t groups = project.solution->outcome.groups.size(); groups > 1 && !outputs.clouds.empty())
    tell(fmt::format("the stations form {} groups; all but the main one go to files of their own", groups));

  written.origin = plan.save(project, on_backup);
  const auto write = [&] {
    for (const std::filesystem::path& report : outputs.reports)
      write_site_report(project, outputs.report_title, report, [&](const std::string& warning) {
        tell(written.report_warnings.emplace_back(warning));
      });
    if (const std::filesystem::path& file = outputs.picture.file; !file.empty()) {
      SliceRequest request = plan_of_site(project);
      cut_picture(outputs.picture, request);
      written.pixel = write_slice(request, file, progress.part(0, 0.1)) / request.units.x();
      written.picture_files = slice_files(request, file);
    }
    MovingByStation moving;
    if (outputs.removes_moving || !outputs.moving_cloud.empty()) {
      moving = find_moving(project, progress.part(0.1, 0.4));
      written.moving_points = count_of_moving(moving);
      tell(moving_text(project, moving));
    }
    const std::vector<ExportRequest> requests = cloud_requests(project, outputs, moving);
    for (size_t i = 0; i < requests.size(); ++i)
      written.clouds.push_back(
          run_export(requests[i], outputs.is_dry_run, tell,
                     progress.part(written.moving_points ? 0.4 : 0.1, 1).step(i, requests.size())));
  };
  plan.carry_out(write, on_backup);
  return written;
}

}  // namespace backsight
