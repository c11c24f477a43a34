#pragma once

#include "engine/project/project.hpp"

namespace backsight {

inline constexpr const char* kProjectEnding = ".backsight";
inline constexpr int kProjectVersion = 3;

/// Scans are named by their paths from the project's folder, so that the folder can move as a whole.
void save_project(const Project& project, const std::filesystem::path& file);

/// Without reading the scans. Refuses a file from a newer version.
Project read_project(const std::filesystem::path& file);

}  // namespace backsight
