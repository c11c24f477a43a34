#include "app/cli/survey_arguments.hpp"

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
#include "engine/report/site_report.hpp"
#include "engine/workflow/survey_import.hpp"

namespace backsight {

void SurveyArguments::declare(Arguments& arguments) {
  arguments.add("--control", "TABLE", control_,
                "Surveyed points: name, x, y, z, role, station, scan_x, scan_y, scan_z; or PENZD, Leica GSI "
                "or LandXML");
  arguments.add("--control-columns", "ORDER", columns_,
                "The control table's columns, as PNEZD or as name,y,x,z,-");
  arguments.add("--control-unit", "UNIT", unit_,
                "The control's unit: m, ft or us-ft (default: the file's, else the reference system's)");
  arguments.add("--control-crs", "SYSTEM", control_system_,
                "The control's reference system, if it is not the project's");
  arguments.add("--control-sigma", "PLAN[,HEIGHT]", deviations_,
                "Standard deviations of control points that state none, in metres (default: 0.002)");
  arguments.add_flag("--swap-control", swaps_, "Exchange the control points' x and y");
  arguments.add("--picks", "TABLE", picks_,
                "Where control and tie points lie in the scans: name, station, and scan_x, scan_y, scan_z or "
                "instrument_height");
  arguments.add("--levelling", "TABLE", levelling_,
                "Levelled differences in height: from, to, rise and perhaps sigma");
  arguments.add("--crs", "SYSTEM", system_,
                "The project's reference system: an EPSG code, a name, WKT or a file of it; or none");
  arguments.add("--job", "TEXT", details_.job, "The job's name, for the report");
  arguments.add("--client", "TEXT", details_.client, "The client, for the report");
  arguments.add("--operator", "TEXT", details_.surveyor, "The operator, for the report");
  arguments.add("--instrument", "TEXT", details_.instrument, "The instrument, for the report");
  arguments.add("--logo", "FILE", logo_, "A PNG or JPEG for the report's first page");
}

void SurveyArguments::apply_settings(Project& project) const {
  if (control_.empty() && !(columns_ + unit_ + control_system_).empty())
    throw UsageError("--control-columns, --control-unit and --control-crs describe the file of --control");
  if (!system_.empty()) project.system = system_for_project(system_);
  if (!deviations_.empty()) {
    std::vector<std::string_view> cells;
    split(deviations_, ',', cells);
    project.network.control_plan = parse_number(cells.front()).value_or(0);
    project.network.control_height = parse_number(cells.back()).value_or(0);
    const auto is_sound = [](double metres) { return metres >= 1e-5 && metres <= 100; };
    if (cells.size() > 2 || !is_sound(project.network.control_plan) ||
        !is_sound(project.network.control_height))
      throw UsageError("--control-sigma " + deviations_ +
                       ": give one or two lengths in metres, as 0.01,0.02");
  }
  for (const auto member :
       {&JobDetails::job, &JobDetails::client, &JobDetails::surveyor, &JobDetails::instrument}) {
    if (!(details_.*member).empty()) project.details.*member = details_.*member;
  }
  if (logo_.empty()) return;
  read_logo(logo_);
  project.details.logo = std::filesystem::absolute(logo_).lexically_normal();
}

std::vector<std::string> SurveyArguments::apply_tables(Project& project) const {
  ControlHints hints;
  if (!columns_.empty()) hints.columns.given = survey_columns(columns_);
  if (!control_system_.empty()) hints.system = system_named(control_system_);
  hints.metres_per_unit = unit_named(unit_);
  if (!unit_.empty() && !hints.metres_per_unit)
    throw UsageError("--control-unit " + unit_ + ": use m, ft, us-ft, or the metres in the unit");
  std::vector<std::string> warnings;
  if (!control_.empty()) warnings = import_control(control_, project, hints);
  for (const std::string& table : {picks_, levelling_}) {
    if (!table.empty()) std::ranges::copy(import_control(table, project), std::back_inserter(warnings));
  }
  if (swaps_) project.swap_control_axes();
  return warnings;
}

}  // namespace backsight
