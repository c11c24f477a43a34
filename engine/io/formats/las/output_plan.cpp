#include "engine/io/formats/las/output_plan.hpp"

#include <fmt/format.h>

#include <ctime>

#include "engine/core/units.hpp"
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

void set_reference_system(const OutputFile& file, LasHeader& las) {
  const ScanHeader& header = file.scans.front().header;
  if (file.frame && file.frame == header.las && copies_las_records(file)) return;
  for (std::vector<LasRecord>* list : {&las.records, &las.extended_records})
    std::erase_if(*list, std::mem_fn(&LasRecord::is_reference_system));
  for (const LasRecord& record :
       file.frame ? system_records_of(*file.frame) : reference_system_records(header)) {
    if (record.size == record.data.size()) las.records.push_back(record);
  }
  const bool has_keys_alone =
      las.find("LASF_Projection", 34735) != nullptr && las.find("LASF_Projection", 2112) == nullptr;
  las.encoding &= ~unsigned{LasHeader::kWktBit};
  if (las.version == 4 && !has_keys_alone) las.encoding |= LasHeader::kWktBit;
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
  std::vector<std::string> taken = {"X", "Y", "Z"};
  for (const LasField& field : standard) taken.push_back(field.name);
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
  std::string entries;
  las.record_size = kLasRecordSizes.at(las.point_format);
  for (const Field& field : extras) {
    entries += extra_bytes_entry(plain_field_name(field.name, taken, 31), field.type);
    las.record_size += size_of(field.type);
    placed.push_back(field);
  }
  if (entries.size() > 0xFFFF) throw InputError(las.file, "LAS holds at most 341 extra attributes");
  if (!entries.empty()) las.records.push_back(make_las_record("LASF_Spec", 4, entries));
  scan.header.fields = placed;
}

LasHeader fresh_las_header(const OutputFile& file, Losses& losses) {
  constexpr unsigned kTimeType = 1;
  constexpr unsigned kSyntheticReturns = 8;
  LasHeader las;
  if (const LasHeader* const source = file.scans.front().header.las.get()) {
    las = *source;
    las.encoding &= kTimeType | kSyntheticReturns;
    for (std::vector<LasRecord>* list : {&las.records, &las.extended_records})
      std::erase_if(*list, [](const LasRecord& record) { return record.is("LASF_Spec", 4); });
  }
  las.version = file.las_version.value_or(4);
  las.padding = las.version == 0 ? "\xDD\xCC" : "";
  if (las.version < 4 && !std::exchange(las.extended_records, {}).empty())
    losses.add("Before version 1.4, LAS has no place for extended variable-length records.");
  if (!file.scans.front().header.find("return_number")) las.encoding |= kSyntheticReturns;
  if (las.version < 3) las.encoding &= las.version == 2 ? kTimeType : 0;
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
         extras_of(first) == extras_of(second);
}

bool copies_las_records(const OutputFile& file) {
  const LasHeader* const source = file.scans.front().header.las.get();
  return source != nullptr && file.las_version.value_or(source->version) == source->version;
}

void fit_las(OutputFile& file, Losses& losses) {
  OutputScan& scan = file.scans.front();
  LasHeader las = copies_las_records(file) ? *scan.header.las : fresh_las_header(file, losses);
  las.file = file.path;
  las.compression.clear();
  set_reference_system(file, las);
  if (!copies_las_records(file)) {
    las.point_format = choose_point_format(scan.header, las);
    place_fields(scan, las, losses);
  }
  if (las.version < 4 && scan.points > 0xFFFF'FFFF)
    throw InputError(file.path, "before version 1.4, LAS holds at most 4294967295 points");
  choose_scale(scan, las, losses);
  file.frame = std::make_shared<LasHeader>(std::move(las));
}

}  // namespace backsight
