#pragma once

#include "engine/io/input_file.hpp"
#include "engine/io/point_stream.hpp"

namespace backsight {

/// A variable-length record, before the points or after them.
struct LasRecord {
  std::string user;
  uint16_t id = 0;
  std::string description{};
  /// Empty if it is too large to hold, as waveforms are; then it is copied from its place in the file.
  std::string data{};
  uint64_t size = 0;
  uint64_t place = 0;

  bool is(std::string_view its_user, uint16_t its_id) const { return user == its_user && id == its_id; }
  bool is_reference_system() const { return user == "LASF_Projection" || is("liblas", 2112); }
  bool is_waveforms() const { return is("LASF_Spec", 65535); }
};

LasRecord make_las_record(std::string user, uint16_t id, std::string data);

struct LasHeader {
  static constexpr uint16_t kStandardTimeBit = 1;
  static constexpr uint16_t kWktBit = 16;
  static constexpr uint16_t kTimeOffsetBit = 64;
  static constexpr double kAdjustedTimeOrigin = 1e9;

  std::filesystem::path file;
  /// The digit after "1.".
  int version = 4;
  uint16_t source_id = 0;
  uint16_t encoding = 0;
  std::string project_id = std::string(16, '\0');
  std::string system = "OTHER";
  uint16_t day = 0;
  uint16_t year = 0;
  int point_format = 0;
  size_t record_size = 0;
  uint64_t points = 0;
  std::array<uint64_t, 15> points_by_return{};
  Eigen::Vector3d scale = Eigen::Vector3d::Ones();
  Eigen::Vector3d offset = Eigen::Vector3d::Zero();
  Eigen::AlignedBox3d bounds;
  uint64_t points_place = 0;
  /// Since version 1.5. The offset is in millions of seconds.
  ValueRange times;
  uint16_t time_offset = 0;

  /// Without those that describe the compression and a COPC file's octree, which no copy keeps.
  std::vector<LasRecord> records;
  std::vector<LasRecord> extended_records;
  /// What lies between the records and the points.
  std::string padding;
  /// The codec's record; empty unless the points are compressed.
  std::string compression;
  bool had_octree = false;

  const LasRecord* find(std::string_view user, uint16_t id) const;
  /// As in `ScanHeader`.
  std::optional<double> gps_time_origin() const;
};

LasHeader read_las_header(InputFile& file);

/// All that comes before the points. The extended records will begin at `extended_place`.
std::string las_header_bytes(const LasHeader& header, uint64_t extended_place);
std::string las_record_heading(const LasRecord& record, bool is_extended);

}  // namespace backsight
