#include "engine/project/site_json.hpp"

namespace backsight {
namespace {

template <class Enum>
Enum named(const Json& name, Enum last) {
  for (int value = 0; value < static_cast<int>(last); ++value) {
    if (name == name_of(static_cast<Enum>(value))) return static_cast<Enum>(value);
  }
  return last;
}

Json error_json(const std::optional<PoseError>& error) {
  return error ? Json{{"degrees", error->degrees}, {"distance", error->distance}} : Json();
}

std::optional<PoseError> error_from(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(PoseError{json.at("degrees"), json.at("distance")});
}

Json options_json(const NetworkOptions& options) {
  return {{"keep_level", options.keep_level},
          {"chain", options.is_chain},
          {"prior_radius", options.prior_radius},
          {"tolerance", options.tolerance}};
}

NetworkOptions options_from(const Json& json) {
  return {json.at("keep_level"), json.at("chain"), json.at("prior_radius"), json.at("tolerance")};
}

Json control_json(const std::vector<ControlPoint>& control) {
  Json points = Json::array();
  for (const ControlPoint& point : control) {
    Json picks = Json::array();
    for (const ControlPoint::Pick& pick : point.picks)
      picks.push_back({{"station", pick.station}, {"place", to_json(pick.place)}});
    points.push_back(
        {{"name", point.name}, {"world", to_json(point.world)}, {"check", point.is_check}, {"picks", picks}});
  }
  return points;
}

std::vector<ControlPoint> control_from(const Json& json) {
  std::vector<ControlPoint> control;
  for (const Json& point : json) {
    control.push_back({point.at("name"), vector_from_json(point.at("world")), point.at("check")});
    for (const Json& pick : point.at("picks"))
      control.back().picks.push_back({pick.at("station"), vector_from_json(pick.at("place"))});
  }
  return control;
}

Json outcome_json(const NetworkOutcome& outcome) {
  Json json = {{"notes", outcome.notes}, {"seconds", outcome.seconds}};
  for (const char* list : {"stations", "links", "groups", "loops", "residuals"}) json[list] = Json::array();
  for (const StationOutcome& station : outcome.stations) {
    Json reasons = Json::array();
    for (const Reason& reason : station.reasons)
      reasons.push_back({{"code", reason.code}, {"text", reason.text}});
    json["stations"].push_back({{"world_from_scan", to_json(station.world_from_scan)},
                                {"position", to_json(station.position)},
                                {"group", station.group},
                                {"verdict", name_of(station.verdict)},
                                {"reasons", reasons}});
  }
  for (const LinkOutcome& link : outcome.links)
    json["links"].push_back({{"state", name_of(link.state)}, {"residual", error_json(link.residual)}});
  for (const GroupOutcome& group : outcome.groups)
    json["groups"].push_back({{"name", group.name},
                              {"held", group.held},
                              {"on_control", group.is_on_control},
                              {"swapped", group.seems_swapped}});
  for (const Loop& loop : outcome.loops)
    json["loops"].push_back(
        {{"stations", loop.stations}, {"length", loop.length}, {"misclosure", error_json(loop.misclosure)}});
  for (const ControlResidual& each : outcome.residuals)
    json["residuals"].push_back(
        {{"point", each.point}, {"station", each.station}, {"residual", to_json(each.residual)}});
  return json;
}

NetworkOutcome outcome_from(const Json& json) {
  NetworkOutcome outcome;
  outcome.notes = json.at("notes");
  outcome.seconds = json.at("seconds");
  for (const Json& station : json.at("stations")) {
    outcome.stations.push_back({pose_from_json(station.at("world_from_scan")),
                                vector_from_json(station.at("position")),
                                station.at("group"),
                                named(station.at("verdict"), Verdict::kFailed),
                                {}});
    for (const Json& reason : station.at("reasons"))
      outcome.stations.back().reasons.push_back({reason.at("code"), reason.at("text")});
  }
  for (const Json& link : json.at("links"))
    outcome.links.push_back({named(link.at("state"), LinkState::kDisabled), error_from(link.at("residual"))});
  for (const Json& group : json.at("groups"))
    outcome.groups.push_back(
        {group.at("name"), group.at("held"), group.at("on_control"), group.at("swapped")});
  for (const Json& loop : json.at("loops"))
    outcome.loops.push_back(
        {loop.at("stations"), loop.at("length"), error_from(loop.at("misclosure")).value_or(PoseError())});
  for (const Json& each : json.at("residuals"))
    outcome.residuals.push_back(
        {each.at("point"), each.at("station"), vector_from_json(each.at("residual"))});
  return outcome;
}

}  // namespace

Json crops_to_json(const std::vector<Crop>& crops) {
  Json json = Json::array();
  for (const Crop& crop : crops) {
    json.push_back({{"box_from_file", to_json(crop.section.box_from_frame)},
                    {"min", to_json(crop.section.box.min())},
                    {"max", to_json(crop.section.box.max())},
                    {"ignores_outside", crop.ignores_outside}});
  }
  return json;
}

void add_station_json(const ProjectScan& scan, Json& entry) {
  entry["metres_per_unit"] = or_null(scan.hints.metres_per_unit);
  entry["columns"] = scan.hints.columns;
  entry["locked"] = or_null(scan.locked);
  entry["crops"] = crops_to_json(scan.crops);
  entry["prior"] = nullptr;
  if (const std::optional<StationPrior>& prior = scan.prior)
    entry["prior"] = {{"position", to_json(prior->position)},
                      {"heading", or_null(prior->heading)},
                      {"world_from_scan", or_null(prior->world_from_scan)}};
}

void read_station_json(const Json& entry, ProjectScan& scan) {
  scan.hints = {number_from_json(entry.at("metres_per_unit")), entry.at("columns")};
  scan.locked = optional_pose(entry.at("locked"));
  for (const Json& crop : entry.at("crops")) {
    scan.crops.push_back({{pose_from_json(crop.at("box_from_file")),
                           {vector_from_json(crop.at("min")), vector_from_json(crop.at("max"))}},
                          crop.at("ignores_outside")});
  }
  if (const Json& prior = entry.at("prior"); !prior.is_null())
    scan.prior = {vector_from_json(prior.at("position")), number_from_json(prior.at("heading")),
                  optional_pose(prior.at("world_from_scan"))};
}

Json site_to_json(const Project& project) {
  Json json = {{"options", options_json(project.network)},
               {"control", control_json(project.control)},
               {"solution", nullptr}};
  if (const Solution* const solution = project.solution.get()) {
    json["solution"] = {{"is_current", project.is_solved()},
                        {"stations", solution->stations},
                        {"links", solution->links},
                        {"control", control_json(solution->control)},
                        {"options", options_json(solution->options)},
                        {"method", solution->method},
                        {"settings", solution->settings},
                        {"outcome", outcome_json(solution->outcome)}};
  }
  return json;
}

void read_site_json(const Json& json, Project& project) {
  project.network = options_from(json.at("options"));
  project.control = control_from(json.at("control"));
  const Json& solution = json.at("solution");
  if (solution.is_null()) return;
  project.solution = std::make_shared<Solution>(Solution{
      solution.at("stations"), solution.at("links"), control_from(solution.at("control")),
      outcome_from(solution.at("outcome")), options_from(solution.at("options")), solution.at("method"),
      solution.at("settings"), solution.at("is_current").get<bool>() ? project.revision : -1});
}

bool is_whole(const Solution& solution) {
  const NetworkOutcome& outcome = solution.outcome;
  const size_t count = solution.stations.size();
  bool fits = count > 0 && outcome.stations.size() == count && outcome.links.size() == solution.links.size();
  for (const StationOutcome& station : outcome.stations) fits &= station.group < outcome.groups.size();
  for (const ControlResidual& each : outcome.residuals)
    fits &= each.station < count && each.point < solution.control.size();
  for (const Loop& loop : outcome.loops) {
    for (const size_t station : loop.stations) fits &= station < count;
  }
  return fits;
}

}  // namespace backsight
