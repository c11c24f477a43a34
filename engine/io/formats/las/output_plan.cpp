#include "engine/io/formats/las/output_plan.hpp"

#include <fmt/format.h>

#include <ctime>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
#include "engine/geodesy/reference_system.hpp"
#include "engine/io/bytes.hpp"
#include "engine/io/formats/las/point_layout.hpp"
#include "engine/io/formats/las/reference_system.hpp"

namespace backsight {
namespace {

std::vector<LasRecord> system_records_of(const LasHeader& header) {
  std::vector<LasRecord> found;
  for (const std::vector<LasRecord>* list : {&header.records, &header.extended_records})
    std::copy_if(list->begin(), list->end(), std::back_inserter(found),
                 std::mem_fn(&LasRecord::is_reference_system));
  return found;
}

/// Version 1.4 wants WKT, and its newer point formats must have it. Older versions know only GeoTIFF keys.
void set_reference_system(const OutputFile& file, LasHeader& las, Losses& losses) {
  constexpr int kFirstNewFormat = 6;
  const ScanHeader& header = file.scans.front().header;
  if (file.frame && file.frame == header.las && copies_las_records(file)) return;
  for (std::vector<LasRecord>* list : {&las.records, &las.extended_records})
    std::erase_if(*list, std::mem_fn(&LasRecord::is_reference_system));
  std::vector<LasRecord> records = file.frame ? system_records_of(*file.frame) : std::vector<LasRecord>();
  std::erase_if(records, [](const LasRecord& record) { return record.size != record.data.size(); });
  const bool must_have_wkt =
      las.version >= 5 || (copies_las_records(file) && las.point_format >= kFirstNewFormat);
  // Keys can spell out a system that has no code, and WKT cannot be made of those.
  const bool has_keys_alone = has_geo_keys(records) && !has_wkt(records) && header.reference_system.empty();
  const bool as_wkt = las.version >= 4 && (must_have_wkt || !has_keys_alone);
  if (as_wkt && has_keys_alone)
    losses.add("The reference system is left out: it has no EPSG code, so this point format cannot name it.");
  if (as_wkt ? !has_wkt(records) : !has_geo_keys(records)) {
    records = reference_system_records(header, as_wkt);
    const std::string& system = header.reference_system;
    if (!system.empty() && system.find('[') == std::string::npos && !facts_of(system)) {
      losses.add("The reference system " + excerpt(system) + " is left out, since PROJ does not know it.");
    } else if (!as_wkt && has_wkt(records) && !system.empty()) {
      losses.add("The reference system has no EPSG code. Before LAS 1.4, not every program finds its WKT.");
    }
  } else if (as_wkt) {
    std::erase_if(records, [](const LasRecord& record) { return !has_wkt({&record, 1}); });
  }
  las.records.insert(las.records.end(), records.begin(), records.end());
  las.encoding &= ~unsigned{LasHeader::kWktBit};
  if (as_wkt) las.encoding |= LasHeader::kWktBit;
}

/// A tenth of a millimetre, or finer where the source or a small object needs it.
void choose_scale(const OutputScan& scan, LasHeader& las, Losses& losses) {
  constexpr double kMostSteps = 4e9;
  const ScanHeader& header = scan.header;
  if (header.las && scan.is_unmoved) {
    las.scale = header.las->scale;
    las.offset = header.las->offset;
    return;
  }
  if (scan.points == 0) return;
  const double unit = header.metres_per_unit.value_or(1);
  const double size = scan.bounds.sizes().maxCoeff();
  double exponent = std::floor(std::log10(std::clamp(size / 1e5, 1e-9, 1.001e-4 / std::max(unit, 1e-4))));
  if (header.is_in_degrees) exponent = -10;
  for (int axis = 0; axis < 3; ++axis) {
    las.offset[axis] = std::round(scan.bounds.center()[axis]);
    const double span =
        scan.bounds.sizes()[axis] + 2 * std::abs(scan.bounds.center()[axis] - las.offset[axis]);
    las.scale[axis] =
        std::pow(10.0, std::max(exponent, std::ceil(std::log10(std::max(span, 1e-9) / kMostSteps))));
  }
  if (!header.is_in_degrees && las.scale.maxCoeff() * unit > 1.001e-4) {
    losses.add(fmt::format("Over so large an area, LAS keeps coordinates only to {}.",
                           length_text(las.scale.maxCoeff(), unit)));
  }
}

int choose_point_format(const ScanHeader& header, const LasHeader& las) {
  const bool is_coloured = has_colour(header) && las.version >= 2;
  // The newer formats want their reference system as WKT.
  if ((las.encoding & LasHeader::kWktBit) != 0)
    return header.find("near_infrared") ? 8 : (is_coloured ? 7 : 6);
  return (is_coloured ? 2 : 0) + (header.find("gps_time") ? 1 : 0);
}

/// Standard fields take what they can hold; all else goes into extra bytes.
void place_fields(OutputScan& scan, LasHeader& las, Losses& losses) {
  const std::vector<LasField> standard = standard_las_fields(las.point_format);
  std::vector<Field> placed;
  std::vector<Field> extras;
  for (Field field : scan.header.fields) {
    const FieldValues& values = scan.values[field.name];
    const auto slot = std::find_if(standard.begin(), standard.end(),
                                   [&](const LasField& each) { return each.name == field.name; });
    if (slot == standard.end()) {
      extras.push_back(field);
      continue;
    }
    const bool fits = slot->holds(values.low, values.high) &&
                      (values.are_whole || !is_integer(slot->type) || slot->scale != 1);
    if (!fits && !is_colour(field.name)) {
      extras.push_back({"source_" + field.name, field.type});
      losses.add(fmt::format(
          "LAS's {0} cannot hold these values, so they go into the extra attribute source_{0}{1}.",
          field.name, field.name == "intensity" ? ", and scaled into intensity" : ""));
    }
    if (is_colour(field.name) || (!fits && field.name == "intensity"))
      field = {field.name, slot->type, ValueRange{0, 65535}};
    if (fits || field.range) placed.push_back(field);
  }
  describe_extra_bytes(extras, las);
  placed.insert(placed.end(), extras.begin(), extras.end());
  scan.header.fields = placed;
}

/// Times keep their origin where the version can state it, and else are counted from the usual one.
void set_time_origin(ScanHeader& header, LasHeader& las, Losses& losses) {
  std::optional<double>& origin = header.gps_time_origin;
  las.time_offset = 0;
  if (!origin) return;
  if (las.version < 2) {
    losses.add("Before version 1.2, LAS cannot say that gps_time is standard time, and not that of a week.");
    return;
  }
  las.encoding |= LasHeader::kStandardTimeBit;
  if (las.version < 5) origin = LasHeader::kAdjustedTimeOrigin;
  if (origin == LasHeader::kAdjustedTimeOrigin) return;
  las.encoding |= LasHeader::kTimeOffsetBit;
  las.time_offset = narrowed<uint16_t>(*origin / 1e6);
}

LasHeader fresh_las_header(const OutputFile& file, Losses& losses) {
  constexpr unsigned kSyntheticReturns = 8;
  LasHeader las;
  if (const LasHeader* const source = file.scans.front().header.las.get()) {
    las = *source;
    las.encoding &= kSyntheticReturns;
  }
  las.version = file.las_version.value_or(4);
  las.padding = las.version == 0 ? "\xDD\xCC" : "";
  if (las.version < 4 && !std::exchange(las.extended_records, {}).empty())
    losses.add("Before version 1.4, LAS has no place for extended variable-length records.");
  if (!file.scans.front().header.find("return_number")) las.encoding |= kSyntheticReturns;
  if (las.version < 3) las.encoding = 0;
  const std::time_t now = std::time(nullptr);
  std::tm today{};
  gmtime_r(&now, &today);
  las.day = today.tm_yday + 1;
  las.year = today.tm_year + 1900;
  return las;
}

}  // namespace

bool have_same_records(const LasHeader& first, const LasHeader& second) {
  const auto extras_of = [](const LasHeader& header) {
    const LasRecord* const record = header.find("LASF_Spec", 4);
    return record == nullptr ? "" : record->data;
  };
  return first.point_format == second.point_format && first.record_size == second.record_size &&
         extras_of(first) == extras_of(second) && first.gps_time_origin() == second.gps_time_origin();
}

bool copies_las_records(const OutputFile& file) {
  const LasHeader* const source = file.scans.front().header.las.get();
  return source != nullptr && file.las_version.value_or(source->version) == source->version;
}

std::optional<StationIds> station_ids_for(const OutputScan& scan) {
  const std::optional<size_t> field = scan.header.find("station");
  if (!field) return std::nullopt;
  const auto own = scan.values.find("point_source_id");
  const double offset = own == scan.values.end() ? 0 : own->second.range().high;
  if (!scan.values.at("station").are_whole_within(0, 0xFFFF - offset)) return std::nullopt;
  return StationIds{*field, offset};
}

void fit_las(OutputFile& file, Losses& losses) {
  OutputScan& scan = file.scans.front();
  LasHeader las = copies_las_records(file) ? *scan.header.las : fresh_las_header(file, losses);
  las.file = file.path;
  las.compression.clear();
  set_reference_system(file, las, losses);
  if (!copies_las_records(file)) {
    las.point_format = choose_point_format(scan.header, las);
    set_time_origin(scan.header, las, losses);
    place_fields(scan, las, losses);
  } else if (scan.header.fields.size() > las_fields(las).size()) {
    // The number of the station follows each record.
    describe_extra_bytes(std::span(scan.header.fields).subspan(standard_las_fields(las.point_format).size()),
                         las);
  }
  if (las.version < 4 && scan.points > 0xFFFF'FFFF)
    throw InputError(file.path, "before version 1.4, LAS holds at most 4294967295 points");
  choose_scale(scan, las, losses);
  file.frame = std::make_shared<LasHeader>(std::move(las));
}

}  // namespace backsight
