#pragma once

#include <functional>
#include <set>

#include "engine/project/project_file.hpp"

namespace backsight {

/// Says one thing to the user.
using Tell = std::function<void(const std::string&)>;

/// What decides whether a file that is in an output's way is simply replaced.
enum class OutputKind : uint8_t {
  kResult,         ///< It replaces an earlier result that nobody has changed.
  kSimulatedScan,  ///< It replaces its like. To every other output it is a raw scan.
  kSimulatedTable  ///< It has the name of a job's own tables, and so replaces nothing.
};

/// Everything that a run reads and writes. Each call throws at once if an output could not be written, would
/// replace an input or a project of a newer version, or shares its name with another. Any other file in the
/// way that is not an old output is kept as NAME.bak.
class WritePlan {
 public:
  struct Backup {
    std::filesystem::path file;
    std::filesystem::path copy;

    std::string text() const;
  };
  using OnBackup = std::function<void(const Backup&)>;

  WritePlan() = default;
  /// Protects the project's own file, its scans, tables, logo and recording.
  explicit WritePlan(const Project& project, ProjectOrigin origin = {});

  // Empty paths are passed over. Inputs come first.
  WritePlan& protect(const std::vector<std::filesystem::path>& inputs);
  WritePlan& add(const std::vector<std::filesystem::path>& outputs, OutputKind kind = OutputKind::kResult);
  /// Names that the run may turn out to need.
  WritePlan& reserve(const std::vector<std::filesystem::path>& outputs);
  /// This alone may replace the project's own file, and only if that has not changed since it was read. `job`
  /// is the name of the work that has made it: only the same work on the same inputs replaces it without a
  /// backup. It is empty for work by hand.
  WritePlan& add_project(const std::filesystem::path& file, const std::string& job);

  /// Calls `write`, which must write no other files, and may leave some of the plan's unwritten.
  void carry_out(const std::function<void()>& write, const OnBackup& on_backup) const;
  /// Saves to each file of `add_project`. Returns the project's origin from now on.
  ProjectOrigin save(const Project& project, const OnBackup& on_backup) const;

 private:
  struct Output {
    std::filesystem::path file;
    /// For its record. Empty if it replaces nothing.
    std::string kind;
  };

  void claim(const std::filesystem::path& file, bool is_project);
  bool is_origin(const std::filesystem::path& file) const;
  void check_project_in_the_way(const std::filesystem::path& file) const;
  void replace(const std::vector<Output>& outputs, const std::function<void()>& write,
               const OnBackup& on_backup) const;

  ProjectOrigin origin_;
  bool backs_origin_up_ = false;
  /// With links resolved.
  std::set<std::filesystem::path> inputs_;
  std::set<std::filesystem::path> names_;
  std::vector<Output> outputs_;
  std::vector<Output> projects_;
};

}  // namespace backsight
