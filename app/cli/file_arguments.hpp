#pragma once

#include "app/cli/command.hpp"
#include "engine/inspect/region.hpp"
#include "engine/workflow/export.hpp"

namespace backsight {

/// `--unit`, `--columns` and `--topic`, each for all files or as FILE=VALUE for one.
class ReadArguments {
 public:
  void declare(Arguments& arguments);
  /// Throws a `UsageError` for a bad value, or for a FILE that is not among `files`.
  void check(const std::vector<std::filesystem::path>& files) const;
  ReadHints hints_for(const std::filesystem::path& file) const;
  /// `number` counts its scans from one.
  FileToLoad file_to_load(const std::filesystem::path& file, std::optional<int> number = {}) const;

 private:
  std::vector<std::string> units_;
  std::vector<std::string> columns_;
  std::vector<std::string> topics_;
};

/// SOURCE and TARGET, and how to read them.
class PairArguments {
 public:
  void declare(Arguments& arguments);
  /// Source and target, in one unit.
  std::pair<ScanPtr, ScanPtr> load(const Progress& progress) const;

  std::array<std::string, 2> files;

 private:
  std::array<std::optional<int>, 2> numbers_;
  ReadArguments reading_;
};

/// From "X0,X1,Y0,Y1,Z0,Z1", in which an empty number is an open side.
Section parse_box(const std::string& text);

/// The options of every command that writes clouds.
class ExportArguments {
 public:
  void declare(Arguments& arguments);
  ExportOptions options() const;
  bool is_dry_run() const { return is_dry_run_; }
  /// Says on standard error what cannot be kept, then writes, and answers for it.
  Json run(ExportRequest request, const Progress& progress) const;
  /// `points`, `files`, `warnings` and `written`.
  Json answer_for(const WrittenCloud& cloud) const;

 private:
  ExportOptions options_;
  std::string las_version_;
  bool is_dry_run_ = false;
};

}  // namespace backsight
