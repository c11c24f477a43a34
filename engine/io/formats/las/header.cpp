#include "engine/io/formats/las/header.hpp"

#include <fmt/format.h>

#include "engine/core/version.hpp"
#include "engine/io/bytes.hpp"
#include "engine/io/formats/las/point_layout.hpp"
#include "engine/io/limits.hpp"

namespace backsight {
namespace {

constexpr std::array<size_t, 6> kLasHeaderSizes = {227, 227, 227, 235, 375, 393};
constexpr size_t kRecordHeadingSize = 54;
constexpr size_t kExtendedHeadingSize = 60;
constexpr uint64_t kMostHeldBytes = uint64_t{64} << 20U;
constexpr std::string_view kCodecUser = "laszip encoded";
constexpr uint16_t kCodecRecord = 22204;

std::string text_at(std::string_view bytes, size_t place, size_t size) {
  const std::string_view text = bytes.substr(place, size);
  return std::string(text.substr(0, text.find('\0')));
}

void append_text(std::string& bytes, std::string text, size_t size) {
  text.resize(size);
  bytes += text;
}

/// Returns where they end.
uint64_t read_las_records(const InputFile& file, uint64_t place, uint64_t end, size_t count,
                          bool are_extended, LasHeader& header) {
  if (count > kMostLasRecords)
    file.fail(fmt::format("it declares over {} variable-length records", kMostLasRecords));
  const size_t heading_size = are_extended ? kExtendedHeadingSize : kRecordHeadingSize;
  uint64_t held = 0;
  std::string heading;
  for (size_t i = 0; i < count; ++i) {
    const auto check_room = [&](uint64_t size) {
      if (place <= end && size <= end - place) return;
      file.fail(fmt::format(
          "{}variable-length record {} of {}, at byte {}, runs past {}; it is truncated or damaged",
          are_extended ? "extended " : "", i + 1, count, place,
          are_extended ? "the end of the file" : "the start of the points"));
    };
    check_room(heading_size);
    file.read_at(place, heading_size, heading);
    place += heading_size;
    LasRecord record{text_at(heading, 2, 16),
                     load<uint16_t>(&heading[18]),
                     text_at(heading, heading_size - 32, 32),
                     "",
                     are_extended ? load<uint64_t>(&heading[20]) : load<uint16_t>(&heading[20]),
                     place};
    check_room(record.size);
    if (record.size <= 0xFFFF) held += record.size;
    if (held > kMostHeldBytes) file.fail("its variable-length records hold over 64 MiB");
    if (record.size <= 0xFFFF) file.read_at(place, record.size, record.data);
    place += record.size;
    if (record.is(kCodecUser, kCodecRecord)) {
      header.compression = record.data;
    } else if (record.user == "copc") {
      header.had_octree = true;
    } else {
      (are_extended ? header.extended_records : header.records).push_back(std::move(record));
    }
  }
  return place;
}

void read_las_numbers(const InputFile& file, std::string_view bytes, LasHeader& header) {
  header.source_id = load<uint16_t>(&bytes[4]);
  header.encoding = load<uint16_t>(&bytes[6]);
  header.project_id = bytes.substr(8, 16);
  header.system = text_at(bytes, 26, 32);
  header.day = load<uint16_t>(&bytes[90]);
  header.year = load<uint16_t>(&bytes[92]);
  header.points_place = load<uint32_t>(&bytes[96]);
  header.point_format = static_cast<int>(load<uint8_t>(&bytes[104]) & 0x3FU);
  header.record_size = load<uint16_t>(&bytes[105]);
  header.points = load<uint32_t>(&bytes[107]);
  if (header.version == 5) header.time_offset = load<uint16_t>(&bytes[391]);
  if (header.version >= 4 && load<uint64_t>(&bytes[247]) != 0) header.points = load<uint64_t>(&bytes[247]);
  for (int axis = 0; axis < 3; ++axis) {
    header.scale[axis] = load<double>(&bytes[131 + 8 * axis]);
    header.offset[axis] = load<double>(&bytes[155 + 8 * axis]);
  }
  if (header.point_format >= std::ssize(kLasRecordSizes))
    file.fail(fmt::format("point format {} is not known; 0 to 10 are", header.point_format));
  if (header.record_size < kLasRecordSizes[header.point_format])
    file.fail(fmt::format("{} bytes are too few for a point of format {}", header.record_size,
                          header.point_format));
  if (header.points > kMostPointsInScan)
    file.fail(fmt::format("it declares over {} points", kMostPointsInScan));
  if (!header.scale.allFinite() || !header.offset.allFinite() || (header.scale.array() == 0).any())
    file.fail("its scale or offset is zero or not a number");
}

}  // namespace

LasRecord make_las_record(std::string user, uint16_t id, std::string data) {
  const uint64_t size = data.size();
  return {std::move(user), id, "", std::move(data), size};
}

const LasRecord* LasHeader::find(std::string_view user, uint16_t id) const {
  for (const std::vector<LasRecord>* list : {&records, &extended_records}) {
    for (const LasRecord& record : *list) {
      if (record.is(user, id)) return &record;
    }
  }
  return nullptr;
}

std::optional<double> LasHeader::gps_time_origin() const {
  if (version < 2 || (encoding & kStandardTimeBit) == 0) return std::nullopt;
  return version >= 5 && (encoding & kTimeOffsetBit) != 0 ? 1e6 * time_offset : kAdjustedTimeOrigin;
}

LasHeader read_las_header(InputFile& file) {
  if (file.peek(4) != "LASF") file.fail("not a LAS file: it does not begin with LASF");
  std::string bytes;
  file.read_at(0, kLasHeaderSizes[0], bytes);
  LasHeader header;
  header.file = file.path();
  header.version = load<uint8_t>(&bytes[25]);
  if (bytes[24] != 1 || header.version > 5)
    file.fail(fmt::format("LAS {}.{} is not known; 1.0 to 1.5 are", +bytes[24], header.version));
  const size_t header_size = load<uint16_t>(&bytes[94]);
  if (header_size < kLasHeaderSizes[header.version == 3 ? 2 : header.version])
    file.fail(fmt::format("{} bytes are too few for the header of LAS 1.{}", header_size, header.version));
  file.read_at(0, header_size, bytes);
  bytes.resize(kLasHeaderSizes.back());
  read_las_numbers(file, bytes, header);
  if (header.points_place < header_size || header.points_place > file.size()) {
    file.fail(fmt::format("its points should begin at byte {} of {}; it is truncated or damaged",
                          header.points_place, file.size()));
  }

  const uint64_t end =
      read_las_records(file, header_size, header.points_place, load<uint32_t>(&bytes[100]), false, header);
  file.read_at(end, std::min(header.points_place - end, kMostHeldBytes), header.padding);
  if ((load<uint8_t>(&bytes[104]) & 0xC0U) == 0) {
    header.compression.clear();
    if (const uint64_t room = (file.size() - header.points_place) / header.record_size;
        room < header.points) {
      file.fail(fmt::format(
          "the header declares {} points, but the file ends after {}, at byte {}; it is truncated",
          header.points, room, file.size()));
    }
  } else if (header.compression.empty()) {
    file.fail("its points are compressed, but the record that says how is missing");
  }
  if (header.version >= 4) {
    read_las_records(file, load<uint64_t>(&bytes[235]), file.size(), load<uint32_t>(&bytes[243]), true,
                     header);
  } else if (header.version == 3 && (header.encoding & 2U) != 0 && load<uint64_t>(&bytes[227]) != 0) {
    read_las_records(file, load<uint64_t>(&bytes[227]), file.size(), 1, true, header);
  }
  return header;
}

std::string las_record_heading(const LasRecord& record, bool is_extended) {
  std::string bytes(2, '\0');
  append_text(bytes, record.user, 16);
  append(bytes, record.id);
  append(bytes, record.size);
  if (!is_extended) bytes.resize(bytes.size() - 6);
  append_text(bytes, record.description, 32);
  return bytes;
}

std::string las_header_bytes(const LasHeader& header, uint64_t extended_place) {
  std::vector<LasRecord> records = header.records;
  if (!header.compression.empty())
    records.push_back(make_las_record(std::string(kCodecUser), kCodecRecord, header.compression));
  std::string after;
  for (const LasRecord& record : records) {
    std::string heading = las_record_heading(record, false);
    if (header.version == 0) store(heading.data(), uint16_t{0xAABB});
    after += heading + record.data;
  }
  after += header.padding;

  const size_t size = kLasHeaderSizes.at(header.version);
  // Before 1.4 they are the only counts, whatever the point format.
  const bool has_old_counts =
      header.version < 4 || (header.version == 4 && header.point_format < 6 && header.points <= 0xFFFF'FFFF);
  std::string bytes = "LASF";
  append(bytes, header.source_id);
  append(bytes, header.encoding);
  bytes += header.project_id + '\1' + static_cast<char>(header.version);
  append_text(bytes, header.system, 32);
  append_text(bytes, std::string("Backsight ") + version(), 32);
  for (const uint16_t number : {header.day, header.year, static_cast<uint16_t>(size)}) append(bytes, number);
  append(bytes, static_cast<uint32_t>(size + after.size()));
  append(bytes, static_cast<uint32_t>(records.size()));
  append(bytes, static_cast<uint8_t>(header.point_format + (header.compression.empty() ? 0 : 0x80)));
  append(bytes, static_cast<uint16_t>(header.record_size));
  append(bytes, static_cast<uint32_t>(has_old_counts ? header.points : 0));
  for (size_t i = 0; i < 5; ++i)
    append(bytes, static_cast<uint32_t>(has_old_counts ? header.points_by_return[i] : 0));
  for (const double number : header.scale) append(bytes, number);
  for (const double number : header.offset) append(bytes, number);
  for (int axis = 0; axis < 3; ++axis) {
    for (const double number : {header.bounds.max()[axis], header.bounds.min()[axis]})
      append(bytes, header.bounds.isEmpty() ? 0 : number);
  }
  uint64_t waveforms_place = 0;
  for (uint64_t place = extended_place; const LasRecord& record : header.extended_records) {
    if (record.is_waveforms()) waveforms_place = place;
    place += kExtendedHeadingSize + record.size;
  }
  append(bytes, waveforms_place);
  append(bytes, header.extended_records.empty() ? 0 : extended_place);
  append(bytes, static_cast<uint32_t>(header.extended_records.size()));
  append(bytes, header.points);
  for (const uint64_t count : header.points_by_return) append(bytes, count);
  for (const double time : {header.times.high, header.times.low}) append(bytes, time);
  append(bytes, header.time_offset);
  return bytes.substr(0, size) + after;
}

}  // namespace backsight
