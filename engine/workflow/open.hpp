#pragma once

#include "engine/io/formats/text_layout.hpp"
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
  bool lacks_codec = false;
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

/// Reads the scans' points. A scan that cannot be read stays in the project, with its results; the messages
/// returned say which, and why.
std::vector<std::string> load_project_scans(Project& project, const Progress& progress = {});

/// Reads and prepares for drawing every scan of a file.
std::vector<LoadedScanPtr> load_for_project(const std::filesystem::path& file, const Progress& progress = {});

/// One scan of each file, side by side, as source and target in one unit.
std::pair<ScanPtr, ScanPtr> open_pair(const FileToLoad& source, const FileToLoad& target,
                                      const Progress& progress = {});

struct UnreadFile {
  std::filesystem::path file;
  /// It names the file.
  std::string error;
};

struct OpenedStations {
  std::vector<UnreadFile> unread;
  /// All that the user should hear of.
  std::vector<std::string> warnings;
};

/// Reads the project's own scans, and adds those of `files` that it lacks, without previews to draw.
OpenedStations open_stations(const std::vector<FileToLoad>& files, Project& project,
                             const Progress& progress = {});

}  // namespace backsight
