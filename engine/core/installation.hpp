#pragma once

#include <filesystem>

namespace backsight {

/// Where the engine's library lies. Its helper modules are found from there.
std::filesystem::path library_folder();

std::filesystem::path home_folder();

/// Backsight's folder below the XDG one that `variable` names, or else below `in_home`.
std::filesystem::path user_folder(const char* variable, const char* in_home);

/// A function of a helper module. Those hold the libraries that are slow to load and seldom needed. Throws an
/// `InputError` if it is missing.
void* helper_function(const std::string& module, const char* name);

}  // namespace backsight
