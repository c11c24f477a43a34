#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>

#include "engine/geometry/pose.hpp"

namespace backsight {

using Json = nlohmann::ordered_json;

Json to_json(const Eigen::Vector3d& vector);
/// Four rows of four.
Json to_json(const Pose& pose);

template <class Value>
Json or_null(const std::optional<Value>& value) {
  if (!value) return nullptr;
  if constexpr (std::is_arithmetic_v<Value>) {
    return *value;
  } else {
    return to_json(*value);
  }
}

// These throw `Json::exception` for a value of another shape.
Eigen::Vector3d vector_from_json(const Json& json);
Pose pose_from_json(const Json& json);
std::optional<Pose> optional_pose(const Json& json);
std::optional<double> number_from_json(const Json& json);

/// As text, since many readers of JSON round a number of 64 bits. Zero is left out, and absent is zero.
void add_digest(const char* key, uint64_t digest, Json& json);
uint64_t digest_at(const Json& json, const char* key);

/// File names need not be UTF-8; bytes that are not become U+FFFD instead of an exception.
std::string json_text(const Json& json, int indent = -1);

/// Reads one of our own files, and refuses another `format` or a version above `newest`. `kind` names it for
/// people.
Json read_versioned_json(const std::filesystem::path& file, const std::string& format,
                         const std::string& kind, int newest);

/// The library's message without its code.
std::string cause_of(const Json::exception& error);

}  // namespace backsight
