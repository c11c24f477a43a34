#pragma once

#include <functional>
#include <optional>

#include "engine/core/progress.hpp"
#include "engine/project/json.hpp"
#include "engine/workflow/write_plan.hpp"

namespace CLI {  // NOLINT(readability-identifier-naming): CLI11's own
class App;
}

namespace backsight {

class PluginRegistry;

enum class ExitStatus : uint8_t {
  kDone = 0,
  kBadInput = 1,
  kBadUsage = 2,
  kDoubtful = 3,
  kFailed = 4,
  kInterrupted = 130
};

ExitStatus status_of(Verdict verdict);

/// The same answer for programs and for people.
struct Answer {
  Json json;
  std::string text;
  ExitStatus status = ExitStatus::kDone;
};

/// A line on standard error.
void tell(const std::string& message);

/// Lists a backup under `backups` in an answer.
void list_backup(const WritePlan::Backup& backup, Json& answer);
/// Tells of each backup, and lists it.
WritePlan::OnBackup report_backups_in(Json& answer);

/// Declares a command's arguments. It keeps CLI11, which is slow to compile, in one file.
class Arguments {
 public:
  explicit Arguments(CLI::App& command) : command_(command) {}

  /// A name without dashes is positional, and required.
  void add(const std::string& name, const std::string& value_name, std::string& value,
           const std::string& help);
  void add(const std::string& name, const std::string& value_name, std::vector<std::string>& values,
           const std::string& help);
  void add(const std::string& name, std::optional<int>& value, int least, int most, const std::string& help);
  void add(const std::string& name, std::optional<double>& value, double least, double most,
           const std::string& help);
  void add_flag(const std::string& name, bool& value, const std::string& help);

 private:
  CLI::App& command_;
};

class Command {
 public:
  virtual ~Command() = default;
  virtual std::string name() const = 0;
  virtual std::string summary() const = 0;
  virtual void declare(Arguments& arguments) = 0;
  virtual Answer run(const Progress& progress) const = 0;
};

std::unique_ptr<Command> make_register_command();
std::unique_ptr<Command> make_stations_command();
std::unique_ptr<Command> make_odometry_command();
std::unique_ptr<Command> make_images_command();
std::unique_ptr<Command> make_keypoints_command();
std::unique_ptr<Command> make_inspect_command();
std::unique_ptr<Command> make_compare_command();
std::unique_ptr<Command> make_make_pairs_command();
std::unique_ptr<Command> make_presets_command();
std::unique_ptr<Command> make_info_command();
std::unique_ptr<Command> make_convert_command();
std::unique_ptr<Command> make_methods_command();
std::unique_ptr<Command> make_set_up_laz_command();
std::unique_ptr<Command> make_simulate_command();
std::unique_ptr<Command> make_targets_command();

/// Found on first use; plugins that were skipped are reported on standard error.
const PluginRegistry& installed_plugins();

}  // namespace backsight
