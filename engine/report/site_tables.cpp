#include "engine/report/site_tables.hpp"

#include <fmt/format.h>

#include "engine/core/units.hpp"
#include "engine/network/adjustment/control_residuals.hpp"
#include "engine/report/site_accuracy.hpp"
#include "engine/report/site_system.hpp"

namespace backsight {
namespace {

using Shown = Table::Entry;

std::string scan_name(const Project& project, Id id) {
  return project.scan(id) == nullptr ? "(removed)" : project.scan(id)->name;
}

Shown length_cell(const Project& project, double length) {
  return {length_text(length, project.metres_per_unit), length};
}

Shown signed_cell(const Project& project, double length) {
  const double millimetres = std::round(1e4 * length * project.metres_per_unit.value_or(1)) / 10;
  return {fmt::format("{:+.1f} mm", millimetres + 0.0), length};
}

Shown coordinate_cell(double value) {
  return {fmt::format("{:.4f}", std::round(value * 1e4) / 1e4 + 0.0), value};
}

Shown angle_cell(double degrees) {
  return {angle_text(degrees), degrees};
}

Shown tolerance_cell(const Project& project, double length) {
  return {length * project.metres_per_unit.value_or(1) <= project.network.tolerance ? "within" : "OVER"};
}

std::string note_on(const ProjectResult& link, const LinkOutcome* outcome) {
  const Judgement& judgement = link.result->judgement;
  if (outcome != nullptr && outcome->state == LinkState::kRejected && link.mark != Mark::kFailure)
    return outcome->residual ? "The other links put these stations elsewhere."
                             : "Other stations, the priors or another pose speak against it.";
  return judgement.verdict == Verdict::kAligned || judgement.reasons.empty() ? ""
                                                                             : judgement.reasons.front().text;
}

std::string count_of(size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace

Verdict verdict_on(const Project& project, const ProjectResult& link) {
  const LinkOutcome* const outcome = project.outcome_of_link(link.id);
  if (link.mark == Mark::kFailure || (outcome != nullptr && outcome->state == LinkState::kRejected))
    return Verdict::kFailed;
  const Verdict own = link.mark == Mark::kSuccess ? Verdict::kAligned : link.result->judgement.verdict;
  return outcome != nullptr && !outcome->is_used() ? std::max(own, Verdict::kDoubtful) : own;
}

std::vector<Id> listed_links(const Project& project, bool with_all) {
  std::vector<std::tuple<int, double, Id>> order;
  for (const ProjectResult& link : project.links) {
    const LinkOutcome* const outcome = project.outcome_of_link(link.id);
    const LinkState state = outcome == nullptr ? LinkState::kUnchecked : outcome->state;
    if (state == LinkState::kUnused && !with_all && !link.is_users()) continue;
    const int rank = state == LinkState::kRejected
                         ? 0
                         : (state == LinkState::kUnchecked ? 1 : (state == LinkState::kChecked ? 2 : 3));
    order.emplace_back(rank, link.result->judgement.agreement, link.id);
  }
  std::sort(order.begin(), order.end());
  std::vector<Id> ids;
  ids.reserve(order.size());
  for (const auto& each : order) ids.push_back(std::get<2>(each));
  return ids;
}

Table links_table(const Project& project, const std::vector<Id>& links) {
  Table table{{{"source", "Source"},
               {"target", "Target"},
               {"verdict", "Verdict"},
               {"state", "State"},
               {"mark", "Mark"},
               {"overlap", "Overlap"},
               {"rmse", "RMSE"},
               {"constraint", "Constraint"},
               {"residual", "Residual"},
               {"method", "Found by"},
               {"note", "Note"}},
              {}};
  for (const Id id : links) {
    const ProjectResult& link = *project.result(id);
    const PairResult& result = *link.result;
    const LinkOutcome* const outcome = project.outcome_of_link(id);
    const std::optional<WeakMotion>& weakest = result.judgement.weakest;
    table.rows.push_back(
        {{scan_name(project, link.source)},
         {scan_name(project, link.target)},
         {name_of(verdict_on(project, link))},
         {link.is_disabled ? "disabled" : (outcome == nullptr ? "new" : name_of(outcome->state))},
         {link.mark == Mark::kNone ? "" : (link.mark == Mark::kSuccess ? "success" : "failure")},
         result.target_from_source ? Shown{percent_text(result.fit.overlap), result.fit.overlap} : Shown(),
         result.fit.residuals ? length_cell(project, result.fit.residuals->rmse) : Shown(),
         weakest ? Shown{fmt::format("{:.3f}", weakest->hold), weakest->hold} : Shown(),
         outcome != nullptr && outcome->residual ? length_cell(project, outcome->residual->distance)
                                                 : Shown(),
         {link.is_derived ? "network" : link.method},
         {note_on(link, outcome)}});
  }
  return table;
}

Table stations_table(const Project& project) {
  Table table{{{"name", "Station"},
               {"verdict", "Verdict"},
               {"accuracy_95", "Accuracy"},
               {"accuracy_95_at_range", "At range"},
               {"group", "Group"},
               {"x", "X"},
               {"y", "Y"},
               {"z", "Z"},
               {"heading", "Heading"},
               {"tilt", "Tilt"},
               {"held", "Given"},
               {"note", "Note"}},
              {}};
  std::map<size_t, Eigen::Vector3d> units;
  for (const ProjectScan& scan : project.scans) {
    std::vector<Shown>& row = table.rows.emplace_back(table.columns.size());
    row[0] = {scan.name};
    row[10] = {scan.locked ? "locked" : (scan.prior ? "prior" : "")};
    std::string& note = row.back().text;
    const StationOutcome* const station = project.outcome_of_station(scan.id);
    if (station == nullptr) {
      note = scan.loaded ? "Not registered yet." : "The scan could not be read.";
      continue;
    }
    const Pose& pose = station->world_from_scan;
    row[1] = {name_of(station->verdict)};
    if (const std::optional<Accuracy>& accuracy = station->accuracy) {
      row[2] = length_cell(project, accuracy->distance);
      row[3] = length_cell(project, accuracy->distance_at_range);
    }
    row[4] = {std::to_string(station->group + 1), static_cast<double>(station->group + 1)};
    if (!units.contains(station->group)) units[station->group] = shown_units(project, station->group);
    for (int axis = 0; axis < 3; ++axis)
      row[5 + axis] = coordinate_cell(station->position[axis] / units[station->group][axis]);
    const double heading = to_degrees(std::atan2(pose(1, 0), pose(0, 0)));
    row[8] = {fmt::format("{:.4f}°", std::round(heading * 1e4) / 1e4 + 0.0), heading};
    row[9] = angle_cell(to_degrees(std::atan2(std::hypot(pose(0, 2), pose(1, 2)), pose(2, 2))));
    for (const Reason& reason : station->reasons) note += (note.empty() ? "" : " ") + reason.text;
  }
  return table;
}

Table loops_table(const Project& project) {
  Table table{{{"misclosure", "Misclosure"},
               {"degrees", "Rotation"},
               {"length", "Length"},
               {"tolerance", "Tolerance"},
               {"stations", "Stations"}},
              {}};
  if (!project.solution) return table;
  for (const Loop& loop : project.solution->outcome.loops) {
    std::vector<std::string> names;
    names.reserve(loop.stations.size());
    for (const size_t station : loop.stations)
      names.push_back(scan_name(project, project.solution->stations[station]));
    table.rows.push_back({length_cell(project, loop.misclosure.distance),
                          angle_cell(loop.misclosure.degrees),
                          length_cell(project, loop.length),
                          tolerance_cell(project, loop.misclosure.distance),
                          {fmt::format("{}", fmt::join(names, " → "))}});
  }
  return table;
}

Table control_table(const Project& project, std::vector<size_t>* points) {
  Table table{{{"name", "Point"},
               {"role", "Role"},
               {"station", "Picked in"},
               {"dx", "dX"},
               {"dy", "dY"},
               {"dz", "dZ"},
               {"distance", "Distance"},
               {"tolerance", "Tolerance"},
               {"x", "X"},
               {"y", "Y"},
               {"z", "Z"},
               {"description", "Description"}},
              {}};
  const std::vector<ControlResidual> none;
  for (size_t index = 0; index < project.control.size(); ++index) {
    ControlPoint point = project.control[index];
    // The solution knows the targets that were matched to it.
    if (point.picks.empty() && project.is_solved() && index < project.solution->control.size()) {
      point.picks = project.solution->control[index].picks;
      for (ControlPoint::Pick& pick : point.picks)
        pick.station = static_cast<size_t>(project.solution->stations[pick.station]);
    }
    for (size_t pick = 0; pick < std::max<size_t>(1, point.picks.size()); ++pick) {
      const Id scan = point.picks.empty() ? 0 : static_cast<Id>(point.picks[pick].station);
      std::vector<Shown>& row = table.rows.emplace_back(table.columns.size());
      if (points != nullptr) points->push_back(index);
      row[0] = {point.name};
      row[1] = {point.role()};
      row[2] = {scan == 0 ? "not picked"
                          : (point.picks[pick].instrument_height ? "under " : "") + scan_name(project, scan)};
      row[11] = {point.description};
      const auto has = [&](int axis) { return axis < 2 ? point.has_plan : point.has_height; };
      for (int axis = 0; axis < 3; ++axis) {
        if (has(axis)) row[8 + axis] = coordinate_cell(point.world[axis] / control_units(project)[axis]);
      }
      for (const ControlResidual& each : project.is_solved() ? project.solution->outcome.residuals : none) {
        if (each.point != index || project.solution->stations[each.station] != scan) continue;
        for (int axis = 0; axis < 3; ++axis) {
          if (has(axis) || point.is_tie()) row[3 + axis] = signed_cell(project, each.residual[axis]);
        }
        row[6] = length_cell(project, each.residual.norm());
        row[7] = each.is_set_aside ? Shown{"SET ASIDE"} : tolerance_cell(project, each.residual.norm());
      }
    }
  }
  return table;
}

Verdict site_verdict(const Project& project) {
  const std::vector<StationOutcome>& stations = project.solution->outcome.stations;
  const auto all_are = [&](Verdict verdict) {
    return std::all_of(stations.begin(), stations.end(),
                       [&](const StationOutcome& each) { return each.verdict == verdict; });
  };
  return all_are(Verdict::kAligned) && stations.size() == project.scans.size() &&
                 project.solution->outcome.objections.empty()
             ? Verdict::kAligned
             : (all_are(Verdict::kFailed) ? Verdict::kFailed : Verdict::kDoubtful);
}

std::vector<SummaryRow> summarise_site(const Project& project) {
  if (!project.solution) return {};
  const NetworkOutcome& outcome = project.solution->outcome;
  const auto length = [&](double value) { return length_text(value, project.metres_per_unit); };
  const auto links_in = [&](LinkState state) -> size_t {
    return std::count_if(outcome.links.begin(), outcome.links.end(),
                         [&](const LinkOutcome& each) { return each.state == state; });
  };
  const auto aligned =
      std::count_if(outcome.stations.begin(), outcome.stations.end(),
                    [](const StationOutcome& each) { return each.verdict == Verdict::kAligned; });
  std::string links = fmt::format("{} checked", links_in(LinkState::kChecked));
  for (const LinkState state : {LinkState::kUnchecked, LinkState::kRejected}) {
    if (links_in(state) > 0) links += fmt::format(", {} {}", links_in(state), name_of(state));
  }
  std::vector<SummaryRow> rows = {{"Stations",
                                   fmt::format("{} of {} aligned, {}", aligned, project.scans.size(),
                                               count_of(outcome.groups.size(), "group")),
                                   "Stations that no link ties stay in groups of their own."},
                                  {"Links", links, "A link is checked if it lies on a loop."}};
  if (const SiteAccuracy site = accuracy_of_site(project); site.predicted)
    rows.push_back({"Accuracy",
                    fmt::format("{}; {} at {}, against {}", length(site.predicted->distance),
                                length(site.predicted->distance_at_range), length(site.predicted->range),
                                project.accuracy_datum(0).name),
                    "Of the worst station, at its scanner and at its range. It is predicted at 95%."});
  if (!outcome.loops.empty())
    rows.push_back({"Worst loop",
                    fmt::format("{} over {}", length(outcome.loops[0].misclosure.distance),
                                length(outcome.loops[0].length)),
                    "The largest loop misclosure before the adjustment, and the length of that loop."});
  const auto is_matched_target = [](const ControlPoint& point) {
    return !point.picks.empty() && point.picks[0].target && (point.picks.size() > 1 || !point.is_tie());
  };
  if (const size_t targets = std::ranges::count_if(project.solution->control, is_matched_target); targets > 0)
    rows.push_back({"Targets", fmt::format("{} matched", targets),
                    "Spheres and checkerboards that tie stations, or that are control."});
  for (const bool of_checks : {false, true}) {
    const CheckSummary checks = summarise_checks(project.solution->control, outcome.residuals,
                                                 project.metres_per_unit.value_or(1), of_checks);
    if (checks.points == 0) continue;
    rows.push_back({of_checks ? "Check points" : "Control points",
                    fmt::format("RMSE {} on {}", length(checks.rmse), count_of(checks.points, "pick")),
                    of_checks ? "They take no part in the adjustment." : "The adjustment rests on these."});
    if (of_checks)
      rows.push_back(
          {"Success rate", fmt::format("{} of {} stations", checks.successes, checks.stations),
           "Of the stations with check points, those whose RMSE on them is under 0.1 m (Park et al. 2023)."});
  }
  rows.push_back(
      {"Held fixed",
       outcome.groups.front().held + (project.solution->options.keep_level ? "; every station's level" : ""),
       "The datum: what gives the main group its coordinate frame."});
  if (const std::string system = system_text(project); !system.empty())
    rows.push_back({"System", system, "The reference system of the poses and the exports."});
  if (const std::string steps = control_steps_text(project); !steps.empty())
    rows.push_back({"Control file", steps, "How the control was read, and brought into that system."});
  return rows;
}

}  // namespace backsight
