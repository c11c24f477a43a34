#include "engine/workflow/plugins/module_file.hpp"

#include <backsight_interface.h>
#include <dlfcn.h>
#include <elf.h>

#include <cstring>
#include <map>

#include "engine/core/error.hpp"
#include "engine/io/input_file.hpp"
#include "engine/project/json.hpp"

namespace backsight {
namespace {

constexpr const char* kDescriptionSection = ".backsight.module";
/// Modules of release 0.1 were Qt plugins.
constexpr const char* kQtSection = ".note.qt.metadata";

template <class Record>
Record record_at(const InputFile& file, uint64_t offset) {
  std::string bytes;
  file.read_at(offset, sizeof(Record), bytes);
  Record record;
  std::memcpy(&record, bytes.data(), sizeof(Record));
  return record;
}

std::string section_text(const InputFile& file, const Elf64_Shdr& section) {
  constexpr uint64_t kLongest = 1U << 20U;
  if (section.sh_size > kLongest) file.fail("a section is too long");
  std::string bytes;
  file.read_at(section.sh_offset, section.sh_size, bytes);
  return bytes;
}

/// The table of sections ends an ELF file, so a truncated module fails here and not in the dynamic linker.
std::map<std::string, Elf64_Shdr> sections_of(const InputFile& file) {
  const auto header = record_at<Elf64_Ehdr>(file, 0);
  if (std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 || header.e_ident[EI_CLASS] != ELFCLASS64)
    file.fail("it is no 64-bit library");
  const auto section = [&](size_t index) {
    return record_at<Elf64_Shdr>(file, header.e_shoff + index * sizeof(Elf64_Shdr));
  };
  const std::string names = section_text(file, section(header.e_shstrndx));
  std::map<std::string, Elf64_Shdr> sections;
  for (size_t index = 0; index < header.e_shnum; ++index) {
    const Elf64_Shdr each = section(index);
    if (each.sh_name < names.size()) sections[names.c_str() + each.sh_name] = each;
  }
  return sections;
}

/// Null for a library that is no module of ours.
Json description_of(const std::filesystem::path& path) {
  try {
    const InputFile file(path);
    const std::map<std::string, Elf64_Shdr> sections = sections_of(file);
    if (sections.contains(kDescriptionSection)) {
      const std::string text = section_text(file, sections.at(kDescriptionSection));
      return Json::parse(text.substr(0, text.find('\0')), nullptr, false);
    }
    if (sections.contains(kQtSection) &&
        section_text(file, sections.at(kQtSection)).find("org.backsight.Module/1") != std::string::npos)
      return {{"interface", "org.backsight.Module/1"}};
    return nullptr;
  } catch (const InputError&) {
    return nullptr;
  }
}

}  // namespace

std::string engine_interface() {
  return BACKSIGHT_ENGINE_INTERFACE;
}

PluginEntry read_module_entry(const std::filesystem::path& file) {
  const Json description = description_of(file);
  const auto field = [&](const char* key) {
    return description.contains(key) && description[key].is_string() ? description[key].get<std::string>()
                                                                     : "";
  };
  const std::string interface = field("interface");
  if (interface.empty()) throw InputError(file, "skipped: it is not a Backsight plugin, or it is damaged");
  if (interface != kStableInterface && interface != engine_interface())
    throw InputError(file, "skipped: it was built for another release of Backsight (" + interface +
                               "); build it again from its source");
  if (field("id").empty()) throw InputError(file, "skipped: it has no id");
  return {field("id"), field("kind"), field("title"), file, field("about"), interface == kStableInterface};
}

const void* load_module(const PluginEntry& entry) {
  // A missing symbol should fail here, with a message, and not in the middle of a run.
  void* const library = ::dlopen(entry.file.c_str(), RTLD_NOW | RTLD_NODELETE);
  void* const function = library == nullptr ? nullptr : ::dlsym(library, "backsight_module_entry");
  if (function == nullptr)
    throw InputError(entry.file, std::string("the plugin cannot be loaded: ") + ::dlerror());
  return reinterpret_cast<const void* (*)()>(function)();
}

}  // namespace backsight
