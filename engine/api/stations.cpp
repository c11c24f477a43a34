#include "backsight/stations.hpp"
#include "engine/api/boundary.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/project/project_file.hpp"
#include "engine/report/plain_text.hpp"
#include "engine/report/site_answer.hpp"
#include "engine/report/site_report.hpp"
#include "engine/report/site_system.hpp"
#include "engine/report/site_tables.hpp"
#include "engine/workflow/export.hpp"
#include "engine/workflow/plugins/plain_values.hpp"
#include "engine/workflow/site.hpp"
#include "engine/workflow/survey_import.hpp"

namespace backsight::api {

namespace {

NetworkOptions network_options(const SiteOptions& options) {
  for (const std::optional<double> length : {options.prior_radius, options.tolerance}) {
    if (length && !(*length >= 0 && *length <= 1e6))
      throw UsageError("a tolerance or a prior radius must be from 0 to 1000000 metres");
  }
  NetworkOptions network;
  network.prior_radius = options.prior_radius.value_or(network.prior_radius);
  network.tolerance = options.tolerance.value_or(network.tolerance);
  network.is_tolerance_given = options.tolerance.has_value();
  network.uses_targets = options.uses_targets;
  for (const Placed each : {Placed::kCheck, Placed::kRefine}) {
    if (options.placed == name_of(each)) network.placed = each;
  }
  if (!options.placed.empty() && network.placed == Placed::kNo)
    throw UsageError("placed must be check or refine");
  return network;
}

}  // namespace

struct Site::Inside {
  Project project;
  std::vector<std::string> warnings;

  void check_output(const std::filesystem::path& file) const {
    std::vector<std::filesystem::path> inputs;
    std::ranges::transform(project.scans, std::back_inserter(inputs), &ProjectScan::file);
    check_destination(file, inputs);
  }
};

Site register_stations(const std::vector<std::filesystem::path>& paths, const SiteOptions& options) {
  return with_public_errors([&] {
    const Progress progress = progress_for(options.monitor);
    const auto inside = std::make_shared<Site::Inside>();
    Project& project = inside->project;
    const auto warn = [&](const std::vector<std::string>& warnings) {
      std::ranges::copy(warnings, std::back_inserter(inside->warnings));
    };
    project.method = options.method;
    project.settings_by_method[options.method] = options.settings;
    project.network = network_options(options);
    if (!options.crs.empty()) project.system = system_for_project(options.crs);
    const SiteJob job = search_job(project, default_plugins(), {});

    std::vector<FileToLoad> files;
    for (const std::filesystem::path& file : scan_files_in(paths)) files.push_back({file});
    const OpenedStations opened = open_stations(files, project, progress.part(0, 0.2));
    warn(opened.warnings);
    for (const UnreadFile& skipped : skipped_stations(project)) warn({skipped.error});
    check_enough_stations(project, opened.unread);
    if (!options.priors.empty()) warn(import_priors(options.priors, project));
    if (!options.control.empty()) warn(import_control(options.control, project));

    if (!options.picks.empty()) warn(import_control(options.picks, project));
    PreparedStations prepared;
    adopt(register_site(project, job, prepared, progress.part(0.2, 1)), project);
    return Site(inside);
  });
}

Verdict Site::verdict() const {
  return public_verdict(site_verdict(inside_->project));
}

std::vector<Station> Site::stations() const {
  const Project& project = inside_->project;
  std::vector<Station> stations;
  for (const Id id : project.solution->stations) {
    const ProjectScan& scan = *project.scan(id);
    const StationOutcome& outcome = *project.outcome_of_station(id);
    stations.push_back({scan.name, scan.file, static_cast<int>(outcome.group),
                        public_verdict(outcome.verdict), public_reasons(outcome.reasons),
                        plain(world_from_numbers(outcome, *scan.loaded->scan).matrix())});
  }
  return stations;
}

std::vector<std::string> Site::warnings() const {
  return inside_->warnings;
}

std::string Site::json() const {
  return json_text(site_answer(inside_->project));
}

std::string Site::text() const {
  return site_text(inside_->project);
}

void Site::save_project(const std::filesystem::path& file) const {
  with_public_errors([&] {
    inside_->check_output(file);
    backsight::save_project(inside_->project, file);
  });
}

void Site::write_report(const std::filesystem::path& file) const {
  with_public_errors([&] { write_site_report(inside_->project, "Registration report", file); });
}

std::vector<std::string> Site::write_clouds(const std::filesystem::path& file, const Monitor& monitor) const {
  return with_public_errors([&] {
    const Progress progress = progress_for(monitor);
    const std::vector<ExportPlan> plans =
        plan_exports(site_exports(inside_->project, file, {}), progress.part(0, 0.3));
    write_exports(plans, progress.part(0.3, 1));
    std::vector<std::string> losses;
    for (const ExportPlan& plan : plans) std::ranges::copy(plan.losses(), std::back_inserter(losses));
    return losses;
  });
}

}  // namespace backsight::api
