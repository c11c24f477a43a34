#pragma once

#include "engine/io/formats/e57/pages.hpp"
#include "engine/io/point_stream.hpp"

namespace backsight::e57 {

/// How one field of a scan's records is stored.
struct Stream {
  enum class Kind : uint8_t { kInteger, kSingle, kDouble, kOther };

  /// E57's name.
  std::string element;
  Kind kind = Kind::kOther;
  unsigned bits = 0;
  int64_t minimum = 0;
  double scale = 1;
  double offset = 0;
};

struct PointTable {
  uint64_t section_offset = 0;
  uint64_t records = 0;
  std::vector<Stream> streams;
  /// Indices of streams: x, y, z or range, azimuth, elevation; the invalid state; one for each of the
  /// header's fields.
  std::array<size_t, 3> coordinates{};
  bool is_spherical = false;
  std::optional<size_t> invalid_state;
  std::vector<size_t> attributes;
};

/// What the XML section says, for each scan.
struct Description {
  std::vector<ScanHeader> headers;
  std::vector<PointTable> tables;
};

Description read_description(PageReader& pages);

/// E57's elements beside our field names.
inline constexpr std::array<std::pair<std::string_view, std::string_view>, 15> kStandardElements = {{
    {"intensity", "intensity"},
    {"colorRed", "red"},
    {"colorGreen", "green"},
    {"colorBlue", "blue"},
    {"rowIndex", "row"},
    {"columnIndex", "column"},
    {"nor:normalX", "nx"},
    {"nor:normalY", "ny"},
    {"nor:normalZ", "nz"},
    {"timeStamp", "time_stamp"},
    {"returnIndex", "return_index"},
    {"returnCount", "return_count"},
    {"isIntensityInvalid", "is_intensity_invalid"},
    {"isColorInvalid", "is_colour_invalid"},
    {"isTimeStampInvalid", "is_time_stamp_invalid"},
}};

}  // namespace backsight::e57
