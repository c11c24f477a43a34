#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "backsight/types.hpp"

namespace backsight::api {

struct SiteOptions {
  std::string method = "auto";
  Settings settings{};
  /// Tables as `backsight-cli stations` takes them; empty for none.
  std::filesystem::path priors{};
  std::filesystem::path control{};
  Monitor monitor{};
  // The rest are as the flags of their names. Lengths are in metres.
  std::filesystem::path picks{};
  std::string crs{};
  std::optional<double> prior_radius{};
  std::optional<double> tolerance{};
  /// "check" or "refine", for stations that come with poses.
  std::string placed{};
  bool uses_targets = true;
  bool keep_level = false;
  bool chain = false;
  std::filesystem::path levelling{};
  std::string control_columns{};
  std::string control_x{};
  std::string control_unit{};
  std::string control_crs{};
  std::filesystem::path geoid{};
  /// In plan, and in height.
  std::optional<std::array<double, 2>> control_sigma{};
  bool swap_control = false;
  /// Stations, by their names or their files'.
  std::vector<std::string> lock{};
  std::vector<std::string> unlock{};
  std::string datum{};
  bool new_frame = false;
  /// Unsure joins of a project, each with its placement. Both count from one.
  std::map<size_t, size_t> take{};
  /// By their two stations: links to add or redo, with a method or none; and "success", "failure" or
  /// "disabled".
  std::map<std::pair<std::string, std::string>, std::string> link{};
  std::map<std::pair<std::string, std::string>, std::string> mark{};
  bool uses_cache = true;
  /// Empty for the user's own.
  std::filesystem::path cache{};
};

struct Station {
  std::string name;
  std::filesystem::path file;
  /// Zero is the main one. Poses of different groups say nothing about each other.
  int group = 0;
  Verdict verdict = Verdict::kFailed;
  std::vector<Reason> reasons;
  Matrix world_from_scan = kIdentity;
};

/// A registered station set. Copies share it.
class Site {
 public:
  /// The worst of the stations'; doubtful at best if a file was left out.
  Verdict verdict() const;
  std::vector<Station> stations() const;
  /// Files that were left out or have changed, and rows of the tables that matched nothing.
  std::vector<std::string> warnings() const;
  /// All of the result, with the keys of `backsight-cli stations --json` that describe the set.
  std::string json() const;
  /// As the command line prints it.
  std::string text() const;

  // None of these replaces an input of the job. Another file in their way that is no old output of
  // Backsight's is kept as NAME.bak, which the sentences that they return say.

  /// A .backsight project, for the window. The one that it came from is saved over only if that has not
  /// changed.
  std::vector<std::string> save_project(const std::filesystem::path& file) const;
  /// As .pdf or .html, or its tables as .csv. Also returns warnings, as of characters that no font has.
  std::vector<std::string> write_report(const std::filesystem::path& file) const;
  /// At full resolution, in the format of the file's ending. Further groups go to files beside it. Also
  /// returns what the format could not keep.
  std::vector<std::string> write_clouds(const std::filesystem::path& file, const Monitor& monitor = {}) const;

  struct Inside;
  explicit Site(std::shared_ptr<const Inside> inside) : inside_(std::move(inside)) {}

 private:
  std::shared_ptr<const Inside> inside_;
};

/// Registers and adjusts all scans of some files and folders. One may be a project to go on from, which keeps
/// its frame, and whatever `options` leave at their defaults.
Site register_stations(const std::vector<std::filesystem::path>& paths, const SiteOptions& options = {});

}  // namespace backsight::api
