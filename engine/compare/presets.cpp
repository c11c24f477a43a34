#include "engine/compare/presets.hpp"

#include <fmt/format.h>

#include "engine/core/error.hpp"
#include "engine/core/text.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/project/json.hpp"

namespace backsight {
namespace {

constexpr const char* kPresetsFormat = "backsight-presets";
constexpr int kPresetsVersion = 1;

void write_presets(const std::filesystem::path& file, const Presets& presets) {
  Json json = {{"format", kPresetsFormat}, {"version", kPresetsVersion}, {"presets", Json::object()}};
  for (const auto& [name, entrant] : presets)
    json["presets"][name] = {{"method", entrant.method}, {"settings", entrant.settings}};
  make_folder(file.parent_path());
  write_atomically(file, json_text(json, 2) + "\n");
}

}  // namespace

std::filesystem::path user_presets_file() {
  const auto folder_in = [](const char* variable) {
    return std::filesystem::path(std::getenv(variable) == nullptr ? "" : std::getenv(variable));
  };
  const std::filesystem::path chosen = folder_in("XDG_CONFIG_HOME");
  return (chosen.empty() ? folder_in("HOME") / ".config" : chosen) / "backsight/presets.json";
}

Presets read_presets(const std::filesystem::path& file) {
  Presets presets;
  std::error_code ignored;
  if (!std::filesystem::exists(file, ignored)) return presets;
  const Json json = read_versioned_json(file, kPresetsFormat, "list of presets", kPresetsVersion);
  try {
    for (const auto& [name, entrant] : json.at("presets").items())
      presets[name] = {entrant.at("method"), entrant.at("settings")};
  } catch (const Json::exception& error) {
    throw InputError(file, "the list of presets is damaged: " + cause_of(error));
  }
  return presets;
}

void save_preset(const std::filesystem::path& file, const std::string& name, const Entrant& entrant) {
  if (trimmed(name).empty()) throw UsageError("a preset needs a name");
  Presets presets = read_presets(file);
  presets[name] = entrant;
  write_presets(file, presets);
}

void delete_preset(const std::filesystem::path& file, const std::string& name) {
  Presets presets = read_presets(file);
  preset_named(presets, name);
  presets.erase(name);
  write_presets(file, presets);
}

const Entrant& preset_named(const Presets& presets, const std::string& name) {
  if (presets.contains(name)) return presets.at(name);
  std::vector<std::string> names;
  for (const auto& preset : presets) names.push_back(preset.first);
  throw UsageError(fmt::format("unknown preset '{}'; {}{}", name,
                               names.empty() ? "none has been saved" : "choose ", fmt::join(names, ", ")));
}

}  // namespace backsight
