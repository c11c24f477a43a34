#include "engine/network/tables/instrument_files.hpp"

#include <fmt/format.h>
#include <pugixml.hpp>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"

namespace backsight {
namespace {

/// An instrument writes a point again each time that it is measured.
void keep_first_of_each(const std::filesystem::path& file, ControlTable& read) {
  std::map<std::string, Eigen::Vector3d> places;
  std::vector<std::string> repeated;
  std::vector<ControlPoint> points;
  for (ControlPoint& point : read.points) {
    const auto [first, is_new] = places.emplace(point.name, point.world);
    if (first->second != point.world) repeated.push_back(point.name);
    if (is_new) points.push_back(std::move(point));
  }
  read.points = std::move(points);
  if (read.points.empty()) throw InputError(file, "it holds no points with coordinates");
  warn_of(repeated, file, "only the first coordinates were taken of", read.warnings);
}

// A word of GSI is two digits of its index, four of information, a sign, and 8 or 16 characters of data.
constexpr size_t kGsiData = 7;

bool is_gsi_word(std::string_view word) {
  return word.size() > kGsiData && parse_count(word.substr(0, 2)) && (word[6] == '+' || word[6] == '-');
}

std::vector<std::string_view> gsi_words(std::string_view line) {
  const size_t size = line.starts_with('*') ? 24 : 16;
  if (line.starts_with('*')) line.remove_prefix(1);
  std::vector<std::string_view> found;
  for (size_t at = 0; at < line.size() && line.find_first_not_of(" \t\r\x1A", at) != std::string_view::npos;
       at += size)
    found.push_back(line.substr(at, size - 1));
  if (!found.empty() && found.back().size() < size - 1) found.back() = "?";
  return found;
}

/// In the unit of the first length; absent where dashes stand for no value.
std::optional<double> gsi_length(std::string_view word, const InputFile& file, ControlTable& read) {
  static const std::map<char, std::pair<double, double>> kStepsAndUnits = {
      {'.', {1e-3, 1}}, {'0', {1e-3, 1}},     {'1', {1e-3, kFoot}},
      {'6', {1e-4, 1}}, {'7', {1e-4, kFoot}}, {'8', {1e-5, 1}}};
  if (word.ends_with('-')) return std::nullopt;
  const std::optional<uint64_t> steps = parse_count(word.substr(kGsiData));
  if (!steps || !kStepsAndUnits.contains(word[5]))
    file.fail(fmt::format("line {}: {} is no length", file.line_number(), excerpt(word)));
  const auto [step, unit] = kStepsAndUnits.at(word[5]);
  if (!read.metres_per_unit) read.metres_per_unit = unit;
  return (word[6] == '-' ? -step : step) * static_cast<double>(*steps) * unit / *read.metres_per_unit;
}

ControlTable read_gsi(const std::filesystem::path& path) {
  InputFile file(path);
  ControlTable read;
  for (auto line = file.line(); line; line = file.line()) {
    ControlPoint point;
    std::array<std::optional<double>, 3> place;
    for (const std::string_view word : gsi_words(*line)) {
      if (!is_gsi_word(word))
        file.fail(fmt::format("line {}: it is cut short, or is no record of Leica GSI", file.line_number()));
      const uint64_t index = *parse_count(word.substr(0, 2));
      const std::string_view text =
          trimmed(word.substr(std::min(word.find_first_not_of('0', kGsiData), word.size() - 1)));
      if (index == 11) point.name = text;
      if (index == 71) point.description = text;
      // Those of a target, and then those of a station.
      if (index >= 81 && index <= 86 && !place[index % 3]) place[index % 3] = gsi_length(word, file, read);
    }
    point.world = {place[0].value_or(0), place[1].value_or(0), place[2].value_or(0)};
    point.has_plan = place[0] && place[1];
    point.has_height = place[2].has_value();
    if (!point.name.empty() && !point.is_tie()) read.points.push_back(point);
  }
  if (read.metres_per_unit == kFoot)
    read.warnings.push_back(path.string() +
                            ": GSI does not say which foot it means; that of the reference system is taken, "
                            "or else the international one");
  return read;
}

/// Whatever prefix its namespace has.
pugi::xpath_node_set elements_called(const pugi::xml_document& document, std::string_view name) {
  return document.select_nodes(fmt::format("//*[local-name()='{}']", name).c_str());
}

ControlTable read_land_xml(const std::filesystem::path& file) {
  pugi::xml_document document;
  if (const pugi::xml_parse_result result = document.load_file(file.c_str()); !result)
    throw InputError(file,
                     fmt::format("the XML is damaged at byte {}: {}", result.offset, result.description()));
  if (elements_called(document, "LandXML").empty()) throw InputError(file, "it is XML, but not LandXML");
  ControlTable read;
  for (const char* units : {"Metric", "Imperial"}) {
    const pugi::xml_node node = elements_called(document, units).first().node();
    if (node.empty()) continue;
    read.metres_per_unit = unit_named(node.attribute("linearUnit").value());
    read.metres_per_height_unit = unit_named(node.attribute("elevationUnit").value());
    if (!read.metres_per_unit)
      throw InputError(
          file, fmt::format("its unit {} is not known", excerpt(node.attribute("linearUnit").value())));
  }
  if (const unsigned code =
          elements_called(document, "CoordinateSystem").first().node().attribute("epsgCode").as_uint();
      code != 0)
    read.system = fmt::format("EPSG:{}", code);
  for (const pugi::xpath_node& found : elements_called(document, "CgPoint")) {
    const pugi::xml_node node = found.node();
    std::string text = node.text().get();
    std::ranges::replace_if(text, [](char c) { return c == '\n' || c == '\r'; }, ' ');
    const std::vector<std::string_view> numbers = words(text);
    // It only refers to another.
    if (numbers.empty()) continue;
    ControlPoint point{node.attribute("name").as_string(node.attribute("oID").value())};
    // The northing comes first.
    for (size_t i = 0; i < std::min<size_t>(numbers.size(), 3); ++i)
      point.world[i == 2 ? 2 : 1 - i] = parse_number(numbers[i]).value_or(NAN);
    if (numbers.size() < 2 || numbers.size() > 3 || !(point.world.norm() < 1e15) || point.name.empty())
      throw InputError(
          file, fmt::format("the point {} needs a name, a northing and an easting", excerpt(point.name)));
    point.has_height = numbers.size() == 3;
    point.description = node.attribute("desc").as_string(node.attribute("code").value());
    read.points.push_back(point);
  }
  return read;
}

}  // namespace

std::optional<ControlTable> read_instrument_file(const std::filesystem::path& file) {
  InputFile input(file);
  std::optional<std::string_view> line = input.line();
  while (line && trimmed(*line).empty()) line = input.line();
  const std::string_view first = trimmed(line.value_or(""));
  const bool is_xml = first.starts_with("<?xml") || first.starts_with("<!--") ||
                      (first.starts_with('<') && first.find("LandXML") != std::string_view::npos);
  if (!is_xml && (first.empty() || gsi_words(first).empty() || !is_gsi_word(gsi_words(first).front())))
    return std::nullopt;
  ControlTable read = is_xml ? read_land_xml(file) : read_gsi(file);
  keep_first_of_each(file, read);
  return read;
}

}  // namespace backsight
