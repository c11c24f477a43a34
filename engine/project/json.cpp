#include "engine/project/json.hpp"

#include <fmt/format.h>

#include "engine/core/error.hpp"
#include "engine/io/input_file.hpp"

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

std::optional<Pose> optional_pose(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(pose_from_json(json));
}

std::optional<double> number_from_json(const Json& json) {
  if (json.is_null()) return std::nullopt;
  return json.get<double>();
}

void add_digest(const char* key, uint64_t digest, Json& json) {
  if (digest != 0) json[key] = fmt::format("{:016x}", digest);
}

uint64_t digest_at(const Json& json, const char* key) {
  return std::strtoull(json.value(key, "0").c_str(), nullptr, 16);
}

std::string json_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

Json read_versioned_json(const std::filesystem::path& file, const std::string& format,
                         const std::string& kind, int newest) {
  constexpr size_t kLargest = size_t{1} << 30U;
  constexpr int kDeepest = 32;
  const auto limit_depth = [&](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
    if (depth > kDeepest) throw InputError(file, "not a Backsight " + kind + ": it is nested too deeply");
    return true;
  };
  Json json;
  try {
    json = Json::parse(read_text(file, kLargest), limit_depth);
  } catch (const Json::exception& error) {
    throw InputError(file, "not a Backsight " + kind + ", or a damaged one: " + cause_of(error));
  }
  if (!json.is_object() || json["format"] != format || !json["version"].is_number_unsigned())
    throw InputError(file, "not a Backsight " + kind);
  if (json["version"] > newest) {
    throw InputError(file, "this " + kind + " was saved by a newer Backsight (format " +
                               json["version"].dump() + "); update to open it");
  }
  return json;
}

std::string cause_of(const Json::exception& error) {
  const std::string message = error.what();
  return message.substr(message.find(' ') + 1, 200);
}

}  // namespace backsight
