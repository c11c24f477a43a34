#pragma once

#include "engine/io/recordings/ouster/metadata.hpp"

namespace backsight::ouster {

/// Reads and writes the lidar packets of one sensor.
class PacketLayout {
 public:
  explicit PacketLayout(const Metadata& metadata);

  size_t packet_bytes() const { return 2 * margin_ + metadata_.columns_per_packet * column_bytes_; }
  /// Counts turns, and wraps round.
  uint16_t frame_id(std::string_view packet) const { return word_at(packet, frame_id_offset_); }
  /// The sensor's clock in the middle of that turn; absent if the packet has no valid column.
  std::optional<double> seconds_of(std::string_view packet) const;
  /// Ticks the packet's valid columns, and returns how many of them are new.
  size_t tick_columns(std::string_view packet, std::vector<bool>& columns) const;

  RawSweep blank_sweep() const;
  void decode(std::string_view packet, RawSweep& sweep) const;
  std::string encode(const RawSweep& sweep, uint16_t frame_id, uint32_t first_column) const;

 private:
  static uint16_t word_at(std::string_view bytes, size_t place);
  /// Calls `use(column, bytes)` for each valid one.
  template <class Use>
  void for_each_column(std::string_view packet, const Use& use) const;
  double seconds_from_middle(uint32_t column) const;

  const Metadata& metadata_;
  /// The packet's header, and its footer.
  size_t margin_;
  size_t column_header_bytes_;
  size_t column_bytes_;
  size_t frame_id_offset_ = 2;
};

}  // namespace backsight::ouster
