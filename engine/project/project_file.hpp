#pragma once

#include "engine/project/project.hpp"

namespace backsight {

inline constexpr const char* kProjectEnding = ".backsight";
inline constexpr int kProjectVersion = 4;

inline bool is_project_file(const std::filesystem::path& file) {
  return file.extension() == kProjectEnding;
}

/// The file that a project was read from or last saved to, as it was then.
struct ProjectOrigin {
  /// Empty for a project that has none.
  std::filesystem::path file{};
  uint64_t digest = 0;
};

/// Scans are named by their paths from the project's folder, so that the folder can move as a whole. Writes
/// nothing that would not open again. It replaces whatever is there: a user's file goes through a
/// `WritePlan`.
void save_project(const Project& project, const std::filesystem::path& file);

/// Without reading the scans. Refuses a file from a newer version.
Project read_project(const std::filesystem::path& file);
Project read_project(const std::filesystem::path& file, ProjectOrigin& origin);

/// Whether it is a project of a format that this release cannot read.
bool is_newer_project(const std::filesystem::path& file);

}  // namespace backsight
