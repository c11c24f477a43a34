#include "engine/report/site_answer.hpp"

#include <fmt/format.h>

#include "engine/network/adjustment/control_residuals.hpp"
#include "engine/project/join_json.hpp"
#include "engine/project/survey_json.hpp"
#include "engine/report/site_accuracy.hpp"
#include "engine/report/site_system.hpp"
#include "engine/report/site_tables.hpp"
#include "engine/report/target_table.hpp"

namespace backsight {
namespace {

Json difference_json(const std::optional<PoseError>& difference) {
  return difference ? Json{{"degrees", difference->degrees}, {"distance", difference->distance}} : Json();
}

Json links_json(const Project& project) {
  const std::vector<Id>& stations = project.solution->stations;
  const auto index_of = [&](Id id) {
    return std::find(stations.begin(), stations.end(), id) - stations.begin();
  };
  Json links = Json::array();
  for (const Id id : listed_links(project)) {
    const ProjectResult& link = *project.result(id);
    const PairResult& result = *link.result;
    const LinkOutcome* const outcome = project.outcome_of_link(id);
    if (outcome == nullptr) continue;
    links.push_back(
        {{"source", project.scan(link.source)->name},
         {"target", project.scan(link.target)->name},
         {"source_index", index_of(link.source)},
         {"target_index", index_of(link.target)},
         {"verdict", name_of(verdict_on(project, link))},
         {"state", name_of(outcome->state)},
         {"pair_verdict", name_of(result.judgement.verdict)},
         {"mark", link.mark == Mark::kNone ? "none" : (link.mark == Mark::kSuccess ? "success" : "failure")},
         {"target_from_source", result.target_from_source
                                    ? to_json(Pose(result.matrix_of(*result.target_from_source).matrix()))
                                    : Json()},
         {"overlap", result.fit.overlap},
         {"rmse", result.fit.residuals ? Json(result.fit.residuals->rmse) : Json()},
         {"constraint", result.judgement.weakest ? Json(result.judgement.weakest->hold) : Json()},
         {"residual", difference_json(outcome->residual)},
         {"method", link.is_derived ? "network" : link.method}});
  }
  return links;
}

Json control_answer(const Project& project) {
  const Solution& solution = *project.solution;
  Json json = {{"residuals", Json::array()}, {"swapped", solution.outcome.groups.front().seems_swapped}};
  json["conversion"] = conversion_to_json(project.control_conversion);
  for (const ControlResidual& each : solution.outcome.residuals) {
    const ControlPoint& point = solution.control[each.point];
    if (point.is_tie() && point.picks.front().target) continue;
    json["residuals"].push_back(
        {{"name", point.name},
         {"role", point.role()},
         {"set_aside", each.is_set_aside},
         {"station", project.scan(solution.stations[each.station])->name},
         {"dx", each.residual.x()},
         {"dy", each.residual.y()},
         {"dz", each.residual.z()},
         {"within_tolerance",
          each.residual.norm() * project.metres_per_unit.value_or(1) <= project.network.tolerance}});
  }
  for (const bool of_checks : {false, true}) {
    const CheckSummary summary = summarise_checks(solution.control, solution.outcome.residuals,
                                                  project.metres_per_unit.value_or(1), of_checks);
    json[of_checks ? "check_rmse" : "control_rmse"] = summary.points > 0 ? Json(summary.rmse) : Json();
    json["success_rate"] =
        summary.points > 0
            ? Json(static_cast<double>(summary.successes) / static_cast<double>(summary.stations))
            : Json();
  }
  return json;
}

Json targets_answer(const Project& project) {
  Json targets = Json::array();
  for (const TargetRow& row : listed_targets(project)) {
    targets.push_back(target_to_json(*row.target));
    targets.back().update(Json{{"name", row.name},
                               {"station", project.scan(row.scan)->name},
                               {"stations", row.stations},
                               {"control", row.is_control},
                               {"residual", or_null(row.residual)}});
  }
  return targets;
}

/// The main group's last test, and what the whole job has set aside.
Json adjustment_answer(const NetworkOutcome& outcome) {
  const GroupOutcome& main = outcome.groups.front();
  const GlobalTest test = main.on_control.value_or(main.free_network.value_or(GlobalTest()));
  Json blunders = Json::array();
  for (const TestedObservation& each : outcome.observations) {
    if (each.standing == Treatment::kSetAside || each.standing == Treatment::kSuspect)
      blunders.push_back(each.name);
  }
  return {{"variance_factor", or_null(test.variance_factor)},
          {"redundancy", test.redundancy},
          {"passed", blunders.empty() && test.variance_factor.value_or(0) <= test.most},
          {"blunders", blunders}};
}

Json frame_answer(const Project& project) {
  const NetworkOutcome& outcome = project.solution->outcome;
  Json json = {{"moved", outcome.moved ? move_to_json(*outcome.moved) : Json()}, {"offer", nullptr}};
  if (const std::optional<FrameOffer>& offer = outcome.offer) {
    json["offer"] = move_to_json(offer->move);
    json["offer"]["datum"] =
        offer->station ? Json(project.scan(project.solution->stations[*offer->station])->name) : Json();
  }
  return json;
}

Json accuracy_answer(const Project& project) {
  const SiteAccuracy site = accuracy_of_site(project);
  return {{"predicted", site.predicted ? Json(site.predicted->distance_at_range) : Json()},
          {"against", project.accuracy_datum(0).name},
          {"tested", or_null(site.tested)},
          {"usibd_level", site.level > 0 ? Json(fmt::format("LOA{}", site.level)) : Json()}};
}

}  // namespace

Json site_answer(const Project& project, const std::map<std::filesystem::path, std::string>& given_names) {
  const Solution& solution = *project.solution;
  const NetworkOutcome& outcome = solution.outcome;

  Json answer = {{"verdict", name_of(site_verdict(project))},
                 {"stations", Json::array()},
                 {"links", links_json(project)},
                 {"groups", Json::array()},
                 {"loops", Json::array()},
                 {"control", control_answer(project)},
                 {"targets", targets_answer(project)},
                 {"joins", joins_to_json(outcome.joins)},
                 {"notes", outcome.notes},
                 {"objections", reasons_to_json(outcome.objections)},
                 {"accuracy_95", accuracy_answer(project)},
                 {"adjustment", adjustment_answer(outcome)},
                 {"observations", observations_to_json(outcome.observations)},
                 {"frame", frame_answer(project)},
                 {"method", solution.method},
                 {"metres_per_unit", or_null(project.metres_per_unit)}};
  for (size_t i = 0; i < solution.stations.size(); ++i) {
    const ProjectScan& scan = *project.scan(solution.stations[i]);
    const StationOutcome& station = outcome.stations[i];
    Json json = {{"file", given_names.contains(scan.file) ? given_names.at(scan.file) : scan.file.string()},
                 {"scan", scan.index + 1},
                 {"name", scan.name},
                 {"group", station.group},
                 {"verdict", name_of(station.verdict)},
                 {"world_from_scan", to_json(Pose(world_from_numbers(station, *scan.loaded->scan).matrix()))},
                 {"position", to_json(station.position)},
                 {"locked", scan.locked.has_value()},
                 {"reasons", Json::array()},
                 {"reason_codes", Json::array()}};
    for (const Reason& reason : station.reasons) {
      json["reasons"].push_back(reason.text);
      json["reason_codes"].push_back(reason.code);
    }
    add_accuracy_json(station, json);
    answer["stations"].push_back(json);
  }
  for (size_t i = 0; i < outcome.groups.size(); ++i) {
    const std::string system = system_of_group(project, i);
    answer["groups"].push_back({{"name", outcome.groups[i].name},
                                {"held_fixed", outcome.groups[i].held},
                                {"accuracy_against", project.accuracy_datum(i).name},
                                {"reference_system", system.empty() ? Json() : Json(system)}});
    add_adjustment_json(outcome.groups[i], answer["groups"].back());
  }
  for (const Loop& loop : outcome.loops)
    answer["loops"].push_back({{"stations", loop.stations},
                               {"length", loop.length},
                               {"misclosure", difference_json(loop.misclosure)}});

  return answer;
}

}  // namespace backsight
