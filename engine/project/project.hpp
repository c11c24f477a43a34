#pragma once

#include "engine/method/parameters.hpp"
#include "engine/pipeline/pair_result.hpp"
#include "engine/project/preview.hpp"
#include "engine/project/tolerance.hpp"

namespace backsight {

/// The user's own judgement, made by eye. It outranks the verdict.
enum class Mark : uint8_t { kNone, kSuccess, kFailure };

/// Scans and results share one series of ids, in which zero is none.
using Id = int;

struct LoadedScan {
  ScanPtr scan;
  Preview preview;
};

struct ProjectScan {
  Id id = 0;
  std::string name;
  std::filesystem::path file;
  size_t index = 0;
  /// The file's size when it was added, to notice another file in its place.
  uint64_t bytes = 0;
  /// Null while the file is not read, or cannot be.
  std::shared_ptr<const LoadedScan> loaded;
};

/// What is known of an ordered pair before registering it. Poses are `target_from_source`.
struct ProjectPair {
  Id source = 0;
  Id target = 0;
  std::optional<Pose> start{};
  std::optional<Pose> truth{};
};

struct ProjectResult {
  Id id = 0;
  Id source = 0;
  Id target = 0;
  std::string method;
  Settings settings;
  std::shared_ptr<const PairResult> result;
  Mark mark = Mark::kNone;

  /// By the mark if there is one, else by the verdict.
  bool counts_as_success() const {
    return mark == Mark::kNone ? result->judgement.verdict == Verdict::kAligned : mark == Mark::kSuccess;
  }
};

/// The document. It is cheap to copy, since points and results are shared, so undo keeps whole copies.
struct Project {
  std::vector<ProjectScan> scans;
  std::vector<ProjectPair> pairs;
  std::vector<ProjectResult> results;
  Id source = 0;
  Id target = 0;
  Id shown_result = 0;
  std::string method = "auto";
  std::map<std::string, Settings> settings_by_method;
  Tolerance tolerance;
  /// The parameter that a comparison's plots run along; empty for none.
  std::string swept_key;
  Id next_id = 1;

  /// Null for an unknown id.
  const ProjectScan* scan(Id id) const;
  const ProjectResult* result(Id id) const;
  /// Null unless the scan's points are there.
  std::shared_ptr<const LoadedScan> loaded(Id id) const;
  /// What is known of the pair, also from the pair turned round.
  ProjectPair pair(Id source_id, Id target_id) const;
  Settings settings() const;

  /// The same scan of the same file replaces its entry. The first two become source and target.
  Id add_scan(const std::shared_ptr<const LoadedScan>& loaded_scan);
  /// A file that could not be read, so that its rows can say so.
  Id add_missing_scan(const std::filesystem::path& file);
  /// Its pairs and results go with it.
  void remove_scan(Id id);
  /// Choosing one of the two for the other role swaps them.
  void choose_source(Id id);
  void choose_target(Id id);
  void set_pair(const ProjectPair& pair);

  Id add_result(ProjectResult added);
  void remove_result(Id id);
  /// Also makes its scans the source and target.
  void show_result(Id id);
  void set_mark(Id id, Mark mark);

 private:
  void show_latest_result();
};

/// Reads and prepares for drawing every scan of a file.
std::vector<std::shared_ptr<const LoadedScan>> load_for_project(const std::filesystem::path& file,
                                                                const Progress& progress = {});

}  // namespace backsight
