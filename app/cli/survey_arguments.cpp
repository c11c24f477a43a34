#include "app/cli/survey_arguments.hpp"

#include "engine/core/text.hpp"

namespace backsight {

void SurveyArguments::declare(Arguments& arguments) {
  arguments.add("--control", "TABLE", control_,
                "Surveyed points: name, x, y, z, role, station, scan_x, scan_y, scan_z; or PENZD, Leica GSI "
                "or LandXML");
  arguments.add("--control-columns", "ORDER", columns_,
                "The control table's columns, as PNEZD or as name,y,x,z,-");
  arguments.add("--control-x", "east|north", x_axis_,
                "What the control's column X is, or its first coordinate if it has no headings");
  arguments.add("--control-unit", "UNIT", unit_,
                "The control's unit: m, ft or us-ft (default: the file's, else the reference system's)");
  arguments.add("--control-crs", "SYSTEM", control_system_,
                "The control's reference system, if it is not the project's");
  arguments.add("--geoid", "GRID", geoid_,
                "A geoid as GTX or GeoTIFF, to turn the control's ellipsoidal heights into elevations");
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

void SurveyArguments::fill_in(SiteOptions& options) const {
  options.control = control_;
  options.control_hints = control_hints_named({columns_, x_axis_, unit_, control_system_, geoid_});
  options.swaps_control = swaps_;
  options.picks = picks_;
  options.levelling = levelling_;
  options.system = system_;
  options.details = details_;
  options.details.logo = logo_;
  if (deviations_.empty()) return;
  std::vector<std::string_view> cells;
  split(deviations_, ',', cells);
  options.control_deviations = {parse_number(cells.front()), parse_number(cells.back())};
  if (cells.size() > 2 || !options.control_deviations.plan || !options.control_deviations.height)
    throw UsageError("--control-sigma " + deviations_ + ": give one or two lengths in metres, as 0.01,0.02");
}

}  // namespace backsight
