#pragma once

#include "engine/project/json.hpp"

namespace backsight {

/// Sets `key` to a path. JSON holds only UTF-8, so a path that is none also goes under "KEY_bytes" as
/// numbers.
void put_path(const std::string& key, const std::filesystem::path& path, Json& json);

/// Throws `Json::exception` if the key is missing or of another shape.
std::filesystem::path path_at(const Json& json, const std::string& key);

}  // namespace backsight
