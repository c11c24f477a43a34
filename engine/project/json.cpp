#include "engine/project/json.hpp"

namespace backsight {

Json to_json(const Eigen::Vector3d& vector) {
  return {vector.x(), vector.y(), vector.z()};
}

Json to_json(const Pose& pose) {
  Json rows = Json::array();
  for (int row = 0; row < 4; ++row) rows.push_back({pose(row, 0), pose(row, 1), pose(row, 2), pose(row, 3)});
  return rows;
}

Eigen::Vector3d vector_from_json(const Json& json) {
  return {json.at(0).get<double>(), json.at(1).get<double>(), json.at(2).get<double>()};
}

Pose pose_from_json(const Json& json) {
  Pose pose = Pose::Identity();
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 4; ++column) pose(row, column) = json.at(row).at(column).get<double>();
  }
  return pose;
}

std::optional<double> number_from_json(const Json& json) {
  if (json.is_null()) return std::nullopt;
  return json.get<double>();
}

std::string json_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace backsight
