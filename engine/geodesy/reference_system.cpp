#include "engine/geodesy/reference_system.hpp"

#include <fmt/format.h>

#include <map>
#include <mutex>

#include "engine/core/error.hpp"
#include "engine/core/installation.hpp"
#include "engine/core/text.hpp"
#include "engine/geodesy/proj/proj_module.hpp"

namespace backsight {
namespace {

/// PROJ would also take a guess at any other text, or read the files that it names.
bool is_formal(const std::string& definition) {
  return (definition.find('[') != std::string::npos &&
          std::isalpha(static_cast<uint8_t>(definition[0])) != 0) ||
         (definition.starts_with("EPSG:") &&
          definition.find_first_not_of("EPSG:+0123456789") == std::string::npos);
}

}  // namespace

const ProjLibrary& proj_library() {
  static const ProjLibrary* const kLibrary = reinterpret_cast<decltype(&backsight_proj_library)>(
      helper_function("proj", "backsight_proj_library"))();
  return *kLibrary;
}

std::optional<SystemFacts> facts_of(const std::string& definition) {
  // The files of a job all say the same, and each answer takes a search of the database.
  constexpr size_t kMostKept = 100;
  static std::mutex mutex;
  static std::map<std::string, std::optional<SystemFacts>> known;
  if (!is_formal(definition)) return std::nullopt;
  const std::scoped_lock lock(mutex);
  if (known.size() > kMostKept) known.clear();
  if (!known.contains(definition)) known[definition] = proj_library().facts_of(definition);
  return known.at(definition);
}

ReferenceSystem system_named(const std::string& text) {
  std::string definition(trimmed(text));
  if (lower_case(definition).starts_with("epsg:")) definition.erase(0, 5);
  if (!definition.empty() && definition.find_first_not_of("+0123456789") == std::string::npos)
    definition.insert(0, "EPSG:");
  if (definition.starts_with("+proj="))
    definition = proj_library().facts_of(definition + " +type=crs").value_or(SystemFacts()).wkt;
  if (const std::optional<SystemFacts> facts = facts_of(definition)) return facts->system;
  std::string suggestions;
  for (const SystemEntry& entry : find_systems(system_catalogue(), text, 6)) {
    if (lower_case(entry.name) == lower_case(definition)) return system_named(entry.code);
    suggestions += fmt::format("{} {} ({})", suggestions.empty() ? "; perhaps" : ",", entry.code, entry.name);
  }
  throw UsageError(fmt::format("{} is no known reference system{}", excerpt(text),
                               suggestions.empty() ? "; give an EPSG code, a name or WKT" : suggestions));
}

std::string system_label(const std::string& definition) {
  constexpr size_t kLongest = 120;
  const size_t name = definition.find('"') + 1;
  return valid_utf8(definition.substr(name, std::min(kLongest, definition.find('"', name) - name)));
}

bool are_same_system(const std::string& first, const std::string& second) {
  return first == second || (is_formal(first) && is_formal(second) && proj_library().are_same(first, second));
}

std::vector<SystemEntry> system_catalogue() {
  return proj_library().catalogue();
}

std::vector<SystemEntry> find_systems(std::span<const SystemEntry> catalogue, const std::string& query,
                                      size_t most) {
  const std::string lower = lower_case(query);
  const std::vector<std::string_view> wanted = words(lower);
  const auto has_all = [&](const std::string& text) {
    return std::ranges::all_of(wanted,
                               [&](std::string_view word) { return text.find(word) != std::string::npos; });
  };
  std::vector<std::pair<size_t, const SystemEntry*>> found;
  for (const SystemEntry& entry : catalogue) {
    constexpr size_t kOnlyByArea = 1000;
    const std::string title = lower_case(entry.code + " " + entry.name);
    if (has_all(title)) {
      found.emplace_back(title.size(), &entry);
    } else if (has_all(title + " " + lower_case(entry.area))) {
      found.emplace_back(kOnlyByArea, &entry);
    }
  }
  std::ranges::sort(found);
  found.resize(std::min(found.size(), most));
  std::vector<SystemEntry> entries;
  entries.reserve(found.size());
  for (const auto& each : found) entries.push_back(*each.second);
  return entries;
}

std::optional<double> convert_places(const std::string& from, const std::string& to,
                                     std::span<Eigen::Vector2d> places) {
  return proj_library().convert(from, to, places);
}

}  // namespace backsight
