#include "backsight/stations.hpp"
#include "engine/api/boundary.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/report/plain_text.hpp"
#include "engine/report/site_answer.hpp"
#include "engine/report/site_system.hpp"
#include "engine/report/site_tables.hpp"
#include "engine/workflow/link_cache.hpp"
#include "engine/workflow/plugins/plain_values.hpp"
#include "engine/workflow/site_job.hpp"

namespace backsight::api {

namespace {

backsight::SiteOptions typed_options(const SiteOptions& given) {
  backsight::SiteOptions options{
      .settings = given.settings,
      .keeps_level = given.keep_level,
      .is_chain = given.chain,
      .uses_targets = given.uses_targets,
      .prior_radius = given.prior_radius,
      .tolerance = given.tolerance,
      .priors = given.priors,
      .control = given.control,
      .control_hints = control_hints_named(
          {given.control_columns, given.control_x, given.control_unit, given.control_crs, given.geoid}),
      .swaps_control = given.swap_control,
      .picks = given.picks,
      .levelling = given.levelling,
      .system = given.crs,
      .locks = given.lock,
      .unlocks = given.unlock,
      .datum = given.datum,
      .takes_new_frame = given.new_frame};
  if (given.method != kOwnMethod) options.method = Entrant{given.method};
  if (!given.placed.empty()) options.placed = placed_named(given.placed);
  if (given.control_sigma)
    options.control_deviations = {(*given.control_sigma)[0], (*given.control_sigma)[1]};
  for (const auto& [join, placement] : given.take) {
    if (join == 0 || placement == 0) throw UsageError("joins and their placements count from one");
    options.takes.push_back({join - 1, placement - 1});
  }
  for (const auto& [ends, method] : given.link)
    options.links.push_back(
        {{ends.first, ends.second}, method.empty() ? std::nullopt : std::optional(parse_entrant(method))});
  for (const auto& [ends, mark] : given.mark)
    options.marks.push_back({{ends.first, ends.second}, link_mark_named(mark)});
  if (given.uses_cache) options.cache = given.cache.empty() ? LinkCache::default_folder() : given.cache;
  return options;
}

}  // namespace

struct Site::Inside {
  Project project;
  std::vector<std::string> warnings;
  /// It follows a save over the project's own file.
  mutable ProjectOrigin origin;
  mutable std::mutex writing;

  std::vector<std::string> write(const SiteOutputs& outputs, const Monitor& monitor) const {
    return with_public_errors([&] {
      const std::scoped_lock lock(writing);
      const WrittenOutputs written = write_site_outputs(
          project, origin, outputs, [](const std::string& /*returned*/) {}, progress_for(monitor));
      if (std::error_code ignored; std::filesystem::equivalent(written.origin.file, origin.file, ignored))
        origin = written.origin;
      std::vector<std::string> said = written.report_warnings;
      for (const WrittenCloud& cloud : written.clouds)
        std::ranges::copy(cloud.losses, std::back_inserter(said));
      std::ranges::transform(written.backups, std::back_inserter(said), &WritePlan::Backup::text);
      return said;
    });
  }
};

Site register_stations(const std::vector<std::filesystem::path>& paths, const SiteOptions& options) {
  return with_public_errors([&] {
    const auto inside = std::make_shared<Site::Inside>();
    SiteJob job{.options = typed_options(options)};
    for (const std::filesystem::path& file : scan_files_in(paths)) job.files.push_back({file});
    FinishedSite site = run_site_job(
        job, default_plugins(), [&](const std::string& warning) { inside->warnings.push_back(warning); },
        progress_for(options.monitor));
    inside->project = std::move(site.project);
    inside->origin = site.origin;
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

std::vector<std::string> Site::save_project(const std::filesystem::path& file) const {
  return inside_->write({.projects = {file}}, {});
}

std::vector<std::string> Site::write_report(const std::filesystem::path& file) const {
  return inside_->write({.reports = {file}}, {});
}

std::vector<std::string> Site::write_clouds(const std::filesystem::path& file, const Monitor& monitor) const {
  return inside_->write({.clouds = {file}}, monitor);
}

}  // namespace backsight::api
