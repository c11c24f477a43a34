#pragma once
#include "engine/compare/entrant.hpp"
#include "engine/workflow/plugins/module_file.hpp"

#include <filesystem>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

namespace backsight {

class Method;
class PairMethod;
class Sampler;
struct OdometryRequest;

/// The methods found in some folders. Listing reads metadata only; a module loads when it is first used.
class PluginRegistry {
 public:
  /// Those named in BACKSIGHT_PLUGIN_PATH, then the one that belongs to this program, then the user's.
  /// Never the current folder or a project's: a description there could run anything.
  static std::vector<std::filesystem::path> default_folders();

  explicit PluginRegistry(const std::vector<std::filesystem::path>& folders = default_folders());

  /// `auto` first, then by id.
  std::vector<PluginEntry> entries() const;
  /// A message for each file that was skipped.
  const std::vector<std::string>& problems() const { return problems_; }
  /// The id itself for a method that is not installed.
  std::string title_of(const std::string& id) const;

  /// Absent for a method that is not installed.
  std::optional<PluginEntry> find(const std::string& id) const;

  /// Links the description of an outside method into the user's folder, in place of any with its id.
  PluginEntry install(const std::filesystem::path& description);
  /// Removes that link. Runs that have begun go on.
  void remove(const std::string& id);

  /// Throw `UsageError` for an unknown id, and `InputError` for a module that does not load. Safe from any
  /// thread. A pair method may be given with a sampler, as "icp+image-keypoints".
  const Method& method(const std::string& id) const;
  const PairMethod& pair_method(const std::string& id) const;
  const Sampler& sampler(const std::string& id) const;
  /// For any method that can follow a sequence, with or without a sampler. The settings are checked.
  OdometryRequest odometry_request(const std::string& id, const Settings& settings) const;

  bool has_parameter(const std::string& id, const std::string& key) const;
  /// The entrants of a comparison, with the sweep spread out and all settings checked. A module that does not
  /// load stays in, to fail in its own rows.
  std::vector<Entrant> line_up(const std::vector<Entrant>& entrants, const Sweep& sweep) const;

 private:
  void add(const std::filesystem::path& file);
  const Method& load(const std::string& id) const;
  void forget(const std::string& id);

  std::vector<PluginEntry> entries_;
  std::vector<std::string> problems_;
  mutable std::mutex mutex_;
  mutable std::map<std::string, const Method*> loaded_;
  /// Methods that no module owns: outside ones, and those with a sampler or behind the stable interface. They
  /// stay for good, since a run may hold one.
  mutable std::vector<std::shared_ptr<const Method>> owned_;
};

/// Those of the default folders, found on first use.
const PluginRegistry& default_plugins();

}  // namespace backsight
