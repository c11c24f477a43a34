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

bool is_plain_proj_string(const std::string& text) {
  const auto has = [&](std::string_view part) { return text.find(part) != std::string::npos; };
  return text.starts_with("+proj=") && !has("/") && !has("init") && !has("file") && !has("model") &&
         (!has("grids") || (has("+nadgrids=@null ") && text.find("grids") == text.rfind("grids")));
}

/// As PROJ is to read it, or empty. It would also take a guess at any other text, or read the files that it
/// names.
std::string formal(const std::string& definition) {
  std::string text(trimmed(definition));
  if (is_plain_proj_string(text + " ")) return text + " +type=crs";
  if (text.find('[') != std::string::npos && std::isalpha(static_cast<uint8_t>(text[0])) != 0) return text;
  for (const std::string_view prefix : {"epsg:", "urn:ogc:def:crs:epsg::"}) {
    if (lower_case(text).starts_with(prefix) &&
        text.find_first_not_of("EPSG:+0123456789", prefix.size()) == std::string::npos)
      return "EPSG:" + text.substr(prefix.size());
  }
  return {};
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
  const std::string text = formal(definition);
  if (text.empty()) return std::nullopt;
  const std::scoped_lock lock(mutex);
  if (known.size() > kMostKept) known.clear();
  if (!known.contains(text)) known[text] = proj_library().facts_of(text);
  return known.at(text);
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

std::optional<SystemFacts> system_in_units(const std::string& definition, double metres_per_unit,
                                           double metres_per_height_unit) {
  if (!facts_of(definition)) return std::nullopt;
  std::optional<SystemFacts> facts =
      facts_of(proj_library().wkt_in_units(formal(definition), metres_per_unit, metres_per_height_unit));
  if (!facts || facts->plan_code == 0 || (facts->system.metres_per_height_unit && facts->height_code == 0))
    return facts;
  const std::optional<SystemFacts> listed = facts_of(fmt::format(
      "EPSG:{}{}", facts->plan_code, facts->height_code == 0 ? "" : fmt::format("+{}", facts->height_code)));
  return listed && listed->system.units() == facts->system.units() ? listed : facts;
}

void check_holds_scans(const ReferenceSystem& system) {
  if (system.is_in_degrees)
    throw UsageError(
        system.name +
        " is in degrees, in which scans cannot be registered; name a grid, such as the site's UTM zone");
  if (!facts_of(system.definition).value_or(SystemFacts()).is_mirrored) return;
  const std::vector<SystemEntry> twins = find_systems(system_catalogue(), system.name + " East North", 1);
  throw UsageError(fmt::format(
      "the axes of {} are a mirror image of the ground, and scans cannot be written in them; give the "
      "project {}, and name this one as the control's own system, as with --control-crs",
      system.name,
      twins.empty() ? "a grid of eastings and northings"
                    : fmt::format("{} ({})", twins[0].code, twins[0].name)));
}

std::string system_label(const std::string& definition) {
  constexpr size_t kLongest = 120;
  const size_t name = definition.find('"') + 1;
  return valid_utf8(definition.substr(name, std::min(kLongest, definition.find('"', name) - name)));
}

bool are_same_system(const std::string& first, const std::string& second) {
  return first == second || (!formal(first).empty() && !formal(second).empty() &&
                             proj_library().are_same(formal(first), formal(second)));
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

Transformation convert_places(const std::string& from, const std::string& to,
                              std::span<Eigen::Vector2d> places) {
  return proj_library().convert(formal(from), formal(to), places);
}

Transformation convert_heights(const std::string& from, const std::string& to,
                               std::span<Eigen::Vector3d> places) {
  return proj_library().convert_heights(formal(from), formal(to), places);
}

void subtract_geoid(const std::filesystem::path& grid, std::span<Eigen::Vector3d> places) {
  proj_library().subtract_geoid(grid, places);
}

double degrees_outside(const ReferenceSystem& grid, const ReferenceSystem& system, Eigen::Vector2d place) {
  convert_places(system.definition, "", {&place, 1});
  if (!place.allFinite()) return HUGE_VAL;
  const Eigen::AlignedBox2d area = facts_of(grid.definition).value_or(SystemFacts()).area;
  if (area.isEmpty()) return 0;
  place.x() = area.center().x() + std::remainder(place.x() - area.center().x(), 360);
  return area.exteriorDistance(place);
}

}  // namespace backsight
