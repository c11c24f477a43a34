#include "engine/workflow/plugins/plugin_registry.hpp"

#include <cstdlib>
#include <set>

#include "engine/core/installation.hpp"
#include "engine/core/text.hpp"
#include "engine/method/method.hpp"
#include "engine/odometry/odometry_run.hpp"
#include "engine/workflow/plugins/stable_method.hpp"

namespace backsight {

std::vector<std::filesystem::path> PluginRegistry::default_folders() {
  std::vector<std::filesystem::path> folders;
  const char* const listed = std::getenv("BACKSIGHT_PLUGIN_PATH");
  for (std::string_view rest = listed != nullptr ? listed : ""; !rest.empty();) {
    const std::string_view folder = rest.substr(0, rest.find(':'));
    if (!folder.empty()) folders.emplace_back(folder);
    rest.remove_prefix(std::min(rest.size(), folder.size() + 1));
  }
  folders.push_back(library_folder() / "plugins");
  const std::filesystem::path users = home_folder() / ".local/lib/backsight/plugins";
  if (users != folders.back()) folders.push_back(users);
  return folders;
}

PluginRegistry::PluginRegistry(const std::vector<std::filesystem::path>& folders) {
  for (const std::filesystem::path& folder : folders) {
    std::error_code ignored;
    const std::set<std::filesystem::path> files(std::filesystem::directory_iterator(folder, ignored), {});
    for (const std::filesystem::path& file : files) {
      if (file.extension() == ".so") add(std::filesystem::absolute(file));
    }
  }
  std::sort(entries_.begin(), entries_.end(), [](const PluginEntry& a, const PluginEntry& b) {
    return std::pair(a.id != "auto", a.id) < std::pair(b.id != "auto", b.id);
  });
}

void PluginRegistry::add(const std::filesystem::path& file) {
  try {
    const PluginEntry entry = read_module_entry(file);
    if (find(entry.id) != nullptr) throw InputError(file, "skipped: another plugin has the id " + entry.id);
    entries_.push_back(entry);
  } catch (const InputError& error) {
    problems_.emplace_back(error.what());
  }
}

const PluginEntry* PluginRegistry::find(const std::string& id) const {
  const auto found = std::find_if(entries_.begin(), entries_.end(),
                                  [&](const PluginEntry& entry) { return entry.id == id; });
  return found == entries_.end() ? nullptr : &*found;
}

std::string PluginRegistry::title_of(const std::string& id) const {
  const auto title = [&](const std::string& part) {
    return find(part) == nullptr ? part : find(part)->title;
  };
  const auto [method_id, sampler_id] = method_and_sampler(id);
  return sampler_id.empty() ? title(id) : title(method_id) + " + " + title(sampler_id);
}

const Method& PluginRegistry::method(const std::string& id) const {
  const auto [method_id, sampler_id] = method_and_sampler(id);
  if (sampler_id.empty()) return load(id);
  const auto* const pair = dynamic_cast<const PairMethod*>(&load(method_id));
  if (pair == nullptr) throw UsageError("'" + method_id + "' is not a method for pairs of scans");
  const auto sampled = std::make_shared<SampledPairMethod>(*pair, sampler(sampler_id));
  const std::scoped_lock lock(mutex_);
  return *wrapped_.try_emplace(id, sampled).first->second;
}

const Sampler& PluginRegistry::sampler(const std::string& id) const {
  const auto* const found = dynamic_cast<const Sampler*>(&load(id));
  if (found == nullptr) throw UsageError("'" + id + "' is not a sampler");
  return *found;
}

OdometryRequest PluginRegistry::odometry_request(const std::string& id, const Settings& settings) const {
  const auto [method_id, sampler_id] = method_and_sampler(id);
  OdometryRequest request{&load(method_id), sampler_id.empty() ? nullptr : &sampler(sampler_id), settings};
  validate(settings, joint_parameters(*request.method, request.sampler));
  if (find("auto") != nullptr) request.rescuer = &pair_method("auto");
  return request;
}

const Method& PluginRegistry::load(const std::string& id) const {
  const PluginEntry* const entry = find(id);
  if (entry == nullptr) {
    std::vector<std::string> ids;
    ids.reserve(entries_.size());
    for (const PluginEntry& each : entries_) ids.push_back(each.id);
    throw UsageError(fmt::format("unknown method {}; {}{}", excerpt(id),
                                 ids.empty() ? "no plugins were found" : "choose ", fmt::join(ids, ", ")));
  }
  const std::scoped_lock lock(mutex_);
  if (!loaded_.contains(id)) {
    const void* const root = load_module(*entry);
    if (entry->has_stable_interface) wrapped_[id] = stable_method(*static_cast<const api::PairPlugin*>(root));
    loaded_[id] = entry->has_stable_interface ? wrapped_[id].get() : static_cast<const Method*>(root);
  }
  return *loaded_[id];
}

const PairMethod& PluginRegistry::pair_method(const std::string& id) const {
  const auto* const pair = dynamic_cast<const PairMethod*>(&method(id));
  if (pair == nullptr) throw UsageError("'" + id + "' is not a method for pairs of scans");
  return *pair;
}

bool PluginRegistry::has_parameter(const std::string& id, const std::string& key) const {
  try {
    const std::vector<Parameter> parameters = method(id).parameters();
    return std::any_of(parameters.begin(), parameters.end(),
                       [&](const Parameter& each) { return each.key == key; });
  } catch (const InputError&) {
    return false;
  }
}

std::vector<Entrant> PluginRegistry::line_up(const std::vector<Entrant>& entrants, const Sweep& sweep) const {
  if (entrants.empty()) throw UsageError("there is no method to compare");
  if (!sweep.values.empty() && std::none_of(entrants.begin(), entrants.end(), [&](const Entrant& each) {
        return has_parameter(each.method, sweep.key);
      })) {
    throw UsageError("cannot sweep " + excerpt(sweep.key) + ": none of these methods has that parameter");
  }
  std::vector<Entrant> all;
  for (const Entrant& entrant : entrants) {
    try {
      for (const Entrant& variant : swept(entrant, pair_method(entrant.method).parameters(), sweep))
        all.push_back(variant);
    } catch (const InputError&) {
      all.push_back(entrant);
    }
  }
  return all;
}

const PluginRegistry& default_plugins() {
  static const PluginRegistry kRegistry;
  return kRegistry;
}

}  // namespace backsight
