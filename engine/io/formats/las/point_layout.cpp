#include "engine/io/formats/las/point_layout.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/io/bytes.hpp"
#include "engine/io/formats/output_file.hpp"
#include "engine/io/formats/record_reader.hpp"
#include "engine/io/limits.hpp"

namespace backsight {
namespace {

constexpr size_t kExtraEntrySize = 192;
/// In the order of their codes, from one.
constexpr std::array<ScalarType, 10> kExtraTypes = {
    ScalarType::kUint8, ScalarType::kInt8,   ScalarType::kUint16, ScalarType::kInt16, ScalarType::kUint32,
    ScalarType::kInt32, ScalarType::kUint64, ScalarType::kInt64,  ScalarType::kFloat, ScalarType::kDouble};

/// Lays fields one after another, from behind the coordinates.
struct RecordPlan {
  std::vector<LasField> fields;
  size_t place = 12;

  LasField& add(std::string name, ScalarType type) {
    place += size_of(type);
    return fields.emplace_back(LasField{std::move(name), type, place - size_of(type)});
  }

  void add_byte(std::initializer_list<std::pair<const char*, unsigned>> parts) {
    unsigned shift = 0;
    for (const auto& [name, bits] : parts) {
      fields.push_back({name, ScalarType::kUint8, place, shift, bits});
      shift += bits;
    }
    ++place;
  }
};

/// One element of an array, which the standard no longer has, as an entry of its own.
std::string element_entry(std::string_view entry, size_t element) {
  std::string own(entry);
  own[2] = static_cast<char>((load<uint8_t>(&entry[2]) - 1) % 10 + 1);
  // No data, minimum, maximum, scale and offset.
  for (size_t place = 40; place < 160; place += 24)
    own.replace(place, 24, std::string(entry.substr(place + 8 * element, 8)) + std::string(16, '\0'));
  return own;
}

/// False if its type is not known, or it does not fit in the record.
bool add_extra_entry(std::string_view entry, size_t record_size, RecordPlan& plan) {
  const size_t code = load<uint8_t>(&entry[2]);
  const unsigned options = load<uint8_t>(&entry[3]);
  const std::string name(entry.substr(4, std::min<size_t>(32, entry.find('\0', 4) - 4)));
  const ScalarType type = code == 0 ? ScalarType::kUint8 : kExtraTypes[(code - 1) % 10];
  const size_t count = code == 0 ? options : (code + 9) / 10;
  if (code > 30 || plan.place + count * size_of(type) > record_size) return false;
  for (size_t i = 0; i < count; ++i) {
    LasField& field = plan.add(count == 1 ? name : fmt::format("{}_{}", name, i), type);
    field.entry = code == 0 ? extra_bytes_entry(field.name, type) : element_entry(entry, i);
    if (code != 0 && (options & 8U) != 0) field.scale = load<double>(&entry[112 + 8 * i]);
    if (code != 0 && (options & 16U) != 0) field.offset = load<double>(&entry[136 + 8 * i]);
  }
  return true;
}

}  // namespace

bool LasField::holds(double low, double high) const {
  return with_scalar_type(type, [&](auto zero) {
    using Limits = std::numeric_limits<decltype(zero)>;
    return low >= scale * static_cast<double>(Limits::lowest()) &&
           high <= scale * (bits > 0 ? (1U << bits) - 1.0 : static_cast<double>(Limits::max()));
  });
}

void LasField::decode(std::string_view records, size_t record_size, std::vector<double>& values) const {
  values.resize(records.size() / record_size);
  const char* const first = records.data() + place;
  if (bits > 0) {
    for (size_t i = 0; i < values.size(); ++i)
      values[i] = load<uint8_t>(first + i * record_size) >> shift & ((1U << bits) - 1);
    return;
  }
  with_scalar_type(type, [&](auto zero) {
    for (size_t i = 0; i < values.size(); ++i)
      values[i] = static_cast<double>(load<decltype(zero)>(first + i * record_size)) * scale + offset;
  });
}

void LasField::encode(std::span<const double> values, size_t record_size, std::string& records) const {
  char* const first = records.data() + place;
  if (bits > 0) {
    const unsigned mask = ((1U << bits) - 1) << shift;
    for (size_t i = 0; i < values.size(); ++i) {
      const unsigned others = load<uint8_t>(first + i * record_size) & ~mask;
      store(first + i * record_size,
            static_cast<uint8_t>(others | (unsigned{narrowed<uint8_t>(values[i])} << shift & mask)));
    }
    return;
  }
  with_scalar_type(type, [&](auto zero) {
    for (size_t i = 0; i < values.size(); ++i)
      store(first + i * record_size, narrowed<decltype(zero)>((values[i] - offset) / scale));
  });
}

std::vector<LasField> standard_las_fields(int point_format) {
  const auto is_among = [&](std::initializer_list<int> formats) {
    return std::find(formats.begin(), formats.end(), point_format) != formats.end();
  };
  RecordPlan plan;
  plan.add("intensity", ScalarType::kUint16);
  if (point_format < 6) {
    plan.add_byte(
        {{"return_number", 3}, {"number_of_returns", 3}, {"scan_direction", 1}, {"edge_of_flight_line", 1}});
    plan.add_byte({{"classification", 5}, {"synthetic", 1}, {"key_point", 1}, {"withheld", 1}});
    plan.add("scan_angle", ScalarType::kInt8);
    plan.add("user_data", ScalarType::kUint8);
  } else {
    plan.add_byte({{"return_number", 4}, {"number_of_returns", 4}});
    plan.add_byte({{"synthetic", 1},
                   {"key_point", 1},
                   {"withheld", 1},
                   {"overlap", 1},
                   {"scanner_channel", 2},
                   {"scan_direction", 1},
                   {"edge_of_flight_line", 1}});
    plan.add("classification", ScalarType::kUint8);
    plan.add("user_data", ScalarType::kUint8);
    plan.add("scan_angle", ScalarType::kInt16).scale = 0.006;
  }
  plan.add("point_source_id", ScalarType::kUint16);
  if (!is_among({0, 2})) plan.add("gps_time", ScalarType::kDouble);
  for (const char* name : {"red", "green", "blue"}) {
    if (is_among({2, 3, 5, 7, 8, 10})) plan.add(name, ScalarType::kUint16);
  }
  if (is_among({8, 10})) plan.add("near_infrared", ScalarType::kUint16);
  if (is_among({4, 5, 9, 10})) {
    plan.add("wave_index", ScalarType::kUint8);
    plan.add("wave_offset", ScalarType::kUint64);
    plan.add("wave_size", ScalarType::kUint32);
    for (const char* name : {"wave_location", "wave_dx", "wave_dy", "wave_dz"})
      plan.add(name, ScalarType::kFloat);
  }
  return plan.fields;
}

std::vector<LasField> las_fields(const LasHeader& header) {
  RecordPlan plan{standard_las_fields(header.point_format), kLasRecordSizes.at(header.point_format)};
  if (const LasRecord* const record = header.find("LASF_Spec", 4)) {
    RecordPlan described = plan;
    std::string_view rest = record->data;
    while (rest.size() >= kExtraEntrySize &&
           add_extra_entry(rest.substr(0, kExtraEntrySize), header.record_size, described))
      rest.remove_prefix(kExtraEntrySize);
    // By the standard, one entry that does not match the points voids them all.
    if (rest.size() < kExtraEntrySize) plan = std::move(described);
  }
  for (int number = 1; plan.place < header.record_size; ++number)
    plan.add(fmt::format("extra_byte_{}", number), ScalarType::kUint8);
  if (plan.fields.size() > kMostValuesInPoint)
    throw InputError(header.file, fmt::format("a point has more than {} values", kMostValuesInPoint));
  std::set<std::string> taken = {"", "x", "y", "z"};
  for (LasField& field : plan.fields) {
    field.name = standard_name(field.name);
    while (!taken.insert(field.name).second) field.name += '_';
  }
  return plan.fields;
}

std::string extra_bytes_entry(const std::string& name, ScalarType type) {
  std::string entry(kExtraEntrySize, '\0');
  entry[2] =
      static_cast<char>(std::find(kExtraTypes.begin(), kExtraTypes.end(), type) - kExtraTypes.begin() + 1);
  name.copy(&entry[4], 31);
  return entry;
}

ScalarType type_in_entry(std::string_view entry) {
  return kExtraTypes.at(entry[2] - 1);
}

bool says_more_than_type(std::string_view entry) {
  return !entry.empty() && ((load<uint8_t>(&entry[3]) & 1U) != 0 || entry[160] != 0);
}

void describe_extra_bytes(std::span<const Field> extras, LasHeader& las) {
  constexpr unsigned kMinimumAndMaximum = 6;
  std::vector<std::string> taken = {"X", "Y", "Z"};
  for (const LasField& field : standard_las_fields(las.point_format)) taken.push_back(field.name);
  std::string entries;
  las.record_size = kLasRecordSizes.at(las.point_format);
  for (const Field& field : extras) {
    const bool keeps_name = !field.las_entry.empty() && std::ranges::count(taken, field.name) == 0;
    std::string name = keeps_name ? taken.emplace_back(field.name) : plain_field_name(field.name, taken, 31);
    std::string entry = field.las_entry.empty() ? extra_bytes_entry(name, field.type) : field.las_entry;
    name.resize(32);
    entry.replace(4, name.size(), name);
    // They may not hold for a merged cloud.
    entry[3] = static_cast<char>(load<uint8_t>(&entry[3]) & ~kMinimumAndMaximum);
    las.record_size += size_of(type_in_entry(entry));
    entries += entry;
  }
  if (entries.size() > 0xFFFF) throw InputError(las.file, "LAS holds at most 341 extra attributes");
  for (std::vector<LasRecord>* list : {&las.records, &las.extended_records})
    std::erase_if(*list, [](const LasRecord& record) { return record.is("LASF_Spec", 4); });
  if (!entries.empty()) las.records.push_back(make_las_record("LASF_Spec", 4, entries));
}

}  // namespace backsight
