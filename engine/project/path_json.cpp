#include "engine/project/path_json.hpp"

namespace backsight {

void put_path(const std::string& key, const std::filesystem::path& path, Json& json) {
  const std::string& name = path.native();
  json[key] = name;
  if (Json::parse(json_text(name)) != name)
    json[key + "_bytes"] = std::vector<uint8_t>(name.begin(), name.end());
}

std::filesystem::path path_at(const Json& json, const std::string& key) {
  if (!json.contains(key + "_bytes")) return json.at(key).get<std::string>();
  const auto bytes = json.at(key + "_bytes").get<std::vector<uint8_t>>();
  return std::string(bytes.begin(), bytes.end());
}

}  // namespace backsight
