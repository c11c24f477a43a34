#include "engine/io/formats/las/reference_system.hpp"

#include <fmt/format.h>

#include <map>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
#include "engine/io/bytes.hpp"

namespace backsight {
namespace {

constexpr const char* kProjectionUser = "LASF_Projection";
constexpr uint16_t kWktRecord = 2112;
constexpr uint16_t kGeoKeysRecord = 34735;

enum GeoKey : uint16_t {
  kModelType = 1024,
  kGeographicCode = 2048,
  kProjectedCode = 3072,
  kPlanUnit = 3076,
  kHeightUnit = 4099
};

struct StatedUnits {
  std::optional<double> plan;
  std::optional<double> height;
  bool is_projected = false;
  bool is_geographic = false;
};

/// The name wins over the factor, which writers round or get wrong.
std::optional<double> unit_in_wkt(std::string_view arguments) {
  std::vector<std::string_view> cells;
  split(arguments.substr(0, 200), ',', cells);
  const std::string name = lower_case(cells[0]);
  if (name.find("foot") != std::string::npos && name.find("us") != std::string::npos) return kUsSurveyFoot;
  if (const std::optional<double> named = unit_named(name)) return named;
  const std::optional<double> factor =
      cells.size() > 1 ? parse_number(trimmed(cells[1].substr(0, cells[1].find(']')))) : std::nullopt;
  return factor && *factor > 1e-9 && *factor < 1e9 ? factor : std::nullopt;
}

StatedUnits units_in_wkt(std::string_view wkt) {
  StatedUnits units;
  std::vector<std::string> open;
  std::string word;
  bool is_quoted = false;
  for (size_t i = 0; i < wkt.size(); ++i) {
    const char c = wkt[i];
    if (c == '"') is_quoted = !is_quoted;
    if (is_quoted || c == ' ' || c == '\n' || c == '\r' || c == '\t') continue;
    if (c == ']' && !open.empty()) open.pop_back();
    if (c != '[') {
      word = c == ',' || c == ']' ? "" : std::move(word) + c;
      continue;
    }
    word = lower_case(word);
    const auto is_plan = [](std::string_view node) {
      return node.starts_with("projc") || node == "projectedcrs" || node == "local_cs" || node == "engcrs" ||
             node == "engineeringcrs" || node == "geoccs";
    };
    units.is_projected |= is_plan(word);
    units.is_geographic |=
        word.starts_with("geog") || (word == "cs" && wkt.substr(i + 1).starts_with("ellipsoidal"));
    if ((word == "unit" || word == "lengthunit") && !open.empty()) {
      const std::string& owner =
          open.back() == "axis" && open.size() > 1 ? open[open.size() - 2] : open.back();
      if (is_plan(owner)) units.plan = unit_in_wkt(wkt.substr(i + 1));
      if (owner.starts_with("vert")) units.height = unit_in_wkt(wkt.substr(i + 1));
    }
    open.push_back(std::exchange(word, ""));
  }
  return units;
}

StatedUnits units_in_geo_keys(std::string_view directory, std::string& system) {
  std::map<uint16_t, uint16_t> keys;
  for (size_t place = 8; place + 8 <= directory.size(); place += 8) {
    if (load<uint16_t>(&directory[place + 2]) == 0)
      keys[load<uint16_t>(&directory[place])] = load<uint16_t>(&directory[place + 6]);
  }
  const auto unit_of = [](uint16_t code) -> std::optional<double> {
    if (code < 9001 || code > 9003) return std::nullopt;
    return std::array{1.0, kFoot, kUsSurveyFoot}[code - 9001];
  };
  StatedUnits units{unit_of(keys[kPlanUnit]), unit_of(keys[kHeightUnit]), keys[kModelType] == 1,
                    keys[kModelType] == 2};
  const uint16_t code = keys[units.is_geographic ? kGeographicCode : kProjectedCode];
  constexpr uint16_t kUserDefined = 32767;
  if (code != 0 && code != kUserDefined) system = fmt::format("EPSG:{}", code);
  const bool is_utm =
      (code > 32600 && code <= 32760) || (code > 25800 && code < 25839) || (code > 26900 && code < 26924);
  if (!units.plan && is_utm) units.plan = 1;
  return units;
}

}  // namespace

void read_reference_system(const LasHeader& las, ScanHeader& scan) {
  StatedUnits units;
  if (const LasRecord* const keys = las.find(kProjectionUser, kGeoKeysRecord))
    units = units_in_geo_keys(keys->data, scan.reference_system);
  const LasRecord* wkt = las.find(kProjectionUser, kWktRecord);
  if (wkt == nullptr) wkt = las.find("liblas", kWktRecord);
  // Of the two, LAS 1.4 has a bit that says which holds.
  const bool keys_hold = las.version == 4 && (las.encoding & LasHeader::kWktBit) == 0 && units.plan;
  if (wkt != nullptr && !keys_hold && wkt->data.find('[') != std::string::npos) {
    scan.reference_system = wkt->data.substr(0, wkt->data.find('\0'));
    const StatedUnits in_words = units_in_wkt(scan.reference_system);
    units = {in_words.plan ? in_words.plan : units.plan, in_words.height ? in_words.height : units.height,
             in_words.is_projected, in_words.is_geographic};
  }
  scan.is_in_degrees = units.is_geographic && !units.is_projected;
  if (scan.is_in_degrees) return;
  scan.metres_per_unit = units.plan;
  if (units.plan && units.height != units.plan) scan.metres_per_height_unit = units.height;
}

std::vector<LasRecord> reference_system_records(const ScanHeader& scan) {
  const std::string& system = scan.reference_system;
  if (system.find('[') != std::string::npos)
    return {make_las_record(kProjectionUser, kWktRecord, system + '\0')};
  if (const uint64_t code = system.starts_with("EPSG:") ? parse_count(system.substr(5)).value_or(0) : 0;
      code > 0 && code <= 0xFFFF) {
    std::string keys;
    for (const int number : std::initializer_list<int>{1, 1, 0, 2, kModelType, 0, 1, 1, kProjectedCode, 0, 1,
                                                       static_cast<int>(code)})
      append(keys, static_cast<uint16_t>(number));
    return {make_las_record(kProjectionUser, kGeoKeysRecord, keys)};
  }
  if (scan.metres_per_unit.value_or(1) == 1 && !scan.metres_per_height_unit) return {};
  const auto unit_wkt = [](double unit) { return fmt::format("UNIT[\"{}\",{}]", unit_name(unit), unit); };
  std::string wkt =
      "LOCAL_CS[\"Local\",LOCAL_DATUM[\"Local\",0]," + unit_wkt(scan.metres_per_unit.value_or(1)) + "]";
  if (scan.metres_per_height_unit) {
    wkt = "COMPD_CS[\"Local\"," + wkt + ",VERT_CS[\"Height\",VERT_DATUM[\"Local\",2005]," +
          unit_wkt(*scan.metres_per_height_unit) + "]]";
  }
  return {make_las_record(kProjectionUser, kWktRecord, wkt + '\0')};
}

}  // namespace backsight
