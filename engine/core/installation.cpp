#include "engine/core/installation.hpp"

#include <dlfcn.h>

#include "engine/core/error.hpp"

namespace backsight {

std::filesystem::path library_folder() {
  static const char kInThisLibrary = 0;
  Dl_info found{};
  ::dladdr(&kInThisLibrary, &found);
  std::error_code ignored;
  return std::filesystem::weakly_canonical(found.dli_fname, ignored).parent_path();
}

std::filesystem::path home_folder() {
  const char* const home = std::getenv("HOME");
  return home != nullptr ? home : "/nonexistent";
}

std::filesystem::path user_folder(const char* variable, const char* in_home) {
  const char* const chosen = std::getenv(variable);
  if (chosen != nullptr && *chosen == '/') return std::filesystem::path(chosen) / "backsight";
  return home_folder() / in_home / "backsight";
}

void* helper_function(const std::string& module, const char* name) {
  const std::filesystem::path file = library_folder() / (module + ".so");
  void* const library = ::dlopen(file.c_str(), RTLD_LAZY);
  void* const function = library == nullptr ? nullptr : ::dlsym(library, name);
  if (function == nullptr)
    throw InputError(file, std::string("this part of Backsight cannot be loaded: ") + ::dlerror());
  return function;
}

}  // namespace backsight
