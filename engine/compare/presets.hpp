#pragma once

#include <filesystem>

#include "engine/compare/entrant.hpp"

namespace backsight {

/// Named methods with their settings, shared by the window and the command line.
using Presets = std::map<std::string, Entrant>;

/// `backsight/presets.json` in the user's configuration folder.
std::filesystem::path user_presets_file();

/// None if the file does not exist.
Presets read_presets(const std::filesystem::path& file);

/// Each reads the file again first, so that a damaged or newer file is refused and not overwritten.
void save_preset(const std::filesystem::path& file, const std::string& name, const Entrant& entrant);
void delete_preset(const std::filesystem::path& file, const std::string& name);

/// Throws a `UsageError` that lists the names.
const Entrant& preset_named(const Presets& presets, const std::string& name);

}  // namespace backsight
