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
  /// Files that were left out, and rows of the tables that matched nothing.
  std::vector<std::string> warnings() const;
  /// All of the result, with the keys of `backsight-cli stations --json` that describe the set.
  std::string json() const;
  /// As the command line prints it.
  std::string text() const;

  /// A .backsight project, for the window.
  void save_project(const std::filesystem::path& file) const;
  /// As .pdf or .html.
  void write_report(const std::filesystem::path& file) const;
  /// At full resolution, in the format of the file's ending. Further groups go to files beside it. Returns
  /// what the format could not keep.
  std::vector<std::string> write_clouds(const std::filesystem::path& file, const Monitor& monitor = {}) const;

  struct Inside;
  explicit Site(std::shared_ptr<const Inside> inside) : inside_(std::move(inside)) {}

 private:
  std::shared_ptr<const Inside> inside_;
};

/// Registers and adjusts all scans of some files and folders.
Site register_stations(const std::vector<std::filesystem::path>& paths, const SiteOptions& options = {});

}  // namespace backsight::api
