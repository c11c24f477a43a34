#include "engine/io/formats/las/reference_system.hpp"

#include <fmt/format.h>

#include <map>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
#include "engine/geodesy/reference_system.hpp"
#include "engine/io/bytes.hpp"

namespace backsight {
namespace {

constexpr const char* kProjectionUser = "LASF_Projection";
constexpr uint16_t kWktRecord = 2112;
constexpr uint16_t kGeoKeysRecord = 34735;
constexpr uint16_t kGeoNumbersRecord = 34736;
constexpr uint16_t kUserDefined = 32767;
constexpr uint16_t kFirstUnitCode = 9001;
constexpr std::array<double, 3> kUnitsByCode = {1.0, kFoot, kUsSurveyFoot};

enum GeoKey : uint16_t {
  kModelType = 1024,
  kGeographicCode = 2048,
  kDatum = 2050,
  kProjectedCode = 3072,
  kProjection = 3074,
  kProjectionMethod = 3075,
  kPlanUnit = 3076,
  kHeightCode = 4096,
  kHeightUnit = 4099
};

/// WKT that is cut short or made up is beyond PROJ, and may still name its units.
ReferenceSystem units_in_broken_wkt(const std::string& wkt) {
  const std::string text = lower_case(wkt);
  const auto last_unit = [](std::string_view part) -> std::optional<double> {
    const size_t place = part.rfind("unit[\"");
    if (place == std::string_view::npos) return std::nullopt;
    std::vector<std::string_view> cells;
    split(part.substr(place + 5, part.find(']', place) - place - 5), ',', cells);
    if (cells[0].starts_with("degree")) return std::nullopt;
    return unit_named(cells[0]) || cells.size() == 1 ? unit_named(cells[0]) : unit_named(cells[1]);
  };
  const size_t heights =
      std::min({text.find("vert_cs["), text.find("vertcrs["), text.find("vertcs["), text.size()});
  const bool is_in_degrees =
      text.find("proj") == std::string::npos &&
      (text.find("geog") != std::string::npos || text.find("ellipsoidal") != std::string::npos);
  return {wkt, "", last_unit(text.substr(0, heights)), last_unit(text.substr(heights)), false, is_in_degrees};
}

std::map<uint16_t, uint16_t> short_geo_keys(std::string_view directory) {
  std::map<uint16_t, uint16_t> keys;
  for (size_t place = 8; place + 8 <= directory.size(); place += 8) {
    if (load<uint16_t>(&directory[place + 2]) == 0)
      keys[load<uint16_t>(&directory[place])] = load<uint16_t>(&directory[place + 6]);
  }
  return keys;
}

ReferenceSystem system_in_geo_keys(std::string_view directory) {
  std::map<uint16_t, uint16_t> keys = short_geo_keys(directory);
  const auto is_code = [](uint16_t code) { return code != 0 && code != kUserDefined; };
  ReferenceSystem system;
  system.is_in_degrees = keys[kModelType] == 2;
  if (const uint16_t code = keys[system.is_in_degrees ? kGeographicCode : kProjectedCode]; is_code(code)) {
    system.definition = fmt::format("EPSG:{}", code);
    // Old files name a datum where the vertical system belongs.
    const std::string compound = fmt::format("EPSG:{}+{}", code, keys[kHeightCode]);
    if (is_code(keys[kHeightCode]) && facts_of(compound)) system.definition = compound;
    if (const std::optional<SystemFacts> facts = facts_of(system.definition)) system = facts->system;
  }
  // Keys for the units overrule those of the codes.
  const ReferenceSystem coded = system;
  for (const auto& [key, unit] :
       {std::pair(kPlanUnit, &system.metres_per_unit), {kHeightUnit, &system.metres_per_height_unit}}) {
    if (const auto index = static_cast<size_t>(keys[key] - kFirstUnitCode); index < kUnitsByCode.size())
      *unit = kUnitsByCode[index];
  }
  if (coded.is_grid && (system.metres_per_unit != coded.metres_per_unit ||
                        (coded.metres_per_height_unit && system.units() != coded.units()))) {
    if (const std::optional<SystemFacts> facts =
            system_in_units(system.definition, system.units().x(), system.units().z()))
      system.definition = facts->system.definition;
  }
  return system;
}

std::string local_wkt(const ScanHeader& scan) {
  const auto unit_wkt = [](double unit) { return fmt::format("UNIT[\"{}\",{}]", unit_name(unit), unit); };
  std::string wkt =
      "LOCAL_CS[\"Local\",LOCAL_DATUM[\"Local\",0]," + unit_wkt(scan.metres_per_unit.value_or(1)) + "]";
  return scan.metres_per_height_unit
             ? "COMPD_CS[\"Local\"," + wkt + ",VERT_CS[\"Height\",VERT_DATUM[\"Local\",2005]," +
                   unit_wkt(*scan.metres_per_height_unit) + "]]"
             : wkt;
}

/// Keys may give heights a unit that the system itself does not name.
std::string wkt_of(const ScanHeader& scan, const std::optional<SystemFacts>& facts) {
  const bool is_wkt = scan.reference_system.find('[') != std::string::npos;
  const double height_unit = scan.metres_per_height_unit.value_or(scan.metres_per_unit.value_or(1));
  if (!facts || (!scan.is_in_degrees && facts->system.units().x() != scan.metres_per_unit.value_or(1)))
    return is_wkt ? scan.reference_system : local_wkt(scan);
  if (scan.is_in_degrees || facts->system.units().z() == height_unit ||
      (is_wkt && facts->system.metres_per_height_unit))
    return is_wkt ? scan.reference_system : facts->wkt;
  return fmt::format(R"(COMPD_CS["{}",{},VERT_CS["Height",VERT_DATUM["Unknown",2005],UNIT["{}",{}]]])",
                     facts->system.name, facts_of(facts->plan).value_or(*facts).wkt, unit_name(height_unit),
                     height_unit);
}

std::string geo_keys_of(const ScanHeader& scan, const SystemFacts& facts) {
  std::map<uint16_t, int> keys = {{kModelType, scan.is_in_degrees ? 2 : 1}};
  const auto add_unit = [&](GeoKey key, std::optional<double> unit) {
    const auto* const found = std::ranges::find(kUnitsByCode, unit.value_or(0));
    if (found != kUnitsByCode.end())
      keys[key] = static_cast<int>(kFirstUnitCode + (found - kUnitsByCode.begin()));
  };
  const auto fits = [](int code) { return code > 0 && code < kUserDefined; };
  keys[scan.is_in_degrees ? kGeographicCode : kProjectedCode] =
      fits(facts.plan_code) ? facts.plan_code : kUserDefined;
  if (fits(facts.height_code)) keys[kHeightCode] = facts.height_code;
  add_unit(kPlanUnit, scan.metres_per_unit);
  add_unit(kHeightUnit, scan.metres_per_height_unit ? scan.metres_per_height_unit : scan.metres_per_unit);
  std::string bytes;
  for (const size_t number : {size_t{1}, size_t{1}, size_t{0}, keys.size()})
    append(bytes, static_cast<uint16_t>(number));
  for (const auto& [key, value] : keys) {
    for (const int number : {int{key}, 0, 1, value}) append(bytes, static_cast<uint16_t>(number));
  }
  return bytes;
}

}  // namespace

void read_reference_system(const LasHeader& las, ScanHeader& scan) {
  ReferenceSystem system;
  if (const LasRecord* const keys = las.find(kProjectionUser, kGeoKeysRecord))
    system = system_in_geo_keys(keys->data);
  const LasRecord* wkt = las.find(kProjectionUser, kWktRecord);
  if (wkt == nullptr) wkt = las.find("liblas", kWktRecord);
  // Of the two, LAS 1.4 has a bit that says which holds.
  const bool keys_hold =
      las.version == 4 && (las.encoding & LasHeader::kWktBit) == 0 && system.metres_per_unit;
  const std::string text = wkt == nullptr || keys_hold ? "" : wkt->data.substr(0, wkt->data.find('\0'));
  // Some programs put a PROJ string or a code there.
  if (text.find('[') != std::string::npos || facts_of(text)) {
    const std::optional<SystemFacts> facts = facts_of(text);
    const ReferenceSystem by_keys = std::exchange(system, facts ? facts->system : units_in_broken_wkt(text));
    if (!system.metres_per_unit) system.metres_per_unit = by_keys.metres_per_unit;
    if (!system.metres_per_height_unit) system.metres_per_height_unit = by_keys.metres_per_height_unit;
  }
  scan.reference_system = system.definition;
  scan.is_in_degrees = system.is_in_degrees;
  if (scan.is_in_degrees) return;
  scan.metres_per_unit = system.metres_per_unit;
  if (system.metres_per_unit && system.metres_per_height_unit != system.metres_per_unit)
    scan.metres_per_height_unit = system.metres_per_height_unit;
}

std::string spelled_out_system(const LasHeader& las) {
  const LasRecord* const directory = las.find(kProjectionUser, kGeoKeysRecord);
  if (directory == nullptr) return {};
  std::map<uint16_t, uint16_t> keys = short_geo_keys(directory->data);
  if (keys[kProjection] == 0 && keys[kProjectionMethod] == 0 && keys[kDatum] == 0) return {};
  const LasRecord* const numbers = las.find(kProjectionUser, kGeoNumbersRecord);
  return directory->data + (numbers == nullptr ? "" : numbers->data);
}

bool has_wkt(std::span<const LasRecord> records) {
  return std::ranges::any_of(records,
                             [](const LasRecord& each) { return each.is(kProjectionUser, kWktRecord); });
}

bool has_geo_keys(std::span<const LasRecord> records) {
  return std::ranges::any_of(records,
                             [](const LasRecord& each) { return each.is(kProjectionUser, kGeoKeysRecord); });
}

std::vector<LasRecord> reference_system_records(const ScanHeader& scan, bool as_wkt) {
  const std::optional<SystemFacts> facts = facts_of(scan.reference_system);
  const bool has_system = facts || scan.reference_system.find('[') != std::string::npos;
  if (!has_system && scan.metres_per_unit.value_or(1) == 1 && !scan.metres_per_height_unit) return {};
  std::vector<LasRecord> records;
  if (!as_wkt)
    records.push_back(
        make_las_record(kProjectionUser, kGeoKeysRecord, geo_keys_of(scan, facts.value_or(SystemFacts()))));
  if (as_wkt || !facts || facts->plan_code == 0 || facts->plan_code >= kUserDefined)
    records.push_back(make_las_record(kProjectionUser, kWktRecord, wkt_of(scan, facts) + '\0'));
  return records;
}

}  // namespace backsight
