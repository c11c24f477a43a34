#pragma once

#include "engine/io/text_layout.hpp"
#include "engine/project/project.hpp"

namespace backsight {

using LoadedScanPtr = std::shared_ptr<const LoadedScan>;

struct FileToLoad {
  std::filesystem::path path;
  ReadHints hints{};
  /// Only this scan of it.
  std::optional<size_t> index{};
};

struct LoadedFile {
  FileToLoad file;
  std::vector<LoadedScanPtr> scans{};
  /// Why there are none.
  std::string problem{};
  /// Set if that is because the user has to name the columns.
  std::optional<TextLayout> unclear{};
};

struct LoadingContext {
  /// The project's, and how many other scans it has.
  std::optional<double> metres_per_unit{};
  size_t other_scans = 0;
  /// False spares the time and memory of a full preview.
  bool will_be_drawn = true;
};

/// Reads files side by side, and hands each over as soon as it and those before it are done: one at a time,
/// but from any thread. One bad file does not keep the others out.
void load_files(const std::vector<FileToLoad>& files, LoadingContext context,
                const std::function<void(LoadedFile)>& take, const Progress& progress);

/// What has to be read for a project's scans that are not there yet.
std::vector<FileToLoad> files_to_load(const Project& project);

/// Gives the project's scans their points. Returns what the user should hear of it.
std::vector<std::string> attach_file(const LoadedFile& loaded, Project& project);

/// Points a missing scan to `file`, and so any other missing scan that lies in the same folder.
void relocate_scans(Id scan, const std::filesystem::path& file, Project& project);

}  // namespace backsight
