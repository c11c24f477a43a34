#pragma once

#include <filesystem>
#include <string>

namespace backsight {

/// The interface of `<backsight/plugin.hpp>`, which later releases keep.
inline constexpr const char* kStableInterface = "org.backsight.Plugin/1";

/// The interface of the engine's own headers. It changes whenever one of them does.
std::string engine_interface();

struct PluginEntry {
  std::string id;
  std::string kind;
  std::string title;
  std::filesystem::path file;
  /// For the reference page, in Markdown: its paper, when to choose it, and where it departs from the paper.
  std::string about;
  bool has_stable_interface = false;
  /// Then `file` is its description, and no module.
  bool is_outside = false;
};

/// What a module says of itself. None of its code runs. Throws an `InputError` with the cause if this release
/// cannot load it.
PluginEntry read_module_entry(const std::filesystem::path& file);

/// Loads the module for good. Returns its `Method`, or its `api::PairPlugin` if it has the stable interface.
const void* load_module(const PluginEntry& entry);

}  // namespace backsight
