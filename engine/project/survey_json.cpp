#include "engine/project/survey_json.hpp"

namespace backsight {
namespace {

constexpr std::array<std::string_view, 3> kAxisOrders = {"stated", "by_letters", "by_place"};

std::optional<double> number_at(const Json& json, const char* key) {
  return number_from_json(json.value(key, Json()));
}

Json global_test_json(const std::optional<GlobalTest>& test) {
  if (!test) return nullptr;
  Json components = Json::array();
  for (const VarianceComponent& each : test->components)
    components.push_back({{"kind", name_of(each.kind)},
                          {"count", each.count},
                          {"redundancy", each.redundancy},
                          {"factor", each.factor}});
  return {{"redundancy", test->redundancy},
          {"variance_factor", or_null(test->variance_factor)},
          {"least", test->least},
          {"most", test->most},
          {"components", components}};
}

std::optional<GlobalTest> global_test_from(const Json& json) {
  if (json.is_null()) return std::nullopt;
  GlobalTest test{json.at("redundancy"), number_at(json, "variance_factor"), json.at("least"),
                  json.at("most")};
  for (const Json& each : json.at("components"))
    test.components.push_back({enum_named(each.at("kind"), Observed::kDatum), each.at("count"),
                               each.at("redundancy"), each.at("factor")});
  return test;
}

template <int kSize>
Json square_json(const Eigen::Matrix<double, kSize, kSize>& matrix) {
  Json rows = Json::array();
  for (int i = 0; i < kSize * kSize; ++i) rows[i / kSize].push_back(matrix(i / kSize, i % kSize));
  return rows;
}

template <int kSize>
void read_square(const Json& rows, Eigen::Matrix<double, kSize, kSize>& matrix) {
  for (int i = 0; !rows.is_null() && i < kSize * kSize; ++i)
    matrix(i / kSize, i % kSize) = rows.at(i / kSize).at(i % kSize);
}

}  // namespace

Json reasons_to_json(const std::vector<Reason>& reasons) {
  Json json = Json::array();
  for (const Reason& reason : reasons) json.push_back({{"code", reason.code}, {"text", reason.text}});
  return json;
}

std::vector<Reason> reasons_from_json(const Json& json) {
  std::vector<Reason> reasons;
  for (const Json& reason : json) reasons.push_back({reason.at("code"), reason.at("text")});
  return reasons;
}

Json deviations_to_json(const PlaceDeviations& deviations) {
  return {{"plan", or_null(deviations.plan)}, {"height", or_null(deviations.height)}};
}

PlaceDeviations deviations_from_json(const Json& json) {
  return json.is_null() ? PlaceDeviations()
                        : PlaceDeviations{number_at(json, "plan"), number_at(json, "height")};
}

Json control_to_json(const std::vector<ControlPoint>& control) {
  Json points = Json::array();
  for (const ControlPoint& point : control) {
    Json picks = Json::array();
    for (const ControlPoint::Pick& pick : point.picks)
      picks.push_back({{"station", pick.station},
                       {"place", to_json(pick.place)},
                       {"instrument_height", or_null(pick.instrument_height)},
                       {"by_hand", pick.is_by_hand},
                       {"of_target", or_null(pick.target)},
                       {"sigma", or_null(pick.sigma)}});
    points.push_back({{"name", point.name},
                      {"world", to_json(point.world)},
                      {"check", point.is_check},
                      {"picks", picks},
                      {"has_plan", point.has_plan},
                      {"has_height", point.has_height},
                      {"deviations", deviations_to_json(point.deviations)},
                      {"description", point.description},
                      {"unknown_station", point.unknown_station}});
  }
  return points;
}

std::vector<ControlPoint> control_from_json(const Json& json) {
  std::vector<ControlPoint> control;
  for (const Json& point : json) {
    control.push_back({point.at("name"),
                       vector_from_json(point.at("world")),
                       point.at("check"),
                       {},
                       point.value("has_plan", true),
                       point.value("has_height", true),
                       deviations_from_json(point.value("deviations", Json())),
                       point.value("description", ""),
                       point.value("unknown_station", "")});
    for (const Json& pick : point.at("picks"))
      control.back().picks.push_back({pick.at("station"), vector_from_json(pick.at("place")),
                                      number_at(pick, "instrument_height"), pick.value("by_hand", false),
                                      pick.value("of_target", Json()).is_null()
                                          ? std::nullopt
                                          : std::optional<size_t>(pick.at("of_target")),
                                      number_at(pick, "sigma")});
  }
  return control;
}

Json target_to_json(const Target& target) {
  return {{"kind", name_of(target.kind)}, {"centre", to_json(target.centre)},
          {"sigma", target.sigma},        {"diameter", target.diameter > 0 ? Json(target.diameter) : Json()},
          {"points", target.points},      {"rms", target.rms},
          {"sure", target.is_sure},       {"disabled", target.is_disabled},
          {"by_hand", target.is_by_hand}, {"name", target.name}};
}

Target target_from_json(const Json& json) {
  return {enum_named(json.at("kind"), Target::Kind::kCheckerboard),
          vector_from_json(json.at("centre")),
          json.at("sigma"),
          number_at(json, "diameter").value_or(0),
          json.at("points"),
          json.at("rms"),
          json.at("sure"),
          json.at("disabled"),
          json.at("by_hand"),
          json.at("name")};
}

Json levelling_to_json(const std::vector<Rise>& levelling) {
  Json json = Json::array();
  for (const Rise& rise : levelling)
    json.push_back({{"from", rise.from},
                    {"to", rise.to},
                    {"rise", rise.height},
                    {"deviation", or_null(rise.deviation)}});
  return json;
}

std::vector<Rise> levelling_from_json(const Json& json) {
  std::vector<Rise> levelling;
  for (const Json& rise : json)
    levelling.push_back({rise.at("from"), rise.at("to"), rise.at("rise"), number_at(rise, "deviation")});
  return levelling;
}

Json conversion_to_json(const ControlConversion& conversion) {
  return {{"steps", conversion.steps},
          {"plan_accuracy_metres", conversion.plan_accuracy},
          {"height_accuracy_metres", conversion.height_accuracy},
          {"plan_fault", conversion.plan_fault},
          {"height_fault", conversion.height_fault},
          {"ellipsoidal_heights", conversion.has_ellipsoidal_heights},
          {"order", kAxisOrders.at(static_cast<size_t>(conversion.order))}};
}

ControlConversion conversion_from_json(const Json& json) {
  if (json.is_null()) return {};
  const auto* const order = std::ranges::find(kAxisOrders, json.at("order").get<std::string>());
  return {
      json.at("steps"),
      json.at("plan_accuracy_metres"),
      json.at("height_accuracy_metres"),
      json.at("plan_fault"),
      json.at("height_fault"),
      json.at("ellipsoidal_heights"),
      order == kAxisOrders.end() ? AxisOrder::kStated : static_cast<AxisOrder>(order - kAxisOrders.begin())};
}

Json system_to_json(const std::optional<ReferenceSystem>& system) {
  if (!system) return nullptr;
  return {{"definition", system->definition},
          {"name", system->name},
          {"metres_per_unit", or_null(system->metres_per_unit)},
          {"metres_per_height_unit", or_null(system->metres_per_height_unit)},
          {"is_grid", system->is_grid}};
}

std::optional<ReferenceSystem> system_from_json(const Json& json) {
  if (json.is_null()) return std::nullopt;
  return ReferenceSystem{json.at("definition"), json.at("name"), number_at(json, "metres_per_unit"),
                         number_at(json, "metres_per_height_unit"), json.at("is_grid")};
}

Json covariance_to_json(const Matrix6d& covariance) {
  return square_json<6>(covariance);
}

Matrix6d covariance_from_json(const Json& json) {
  Matrix6d covariance = Matrix6d::Zero();
  read_square<6>(json, covariance);
  return covariance;
}

Json accuracy_datum_to_json(const AccuracyDatum& datum) {
  Json json = {{"name", datum.name}, {"is_control", datum.is_control}};
  add_digest("control", datum.control, json);
  return json;
}

AccuracyDatum accuracy_datum_from_json(const Json& json) {
  return {json.at("name"), json.at("is_control"), digest_at(json, "control")};
}

Json move_to_json(const SiteMove& move) {
  return {{"distance", move.distance}, {"degrees", move.degrees}};
}

SiteMove move_from_json(const Json& json) {
  return {json.at("distance"), json.at("degrees")};
}

void add_accuracy_json(const StationOutcome& station, Json& entry) {
  entry["accuracy_95"] = entry["covariance"] = nullptr;
  entry["grid_stretch"] = station.stretch.isIdentity(0) ? Json() : square_json(station.stretch);
  if (const std::optional<Accuracy>& accuracy = station.accuracy) {
    entry["accuracy_95"] = {{"distance", accuracy->distance},
                            {"degrees", accuracy->degrees},
                            {"at", accuracy->is_at_scanner ? "scanner" : "centre"},
                            {"distance_at_range", accuracy->distance_at_range},
                            {"range", accuracy->range}};
    entry["covariance"] = square_json(station.covariance);
  }
}

void read_accuracy_json(const Json& entry, StationOutcome& station) {
  if (const Json accuracy = entry.value("accuracy_95", Json()); !accuracy.is_null())
    station.accuracy = {accuracy.at("distance"), accuracy.at("degrees"), accuracy.at("at") == "scanner",
                        accuracy.at("distance_at_range"), accuracy.at("range")};
  read_square(entry.value("covariance", Json()), station.covariance);
  read_square(entry.value("grid_stretch", Json()), station.stretch);
}

void add_adjustment_json(const GroupOutcome& group, Json& entry) {
  entry["free_network"] = global_test_json(group.free_network);
  entry["constrained"] = global_test_json(group.on_control);
  entry["level_degrees"] = or_null(group.level_deviation);
  entry["calibration"] = or_null(group.calibration);
  entry["grid_scale"] = or_null(group.grid_scale);
}

void read_adjustment_json(const Json& entry, GroupOutcome& group) {
  group.free_network = global_test_from(entry.value("free_network", Json()));
  group.on_control = global_test_from(entry.value("constrained", Json()));
  group.level_deviation = number_at(entry, "level_degrees");
  if (const Json errors = entry.value("calibration", Json()); !errors.is_null())
    group.calibration = vector_from_json(errors);
  group.grid_scale = number_at(entry, "grid_scale");
}

Json observations_to_json(const std::vector<TestedObservation>& observations) {
  Json json = Json::array();
  for (const auto& [kind, name, standing, test, link] : observations)
    json.push_back({{"kind", name_of(kind)},
                    {"name", name},
                    {"standing", name_of(standing)},
                    {"redundancy", test.redundancy},
                    {"statistic", test.statistic},
                    {"rank", test.rank},
                    {"limit", test.limit},
                    {"estimated_error", test.error},
                    {"detectable", or_null(test.detectable)},
                    {"worst_shift", or_null(test.worst_shift)}});
  return json;
}

std::vector<TestedObservation> observations_from_json(const Json& json) {
  std::vector<TestedObservation> observations;
  for (const Json& each : json)
    observations.push_back(
        {enum_named(each.at("kind"), Observed::kDatum),
         each.at("name"),
         enum_named(each.at("standing"), Treatment::kSetAside),
         {each.at("redundancy"), each.at("statistic"), each.at("rank"), each.at("limit"),
          each.at("estimated_error"), number_at(each, "detectable"), number_at(each, "worst_shift")}});
  return observations;
}

}  // namespace backsight
