#include "engine/workflow/site_options.hpp"

#include <fmt/format.h>

#include "engine/core/units.hpp"
#include "engine/report/site_report.hpp"
#include "engine/workflow/mending.hpp"
#include "engine/workflow/site.hpp"

namespace backsight {
namespace {

void set_length(const std::optional<double>& metres, double least, double most, const char* what,
                double& kept) {
  if (metres && !(*metres >= least && *metres <= most))
    throw UsageError(fmt::format("{} must be from {} to {} metres, not {}", what, least, most, *metres));
  kept = metres.value_or(kept);
}

void apply_network_options(const SiteOptions& options, NetworkOptions& network) {
  if (options.is_chain && options.placed.value_or(Placed::kNo) != Placed::kNo)
    throw UsageError("a chain registers anew, so it cannot go with given poses that are checked or refined");
  network.is_chain |= options.is_chain;
  network.uses_targets &= options.uses_targets;
  network.placed = options.placed.value_or(network.placed);
  network.is_tolerance_given |= options.tolerance.has_value();
  set_length(options.tolerance, 0, 1e6, "the tolerance", network.tolerance);
  set_length(options.prior_radius, 0, 1e6, "the prior radius", network.prior_radius);
  set_length(options.control_deviations.plan, 1e-5, 100, "the control's sigma", network.control_plan);
  set_length(options.control_deviations.height, 1e-5, 100, "the control's sigma", network.control_height);
}

void apply_tables(const SiteOptions& options, Project& project, const Tell& tell) {
  ControlHints hints = options.control_hints;
  // A swap exchanges the columns as they stand, so the import must not choose their order as well.
  if (options.swaps_control) hints.columns.is_x_north = hints.columns.is_x_north.value_or(false);
  if (!options.priors.empty()) std::ranges::for_each(import_priors(options.priors, project), tell);
  if (!options.control.empty()) std::ranges::for_each(import_control(options.control, project, hints), tell);
  for (const std::filesystem::path& table : {options.picks, options.levelling}) {
    if (!table.empty()) std::ranges::for_each(import_control(table, project), tell);
  }
  if (options.swaps_control) project.swap_control_axes();
}

/// Whoever gives or changes the control in a command has asked for its frame, and likewise for given poses.
void apply_frame(const SiteOptions& options, Project& project) {
  const bool touches_control = !options.control.empty() || !options.picks.empty() ||
                               !options.levelling.empty() || options.swaps_control ||
                               !options.system.empty() || options.control_deviations != PlaceDeviations();
  if (!options.datum.empty()) {
    project.set_datum(station_named(project, options.datum));
  } else if (options.takes_new_frame || options.placed.value_or(Placed::kNo) != Placed::kNo) {
    project.ask_for_frame(FrameRequest::kAnew);
  } else if (!options.control.empty() || (touches_control && project.datum == 0)) {
    project.ask_for_frame(FrameRequest::kOntoControl);
  }
}

void apply_links(const SiteOptions& options, const PluginRegistry& plugins, Project& project,
                 const Progress& progress) {
  const auto ends_of = [&](const std::array<std::string, 2>& names) {
    const std::pair ends(station_named(project, names[0]), station_named(project, names[1]));
    if (ends.first == ends.second)
      throw UsageError(fmt::format("'{},{}' is no link; it names one station twice", names[0], names[1]));
    return ends;
  };
  const auto add_link = [&](std::pair<Id, Id> ends, const std::optional<Entrant>& method) {
    PairJob job = link_job(project, ends.first, ends.second);
    job.entrant = method.value_or(job.entrant);
    return project.set_link(run_pair(job, plugins, progress));
  };
  for (const auto& [stations, method] : options.links) add_link(ends_of(stations), method);
  for (const auto& [stations, mark] : options.marks) {
    const std::pair ends = ends_of(stations);
    const Id known = project.link_between(ends.first, ends.second);
    const Id link = known != 0 ? known : add_link(ends, {});
    project.set_disabled(link, mark == Mark::kNone);
    if (mark != Mark::kNone) project.set_mark(link, mark);
  }
}

}  // namespace

Placed placed_named(const std::string& name) {
  for (const Placed each : {Placed::kNo, Placed::kCheck, Placed::kRefine}) {
    if (name == name_of(each)) return each;
  }
  throw UsageError("placed must be check, refine or no, not '" + name + "'");
}

Mark link_mark_named(const std::string& name) {
  if (name == "success") return Mark::kSuccess;
  if (name == "failure") return Mark::kFailure;
  if (name == "disabled") return Mark::kNone;
  throw UsageError("a link's mark must be success, failure or disabled, not '" + name + "'");
}

ControlHints control_hints_named(const TypedControlHints& typed) {
  const auto& [columns, x_axis, unit, system, geoid] = typed;
  ControlHints hints{.geoid = geoid};
  if (!x_axis.empty() && x_axis != "east" && x_axis != "north")
    throw UsageError("the control's x must be east or north, not '" + x_axis + "'");
  if (!x_axis.empty()) hints.columns.is_x_north = x_axis == "north";
  if (!columns.empty()) hints.columns.given = survey_columns(columns);
  if (!system.empty()) hints.system = system_named(system);
  hints.metres_per_unit = unit_named(unit);
  if (!unit.empty() && !hints.metres_per_unit)
    throw UsageError("the control's unit must be m, ft, us-ft, or the metres in the unit, not '" + unit +
                     "'");
  return hints;
}

void apply_settings(const SiteOptions& options, Project& project) {
  if (const ControlHints& hints = options.control_hints;
      options.control.empty() && (!hints.columns.given.empty() || hints.metres_per_unit || hints.system ||
                                  hints.columns.is_x_north.has_value() || !hints.geoid.empty()))
    throw UsageError(
        "the control's columns, order, unit, reference system and geoid describe a control file; name one");
  if (!options.datum.empty() && options.takes_new_frame)
    throw UsageError("ask for a datum or for a new frame, not both");
  if (options.method) {
    project.method = options.method->method;
    project.settings_by_method[project.method] = options.method->settings;
  }
  for (const auto& [key, value] : options.settings) project.settings_by_method[project.method][key] = value;
  if (options.keeps_level)
    common_description().write(&CommonOptions::keep_level, true, project.settings_by_method[project.method]);
  apply_network_options(options, project.network);
  if (!options.system.empty()) project.system = system_for_project(options.system);
  for (const auto member :
       {&JobDetails::job, &JobDetails::client, &JobDetails::surveyor, &JobDetails::instrument}) {
    if (!(options.details.*member).empty()) project.details.*member = options.details.*member;
  }
  if (!options.details.logo.empty()) {
    read_logo(options.details.logo);
    project.details.logo = std::filesystem::absolute(options.details.logo).lexically_normal();
  }
  for (const std::filesystem::path& table :
       {options.priors, options.control, options.picks, options.levelling, options.control_hints.geoid,
        std::filesystem::path(options.system)}) {
    if (std::error_code ignored; std::filesystem::is_regular_file(table, ignored)) project.add_table(table);
  }
}

void apply_choices(const SiteOptions& options, const PluginRegistry& plugins, Project& project,
                   const Tell& tell, const Progress& progress) {
  apply_tables(options, project, tell);
  for (const auto& [join, placement] : options.takes)
    project.set_mark(
        project.set_link(run_pair(job_for_placement(project, join, placement), plugins, progress)),
        Mark::kSuccess);
  for (const std::string& name : options.unlocks)
    project.set_locked(station_named(project, name, true), false);
  for (const std::string& name : options.locks) project.set_locked(station_named(project, name), true);
  apply_frame(options, project);
  apply_links(options, plugins, project, progress);
}

}  // namespace backsight
