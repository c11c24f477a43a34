#include "engine/workflow/plugins/plugin_registry.hpp"

#include <cstdlib>
#include <set>

#include "engine/core/installation.hpp"
#include "engine/core/temporary.hpp"
#include "engine/core/text.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/method/method.hpp"
#include "engine/odometry/odometry_run.hpp"
#include "engine/workflow/plugins/outside_method.hpp"
#include "engine/workflow/plugins/stable_method.hpp"

namespace backsight {
namespace {

std::filesystem::path outside_methods_folder() {
  return user_folder("XDG_CONFIG_HOME", ".config") / "methods";
}

PluginEntry read_outside_entry(const std::filesystem::path& file) {
  const OutsideDescription method = read_outside_description(file);
  return {method.id, "pair", method.title, file, "", false, true};
}

}  // namespace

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
  folders.push_back(outside_methods_folder());
  return folders;
}

PluginRegistry::PluginRegistry(const std::vector<std::filesystem::path>& folders) {
  for (const std::filesystem::path& folder : folders) {
    std::error_code ignored;
    const std::set<std::filesystem::path> files(std::filesystem::directory_iterator(folder, ignored), {});
    for (const std::filesystem::path& file : files) {
      if (file.extension() == ".so" || file.extension() == kOutsideMethodEnding)
        add(std::filesystem::absolute(file));
    }
  }
}

std::vector<PluginEntry> PluginRegistry::entries() const {
  const std::scoped_lock lock(mutex_);
  std::vector<PluginEntry> all = entries_;
  std::ranges::sort(all, {},
                    [](const PluginEntry& each) { return std::pair(each.id != kOwnMethod, each.id); });
  return all;
}

void PluginRegistry::add(const std::filesystem::path& file) {
  try {
    const PluginEntry entry = file.extension() == ".so" ? read_module_entry(file) : read_outside_entry(file);
    if (find(entry.id)) throw InputError(file, "skipped: another plugin has the id " + entry.id);
    entries_.push_back(entry);
  } catch (const InputError& error) {
    problems_.emplace_back(error.what());
  }
}

std::optional<PluginEntry> PluginRegistry::find(const std::string& id) const {
  const std::scoped_lock lock(mutex_);
  const auto found = std::ranges::find(entries_, id, &PluginEntry::id);
  return found == entries_.end() ? std::nullopt : std::optional(*found);
}

PluginEntry PluginRegistry::install(const std::filesystem::path& description) {
  PluginEntry entry = read_outside_entry(description);
  entry.file = outside_methods_folder() / description.filename();
  if (const std::optional<PluginEntry> other = find(entry.id); other && other->file != entry.file)
    throw InputError(description, "another method has the id " + entry.id + "; give this file another name");
  const std::filesystem::path original = std::filesystem::canonical(description);
  if (original != std::filesystem::weakly_canonical(entry.file)) {
    if (std::filesystem::is_regular_file(std::filesystem::symlink_status(entry.file)))
      throw InputError(entry.file,
                       "this description has the same name, and would be lost; move it away first");
    make_folder(entry.file.parent_path());
    const TemporaryFolder beside(entry.file.parent_path());
    std::filesystem::create_symlink(original, beside / "link");
    std::filesystem::rename(beside / "link", entry.file);
  }
  const std::scoped_lock lock(mutex_);
  forget(entry.id);
  return entries_.emplace_back(entry);
}

void PluginRegistry::remove(const std::string& id) {
  const std::filesystem::path link = outside_methods_folder() / (id + kOutsideMethodEnding);
  if (id.find('/') != std::string::npos || !std::filesystem::is_symlink(link)) {
    const std::optional<PluginEntry> entry = find(id);
    throw UsageError(
        entry && entry->is_outside
            ? fmt::format("{} was put in place by hand; delete {} to remove it", id, entry->file.string())
            : excerpt(id) + " is no installed outside method");
  }
  std::filesystem::remove(link);
  const std::scoped_lock lock(mutex_);
  forget(id);
}

void PluginRegistry::forget(const std::string& id) {
  std::erase_if(entries_, [&](const PluginEntry& each) { return each.is_outside && each.id == id; });
  std::erase_if(loaded_, [&](const auto& each) { return method_and_sampler(each.first).first == id; });
}

std::string PluginRegistry::title_of(const std::string& id) const {
  const auto title = [&](const std::string& part) { return find(part) ? find(part)->title : part; };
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
  if (!loaded_.contains(id)) loaded_[id] = owned_.emplace_back(sampled).get();
  return *loaded_[id];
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
  if (find("auto")) request.rescuer = &pair_method("auto");
  return request;
}

const Method& PluginRegistry::load(const std::string& id) const {
  const std::optional<PluginEntry> entry = find(id);
  if (!entry) {
    std::vector<std::string> ids;
    std::ranges::transform(entries(), std::back_inserter(ids), &PluginEntry::id);
    throw UsageError(fmt::format("unknown method {}; {}{}", excerpt(id),
                                 ids.empty() ? "no plugins were found" : "choose ", fmt::join(ids, ", ")));
  }
  const std::scoped_lock lock(mutex_);
  if (loaded_.contains(id)) return *loaded_[id];
  const Method* method = nullptr;
  if (entry->is_outside) {
    method = owned_.emplace_back(outside_method(read_outside_description(entry->file))).get();
  } else if (entry->has_stable_interface) {
    method =
        owned_.emplace_back(stable_method(*static_cast<const api::PairPlugin*>(load_module(*entry)))).get();
  } else {
    method = static_cast<const Method*>(load_module(*entry));
  }
  return *(loaded_[id] = method);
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
