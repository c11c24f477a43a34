#pragma once

#include "engine/io/formats/las/header.hpp"

namespace backsight {

/// By point format, without extra bytes.
inline constexpr std::array<size_t, 11> kLasRecordSizes = {20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67};

/// Where an attribute lies in a point's record.
struct LasField {
  std::string name;
  ScalarType type = ScalarType::kUint8;
  size_t place = 0;
  /// For a part of one byte; no bits means all of the type.
  unsigned shift = 0;
  unsigned bits = 0;
  double scale = 1;
  double offset = 0;
  /// For extra bytes that a record describes.
  std::string entry{};

  /// Whether the field holds all values from `low` to `high`.
  bool holds(double low, double high) const;
  void decode(std::string_view records, size_t record_size, std::vector<double>& values) const;
  void encode(std::span<const double> values, size_t record_size, std::string& records) const;
};

std::vector<LasField> standard_las_fields(int point_format);

/// The standard fields, then the extra bytes. Those that no record describes are a field each.
std::vector<LasField> las_fields(const LasHeader& header);

/// An entry of the record that describes extra bytes.
std::string extra_bytes_entry(const std::string& name, ScalarType type);
ScalarType type_in_entry(std::string_view entry);
/// Whether an entry has a description, or a value that stands for no data.
bool says_more_than_type(std::string_view entry);

/// Makes these the extra bytes of each point, with what their sources said of them.
void describe_extra_bytes(std::span<const Field> extras, LasHeader& las);

}  // namespace backsight
