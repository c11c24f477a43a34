#include "engine/project/join_json.hpp"

namespace backsight {

Json weighing_to_json(const Weighing& weighing) {
  return {{"total", weighing.total()},           {"surface", weighing.surface},
          {"empty_space", weighing.empty_space}, {"moved", weighing.moved},
          {"priors", weighing.priors},           {"order", weighing.order},
          {"same_spot", weighing.same_spot},     {"things_moved", weighing.things}};
}

Json joins_to_json(const std::vector<OpenJoin>& joins) {
  Json json = Json::array();
  for (const OpenJoin& join : joins) {
    Json choices = Json::array();
    for (const OpenJoin::Choice& choice : join.choices)
      choices.push_back({{"source_index", choice.source},
                         {"target_index", choice.target},
                         {"target_from_source", to_json(choice.target_from_source)},
                         {"weighing", weighing_to_json(choice.weighing)},
                         {"taken", choice.is_taken}});
    json.push_back({{"stations", join.stations},
                    {"reason_code", join.reason.code},
                    {"reason", join.reason.text},
                    {"placements", choices}});
  }
  return json;
}

std::vector<OpenJoin> joins_from_json(const Json& json) {
  std::vector<OpenJoin> joins;
  for (const Json& join : json) {
    joins.push_back({join.at("stations"), {join.at("reason_code"), join.at("reason")}, {}});
    for (const Json& choice : join.at("placements")) {
      const Json& points = choice.at("weighing");
      joins.back().choices.push_back(
          {choice.at("source_index"),
           choice.at("target_index"),
           pose_from_json(choice.at("target_from_source")),
           {points.at("surface"), points.at("empty_space"), points.at("moved"), points.at("priors"),
            points.at("order"), points.at("same_spot"), points.at("things_moved")},
           choice.at("taken")});
    }
  }
  return joins;
}

}  // namespace backsight
