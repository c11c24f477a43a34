#include "engine/io/recordings/ouster/packets.hpp"

#include "engine/io/bytes.hpp"

namespace backsight::ouster {
namespace {

constexpr uint32_t kValidLegacyColumn = 0xffffffff;

/// Calls `use(field, values)` for each channel of the profile.
template <class Sweep, class Use>
void for_each_channel(const Profile& profile, Sweep& sweep, const Use& use) {
  use(profile.range, sweep.millimetres);
  if (profile.signal.bits > 0) use(profile.signal, sweep.signal);
  use(profile.reflectivity, sweep.reflectivity);
  if (profile.near_infrared.bits > 0) use(profile.near_infrared, sweep.near_infrared);
}

}  // namespace

PacketLayout::PacketLayout(const Metadata& metadata)
    : metadata_(metadata),
      margin_(metadata.is_legacy() ? 0 : 32),
      column_header_bytes_(metadata.is_legacy() ? 16 : 12),
      column_bytes_(column_header_bytes_ + metadata.lidar.rows() * metadata.profile->pixel_bytes +
                    (metadata.is_legacy() ? 4 : 0)) {
  if (metadata.has_safety_header) frame_id_offset_ = 4;
  if (metadata.is_legacy()) frame_id_offset_ = 10;
}

uint16_t PacketLayout::word_at(std::string_view bytes, size_t place) {
  return load<uint16_t>(&bytes[place]);
}

double PacketLayout::seconds_from_middle(uint32_t column) const {
  return (1.0 * column / metadata_.lidar.columns - 0.5) / metadata_.lidar.turns_per_second;
}

template <class Use>
void PacketLayout::for_each_column(std::string_view packet, const Use& use) const {
  for (size_t i = 0; i < metadata_.columns_per_packet; ++i) {
    const std::string_view bytes = packet.substr(margin_ + i * column_bytes_, column_bytes_);
    const bool is_valid = metadata_.is_legacy()
                              ? load<uint32_t>(&bytes[column_bytes_ - 4]) == kValidLegacyColumn
                              : (word_at(bytes, 10) & 1U) != 0;
    if (const uint32_t column = word_at(bytes, 8); is_valid && column < metadata_.lidar.columns)
      use(column, bytes);
  }
}

std::optional<double> PacketLayout::seconds_of(std::string_view packet) const {
  std::optional<double> seconds;
  for_each_column(packet, [&](uint32_t column, std::string_view bytes) {
    seconds = 1e-9 * static_cast<double>(load<uint64_t>(&bytes.front())) - seconds_from_middle(column);
  });
  return seconds;
}

size_t PacketLayout::tick_columns(std::string_view packet, std::vector<bool>& columns) const {
  size_t count = 0;
  for_each_column(packet, [&](uint32_t column, std::string_view /*bytes*/) {
    count += columns[column] ? 0 : 1;
    columns[column] = true;
  });
  return count;
}

RawSweep PacketLayout::blank_sweep() const {
  RawSweep sweep;
  for_each_channel(*metadata_.profile, sweep, [&](const PixelField& /*field*/, auto& values) {
    values.resize(size_t{metadata_.lidar.rows()} * metadata_.lidar.columns);
  });
  return sweep;
}

void PacketLayout::decode(std::string_view packet, RawSweep& sweep) const {
  std::vector<std::pair<uint32_t, const char*>> columns;
  for_each_column(packet, [&](uint32_t column, std::string_view bytes) {
    columns.emplace_back(column, &bytes[column_header_bytes_]);
  });
  for_each_channel(*metadata_.profile, sweep, [&](const PixelField field, auto& values) {
    const uint32_t mask = (1U << field.bits) - 1;
    // Row by row, so that the writes lie side by side. A footer follows the last pixel, so a word can be
    // read.
    for (size_t row = 0; row < metadata_.lidar.rows(); ++row) {
      auto* const line = &values[row * metadata_.lidar.columns];
      const size_t offset = row * metadata_.profile->pixel_bytes + field.offset;
      for (const auto& [column, pixels] : columns)
        line[column] = (load<uint32_t>(pixels + offset) & mask) << field.shift;
    }
  });
}

std::string PacketLayout::encode(const RawSweep& sweep, uint16_t frame_id, uint32_t first_column) const {
  std::string packet(packet_bytes(), '\0');
  if (!metadata_.is_legacy()) {
    packet[0] = 1;
    store(&packet[frame_id_offset_], frame_id);
  }
  for (uint32_t i = 0; i < metadata_.columns_per_packet; ++i) {
    const uint32_t column = first_column + i;
    char* const bytes = &packet[margin_ + i * column_bytes_];
    store(bytes, std::llround(1e9 * (sweep.seconds + seconds_from_middle(column))));
    store(bytes + 8, static_cast<uint16_t>(column));
    store(bytes + 10, metadata_.is_legacy() ? frame_id : uint16_t{1});
    for_each_channel(*metadata_.profile, sweep, [&](const PixelField& field, const auto& values) {
      for (size_t row = 0; row < metadata_.lidar.rows(); ++row) {
        char* const place =
            bytes + column_header_bytes_ + row * metadata_.profile->pixel_bytes + field.offset;
        const uint32_t value = uint32_t{values[row * metadata_.lidar.columns + column]} >> field.shift;
        store(place, load<uint32_t>(place) | std::min(value, (1U << field.bits) - 1));
      }
    });
    if (metadata_.is_legacy()) store(bytes + column_bytes_ - 4, kValidLegacyColumn);
  }
  return packet;
}

}  // namespace backsight::ouster
