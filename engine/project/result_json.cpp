#include "engine/project/result_json.hpp"

namespace backsight {

NLOHMANN_JSON_SERIALIZE_ENUM(Verdict, {{Verdict::kFailed, "failed"},
                                       {Verdict::kDoubtful, "doubtful"},
                                       {Verdict::kAligned, "aligned"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Layer::Kind, {{Layer::Kind::kPoints, "points"},
                                           {Layer::Kind::kSegments, "segments"},
                                           {Layer::Kind::kPatches, "patches"},
                                           {Layer::Kind::kMatches, "matches"}})

namespace {

Json difference_to_json(const PoseError& difference) {
  return {{"degrees", difference.degrees}, {"distance", difference.distance}};
}

PoseError difference_from_json(const Json& json) {
  return {json.at("degrees"), json.at("distance")};
}

/// JSON has no word for numbers that are not finite; they come back as not-a-number.
std::vector<double> numbers_from_json(const Json& json) {
  std::vector<double> numbers;
  for (const Json& each : json) numbers.push_back(number_from_json(each).value_or(std::nan("")));
  return numbers;
}

Json layer_to_json(const Layer& layer) {
  const auto flat = [](const Points& points) {
    Json numbers = Json::array();
    for (const Point& point : points) {
      for (const float coordinate : point) numbers.push_back(coordinate);
    }
    return numbers;
  };
  return {{"name", layer.name},
          {"kind", layer.kind},
          {"source", flat(layer.source)},
          {"target", flat(layer.target)}};
}

Layer layer_from_json(const Json& json) {
  const auto points = [](const Json& flat) {
    const std::vector<double> numbers = numbers_from_json(flat);
    Points found;
    for (size_t i = 0; i + 2 < numbers.size(); i += 3)
      found.emplace_back(Eigen::Vector3d(&numbers[i]).cast<float>());
    return found;
  };
  return {json.at("name"), json.at("kind"), points(json.at("source")), points(json.at("target"))};
}

Json own_pose_to_json(const std::optional<OwnPose>& own) {
  if (!own) return nullptr;
  return {{"target_from_source", to_json(own->target_from_source)},
          {"refined_by", difference_to_json(own->refined_by)},
          {"truth_error", own->error ? difference_to_json(*own->error) : Json()}};
}

std::optional<OwnPose> own_pose_from_json(const Json& json) {
  if (json.is_null()) return std::nullopt;
  OwnPose own{pose_from_json(json.at("target_from_source")), difference_from_json(json.at("refined_by"))};
  if (const Json& error = json.at("truth_error"); !error.is_null()) own.error = difference_from_json(error);
  return own;
}

void add_fit(const Fit& fit, Json& json) {
  json["overlap"] = fit.overlap;
  json["match_distance"] = fit.match_distance;
  json["rmse"] = json["residuals"] = json["standard_deviations"] = nullptr;
  if (const auto& residuals = fit.residuals) {
    json["rmse"] = residuals->rmse;
    json["residuals"] = {{"p50", residuals->median},
                         {"p90", residuals->p90},
                         {"p99", residuals->p99},
                         {"histogram", residuals->histogram},
                         {"histogram_end", residuals->histogram_end}};
  }
  if (fit.precision)
    json["standard_deviations"] = {{"shift", to_json(fit.precision->shift)},
                                   {"degrees", to_json(fit.precision->degrees)}};
}

Fit fit_from_json(const Json& json) {
  Fit fit{json.at("overlap"), json.at("match_distance"), {}, {}};
  if (const Json& residuals = json.at("residuals"); !residuals.is_null()) {
    fit.residuals = {json.at("rmse"),     residuals.at("p50"),       residuals.at("p90"),
                     residuals.at("p99"), residuals.at("histogram"), residuals.at("histogram_end")};
  }
  if (const Json& deviations = json.at("standard_deviations"); !deviations.is_null()) {
    fit.precision = {vector_from_json(deviations.at("shift")), vector_from_json(deviations.at("degrees"))};
  }
  return fit;
}

void add_judgement(const Judgement& judgement, Json& json) {
  json["verdict"] = judgement.verdict;
  json["reasons"] = json["reason_codes"] = json["rivals"] = Json::array();
  for (const Reason& reason : judgement.reasons) {
    json["reasons"].push_back(reason.text);
    json["reason_codes"].push_back(reason.code);
  }
  for (const Rival& rival : judgement.rivals) {
    json["rivals"].push_back({{"target_from_source", to_json(rival.target_from_source)},
                              {"strength", rival.strength},
                              {"difference", difference_to_json(rival.difference)}});
  }
  json["agreement"] = judgement.agreement;
  json["contradiction"] = or_null(judgement.contradiction);
  json["weakest"] = nullptr;
  if (const auto& weakest = judgement.weakest) {
    json["weakest"] = {{"hold", weakest->hold},
                       {"loose", judgement.is_loose},
                       {"motion", weakest->is_turn ? "turn" : "slide"},
                       {"direction", to_json(weakest->direction)},
                       {"centre", to_json(weakest->centre)}};
  }
}

Judgement judgement_from_json(const Json& json) {
  Judgement judgement;
  judgement.verdict = json.at("verdict");
  for (size_t i = 0; i < json.at("reasons").size(); ++i)
    judgement.reasons.push_back({json.at("reason_codes").at(i), json.at("reasons").at(i)});
  for (const Json& rival : json.at("rivals")) {
    judgement.rivals.push_back({pose_from_json(rival.at("target_from_source")), rival.at("strength"),
                                difference_from_json(rival.at("difference"))});
  }
  judgement.agreement = json.at("agreement");
  judgement.contradiction = number_from_json(json.at("contradiction"));
  if (const Json& weakest = json.at("weakest"); !weakest.is_null()) {
    judgement.is_loose = weakest.at("loose");
    judgement.weakest = {weakest.at("hold"), weakest.at("motion") == "turn",
                         vector_from_json(weakest.at("direction")), vector_from_json(weakest.at("centre"))};
  }
  return judgement;
}

void read_drawings(const Json& json, PairResult& result) {
  result.source_origin = vector_from_json(json.at("source_origin"));
  result.target_origin = vector_from_json(json.at("target_origin"));
  result.contradictions = layer_from_json(json.at("contradictions"));
  for (const Json& layer : json.at("layers")) result.explanation.layers.push_back(layer_from_json(layer));
  for (const Json& plot : json.at("plots")) {
    Plot& added = result.explanation.plots.emplace_back(
        Plot{plot.at("title"), plot.at("x_label"), plot.at("y_label"), {}});
    for (const Json& series : plot.at("series")) {
      added.series.push_back({series.at("name"), series.at("scatter"), numbers_from_json(series.at("x")),
                              numbers_from_json(series.at("y"))});
    }
  }
}

/// Scales every matrix of a result's JSON, on its way between the engine's coordinates and the files'
/// numbers.
void rescale_matrices(Json& json, const Eigen::Vector3d& source_scale, const Eigen::Vector3d& target_scale) {
  std::vector<Json*> matrices = {&json.at("target_from_source"), &json.at("start")};
  for (Json& rival : json.at("rivals")) matrices.push_back(&rival.at("target_from_source"));
  if (!json.value("own_pose", Json()).is_null())
    matrices.push_back(&json.at("own_pose").at("target_from_source"));
  for (Json* matrix : matrices) {
    if (!matrix->is_null())
      *matrix = to_json(Pose(between_numbers(pose_from_json(*matrix), source_scale, target_scale).matrix()));
  }
}

}  // namespace

Json result_to_json(const PairResult& result) {
  Json json = {
      {"verdict", nullptr}, {"reasons", nullptr}, {"target_from_source", or_null(result.target_from_source)}};
  add_fit(result.fit, json);
  json["accuracy_95"] = nullptr;
  if (const auto& accuracy = result.accuracy) {
    json["accuracy_95"] = {{"distance", accuracy->distance},
                           {"degrees", accuracy->degrees},
                           {"at", accuracy->is_at_scanner ? "scanner" : "centre"},
                           {"distance_at_range", accuracy->distance_at_range},
                           {"range", accuracy->range}};
  }
  json["scale"] = result.scale;
  const StageSeconds& seconds = result.seconds;
  json["seconds"] = seconds.total();
  json["stage_seconds"] = {{"prepare", seconds.prepare},
                           {"propose", seconds.propose},
                           {"refine", seconds.refine},
                           {"judge", seconds.judge}};
  add_judgement(result.judgement, json);
  json["start"] = to_json(result.start);
  json["moved"] = difference_to_json(result.moved);
  json["truth_error"] = nullptr;
  if (result.error) {
    json["truth_error"] = difference_to_json(*result.error);
    json["truth_error"]["summed_euler_degrees"] = or_null(result.euler_error_degrees);
  }
  json["own_pose"] = own_pose_to_json(result.own);
  json["resolution"] = result.resolution;
  json["metres_per_unit"] = or_null(result.metres_per_unit);
  json["notes"] = result.explanation.notes;
  json["figures"] = Json::object();
  for (const Figure& figure : result.explanation.figures) {
    json["figures"][figure.key] = {{"label", figure.label}, {"values", figure.values}, {"unit", figure.unit}};
  }
  if (result.source_scale.isOnes(0) && result.target_scale.isOnes(0)) return json;
  json["scales"] = {{"source", to_json(result.source_scale)}, {"target", to_json(result.target_scale)}};
  rescale_matrices(json, result.source_scale, result.target_scale);
  return json;
}

Json drawings_to_json(const PairResult& result) {
  Json json = {{"source_origin", to_json(result.source_origin)},
               {"target_origin", to_json(result.target_origin)},
               {"contradictions", layer_to_json(result.contradictions)},
               {"layers", Json::array()},
               {"plots", Json::array()}};
  for (const Layer& layer : result.explanation.layers) json["layers"].push_back(layer_to_json(layer));
  for (const Plot& plot : result.explanation.plots) {
    Json all = Json::array();
    for (const Plot::Series& series : plot.series)
      all.push_back(
          {{"name", series.name}, {"scatter", series.is_scatter}, {"x", series.x}, {"y", series.y}});
    json["plots"].push_back(
        {{"title", plot.title}, {"x_label", plot.x_label}, {"y_label", plot.y_label}, {"series", all}});
  }
  return json;
}

PairResult result_from_json(const Json& stored, const Json& drawings) {
  PairResult result;
  Json json = stored;
  if (json.contains("scales")) {
    result.source_scale = vector_from_json(json.at("scales").at("source"));
    result.target_scale = vector_from_json(json.at("scales").at("target"));
    rescale_matrices(json, result.source_scale.cwiseInverse(), result.target_scale.cwiseInverse());
  }
  if (const Json& pose = json.at("target_from_source"); !pose.is_null())
    result.target_from_source = pose_from_json(pose);
  result.start = pose_from_json(json.at("start"));
  result.judgement = judgement_from_json(json);
  result.fit = fit_from_json(json);
  // Results of release 0.1 have none of these three.
  if (const Json accuracy = json.value("accuracy_95", Json()); !accuracy.is_null())
    result.accuracy = {accuracy.at("distance"), accuracy.at("degrees"), accuracy.at("at") == "scanner",
                       accuracy.at("distance_at_range"), accuracy.at("range")};
  result.scale = json.value("scale", 1.0);
  result.own = own_pose_from_json(json.value("own_pose", Json()));
  result.moved = difference_from_json(json.at("moved"));
  if (const Json& error = json.at("truth_error"); !error.is_null()) {
    result.error = difference_from_json(error);
    result.euler_error_degrees = number_from_json(error.at("summed_euler_degrees"));
  }
  result.resolution = json.at("resolution");
  result.metres_per_unit = number_from_json(json.at("metres_per_unit"));
  const Json& seconds = json.at("stage_seconds");
  result.seconds = {seconds.at("prepare"), seconds.at("propose"), seconds.at("refine"), seconds.at("judge")};
  result.explanation.notes = json.at("notes");
  for (const auto& [key, figure] : json.at("figures").items()) {
    result.explanation.figures.push_back(
        {key, figure.at("label"), numbers_from_json(figure.at("values")), figure.at("unit")});
  }
  if (!drawings.is_null()) read_drawings(drawings, result);
  return result;
}

}  // namespace backsight
