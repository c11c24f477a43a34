#pragma once

#include <filesystem>

#include "engine/method/parameters.hpp"

namespace backsight {

inline constexpr const char* kOutsideMethodEnding = ".method";
inline constexpr const char* kTimeLimitKey = "time_limit";

/// What a few lines of YAML say of another program, to make it a pair method.
struct OutsideDescription {
  /// The file's name without its ending.
  std::string id;
  std::string title;
  std::string summary;
  /// The program and its arguments, which may hold {placeholders}.
  std::vector<std::string> command;
  /// Where the file really lies. The command starts there.
  std::filesystem::path folder;
  /// Its own, and last the time limit. None takes free text or a file, so no project can choose what runs.
  std::vector<Parameter> parameters;

  bool mentions(const std::string& placeholder) const;
  /// The command with a value for each placeholder. Values are never looked into.
  std::vector<std::string> filled(const Settings& values) const;
};

/// Runs nothing. Throws an `InputError` that names the file and the cause.
OutsideDescription read_outside_description(const std::filesystem::path& file);

}  // namespace backsight
