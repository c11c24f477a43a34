#include "engine/project/site_json.hpp"

#include "engine/project/join_json.hpp"
#include "engine/project/survey_json.hpp"

namespace backsight {

NLOHMANN_JSON_SERIALIZE_ENUM(ScanContent, {{ScanContent::kAsMeasured, "as_measured"},
                                           {ScanContent::kUnverified, "unverified"},
                                           {ScanContent::kChanged, "changed"}})

namespace {

Json error_json(const std::optional<PoseError>& error) {
  return error ? Json{{"degrees", error->degrees}, {"distance", error->distance}} : Json();
}

std::optional<PoseError> error_from(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(PoseError{json.at("degrees"), json.at("distance")});
}

Json options_json(const NetworkOptions& options) {
  Json json = {{"keep_level", options.keep_level},         {"chain", options.is_chain},
               {"prior_radius", options.prior_radius},     {"tolerance", options.tolerance},
               {"placed", name_of(options.placed)},        {"control_plan", options.control_plan},
               {"control_height", options.control_height}, {"uses_targets", options.uses_targets}};
  if (options.is_tolerance_given != (options.tolerance != NetworkOptions().tolerance))
    json["tolerance_given"] = options.is_tolerance_given;
  return json;
}

NetworkOptions options_from(const Json& json) {
  const NetworkOptions usual;
  return {json.at("keep_level"),
          json.at("chain"),
          json.at("prior_radius"),
          json.at("tolerance"),
          enum_named(json.value("placed", "no"), Placed::kRefine),
          json.value("tolerance_given", json.at("tolerance") != usual.tolerance),
          json.value("control_plan", usual.control_plan),
          json.value("control_height", usual.control_height),
          json.value("uses_targets", true)};
}

Json outcome_json(const NetworkOutcome& outcome) {
  Json json = {{"notes", outcome.notes},
               {"seconds", outcome.seconds},
               {"joins", joins_to_json(outcome.joins)},
               {"objections", reasons_to_json(outcome.objections)},
               {"observations", observations_to_json(outcome.observations)}};
  for (const char* list : {"stations", "links", "groups", "loops", "residuals"}) json[list] = Json::array();
  for (const StationOutcome& station : outcome.stations) {
    json["stations"].push_back({{"world_from_scan", to_json(station.world_from_scan)},
                                {"position", to_json(station.position)},
                                {"group", station.group},
                                {"verdict", name_of(station.verdict)},
                                {"reasons", reasons_to_json(station.reasons)}});
    Json& entry = json["stations"].back();
    add_accuracy_json(station, entry);
    if (station.pose_covariance) entry["pose_covariance"] = covariance_to_json(*station.pose_covariance);
    if (station.is_anchor) entry["anchor"] = true;
  }
  if (outcome.moved) json["moved"] = move_to_json(*outcome.moved);
  if (outcome.offer)
    json["offer"] = {{"station", or_null(outcome.offer->station)},
                     {"move", move_to_json(outcome.offer->move)}};
  for (const LinkOutcome& link : outcome.links)
    json["links"].push_back({{"state", name_of(link.state)}, {"residual", error_json(link.residual)}});
  for (const GroupOutcome& group : outcome.groups) {
    json["groups"].push_back({{"name", group.name},
                              {"held", group.held},
                              {"on_control", group.is_on_control},
                              {"swapped", group.seems_swapped},
                              {"has_place", group.has_place}});
    Json& entry = json["groups"].back();
    add_adjustment_json(group, entry);
    if (!group.accuracy_datum.name.empty())
      entry["accuracy_datum"] = accuracy_datum_to_json(group.accuracy_datum);
    if (group.keeps_saved_frame) entry["keeps_saved_frame"] = true;
    add_digest("control", group.control, entry);
  }
  for (const Loop& loop : outcome.loops)
    json["loops"].push_back(
        {{"stations", loop.stations}, {"length", loop.length}, {"misclosure", error_json(loop.misclosure)}});
  for (const ControlResidual& each : outcome.residuals)
    json["residuals"].push_back({{"point", each.point},
                                 {"station", each.station},
                                 {"residual", to_json(each.residual)},
                                 {"set_aside", each.is_set_aside}});
  return json;
}

NetworkOutcome outcome_from(const Json& json) {
  NetworkOutcome outcome;
  outcome.notes = json.at("notes");
  outcome.seconds = json.at("seconds");
  outcome.joins = joins_from_json(json.value("joins", Json::array()));
  outcome.objections = reasons_from_json(json.value("objections", Json::array()));
  outcome.observations = observations_from_json(json.value("observations", Json::array()));
  for (const Json& station : json.at("stations")) {
    outcome.stations.push_back({pose_from_json(station.at("world_from_scan")),
                                vector_from_json(station.at("position")), station.at("group"),
                                enum_named(station.at("verdict"), Verdict::kFailed),
                                reasons_from_json(station.at("reasons"))});
    StationOutcome& read = outcome.stations.back();
    read_accuracy_json(station, read);
    if (station.contains("pose_covariance"))
      read.pose_covariance = covariance_from_json(station.at("pose_covariance"));
    read.is_anchor = station.value("anchor", false);
  }
  if (json.contains("moved")) outcome.moved = move_from_json(json.at("moved"));
  if (const Json offer = json.value("offer", Json()); !offer.is_null()) {
    outcome.offer = {std::nullopt, move_from_json(offer.at("move"))};
    if (!offer.at("station").is_null()) outcome.offer->station = offer.at("station").get<size_t>();
  }
  for (const Json& link : json.at("links"))
    outcome.links.push_back(
        {enum_named(link.at("state"), LinkState::kDisabled), error_from(link.at("residual"))});
  for (const Json& group : json.at("groups")) {
    outcome.groups.push_back({group.at("name"), group.at("held"), group.at("on_control"), group.at("swapped"),
                              group.value("has_place", false)});
    GroupOutcome& read = outcome.groups.back();
    read_adjustment_json(group, read);
    if (group.contains("accuracy_datum"))
      read.accuracy_datum = accuracy_datum_from_json(group.at("accuracy_datum"));
    read.keeps_saved_frame = group.value("keeps_saved_frame", false);
    read.control = digest_at(group, "control");
  }
  for (const Json& loop : json.at("loops"))
    outcome.loops.push_back(
        {loop.at("stations"), loop.at("length"), error_from(loop.at("misclosure")).value_or(PoseError())});
  for (const Json& each : json.at("residuals"))
    outcome.residuals.push_back({each.at("point"), each.at("station"), vector_from_json(each.at("residual")),
                                 each.value("set_aside", false)});
  return outcome;
}

/// The keys that format 3 has added are read with these defaults, and are left out where they have them. A
/// project of format 2 is thus saved as it came.
void drop_defaults(Json& json) {
  static const Json kDefaults = Json::parse(R"({
      "placed": "no", "has_place": false, "joins": [], "objections": [], "observations": [], "levelling": [], "system": null,
      "accuracy_95": null, "covariance": null, "grid_stretch": null, "free_network": null, "constrained": null,
      "level_degrees": null, "calibration": null, "grid_scale": null, "set_aside": false, "has_plan": true,
      "has_height": true, "deviations": {"plan": null, "height": null}, "description": "", "unknown_station": "",
      "instrument_height": null, "by_hand": false, "of_target": null, "sigma": null, "uses_targets": true,
      "control_plan": 0.002, "control_height": 0.002})");
  if (!json.is_structured()) return;
  for (const auto& [key, value] : kDefaults.items()) {
    if (json.contains(key) && json[key] == value) json.erase(key);
  }
  for (Json& part : json) drop_defaults(part);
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
  if (!scan.hints.topic.empty()) entry["topic"] = scan.hints.topic;
  entry["locked"] = or_null(scan.locked);
  if (const std::optional<PoseUncertainty>& uncertainty = scan.lock_uncertainty)
    entry["lock_uncertainty"] = {{"covariance", covariance_to_json(uncertainty->covariance)},
                                 {"against", accuracy_datum_to_json(uncertainty->against)}};
  add_digest("digest", scan.digest, entry);
  if (scan.content != ScanContent::kAsMeasured) entry["content"] = scan.content;
  entry["crops"] = crops_to_json(scan.crops);
  if (scan.targets) {
    entry["targets"] = Json::array();
    for (const Target& target : *scan.targets) entry["targets"].push_back(target_to_json(target));
  }
  entry["prior"] = nullptr;
  if (const std::optional<StationPrior>& prior = scan.prior)
    entry["prior"] = {{"position", to_json(prior->position)},
                      {"heading", or_null(prior->heading)},
                      {"world_from_scan", or_null(prior->world_from_scan)},
                      {"deviations", deviations_to_json(prior->deviations)}};
}

void read_station_json(const Json& entry, ProjectScan& scan) {
  scan.hints = {number_from_json(entry.at("metres_per_unit")), entry.at("columns"), entry.value("topic", "")};
  scan.locked = optional_pose(entry.at("locked"));
  if (const Json uncertainty = entry.value("lock_uncertainty", Json()); !uncertainty.is_null())
    scan.lock_uncertainty = {covariance_from_json(uncertainty.at("covariance")),
                             accuracy_datum_from_json(uncertainty.at("against"))};
  scan.digest = digest_at(entry, "digest");
  scan.content = entry.value("content", ScanContent::kAsMeasured);
  if (entry.contains("targets"))
    std::ranges::transform(entry.at("targets"), std::back_inserter(scan.targets.emplace()), target_from_json);
  for (const Json& crop : entry.at("crops")) {
    scan.crops.push_back({{pose_from_json(crop.at("box_from_file")),
                           {vector_from_json(crop.at("min")), vector_from_json(crop.at("max"))}},
                          crop.at("ignores_outside")});
  }
  if (const Json& prior = entry.at("prior"); !prior.is_null())
    scan.prior = {vector_from_json(prior.at("position")), number_from_json(prior.at("heading")),
                  optional_pose(prior.at("world_from_scan")),
                  deviations_from_json(prior.value("deviations", Json()))};
}

Json site_to_json(const Project& project) {
  Json json = {{"options", options_json(project.network)},
               {"control", control_to_json(project.control)},
               {"levelling", levelling_to_json(project.levelling)},
               {"system", system_to_json(project.system)},
               {"solution", nullptr}};
  if (project.control_conversion != ControlConversion())
    json["control_conversion"] = conversion_to_json(project.control_conversion);
  if (const Solution* const solution = project.solution.get()) {
    json["solution"] = {{"is_current", project.is_solved()},
                        {"stations", solution->stations},
                        {"links", solution->links},
                        {"control", control_to_json(solution->control)},
                        {"options", options_json(solution->options)},
                        {"method", solution->method},
                        {"settings", solution->settings},
                        {"outcome", outcome_json(solution->outcome)}};
  }
  if (project.datum != 0) json["datum"] = project.datum;
  drop_defaults(json);
  return json;
}

void read_site_json(const Json& json, Project& project) {
  project.network = options_from(json.at("options"));
  project.control = control_from_json(json.at("control"));
  project.control_conversion = conversion_from_json(json.value("control_conversion", Json()));
  project.levelling = levelling_from_json(json.value("levelling", Json::array()));
  project.system = system_from_json(json.value("system", Json()));
  project.datum = json.value("datum", 0);
  const Json& solution = json.at("solution");
  if (solution.is_null()) return;
  project.keeps_frame = true;
  project.solution = std::make_shared<Solution>(Solution{
      solution.at("stations"), solution.at("links"), control_from_json(solution.at("control")),
      outcome_from(solution.at("outcome")), options_from(solution.at("options")), solution.at("method"),
      solution.at("settings"), solution.at("is_current").get<bool>() ? project.revision : -1});
}

bool is_whole(const Solution& solution) {
  const NetworkOutcome& outcome = solution.outcome;
  const size_t count = solution.stations.size();
  bool fits = count > 0 && outcome.stations.size() == count && outcome.links.size() == solution.links.size();
  for (const StationOutcome& station : outcome.stations) fits &= station.group < outcome.groups.size();
  fits &= !outcome.offer || outcome.offer->station.value_or(0) < count;
  for (const ControlResidual& each : outcome.residuals)
    fits &= each.station < count && each.point < solution.control.size();
  for (const ControlPoint& point : solution.control) {
    for (const ControlPoint::Pick& pick : point.picks) fits &= pick.station < count;
  }
  for (const Loop& loop : outcome.loops) {
    for (const size_t station : loop.stations) fits &= station < count;
  }
  for (const OpenJoin& join : outcome.joins) {
    fits &= !join.stations.empty();
    for (const size_t station : join.stations) fits &= station < count;
    for (const OpenJoin::Choice& choice : join.choices)
      fits &= choice.source < count && choice.target < count && choice.source != choice.target;
  }
  return fits;
}

}  // namespace backsight
