#pragma once

#include "engine/geometry/spinning_lidar.hpp"

namespace backsight::ouster {

/// Where a channel lies in the bytes of a pixel.
struct PixelField {
  size_t offset = 0;
  /// Zero if the profile lacks the channel.
  uint32_t bits = 0;
  /// By how many bits it was shortened.
  uint32_t shift = 0;
};

/// One of the sensor's packet layouts. Of two returns, the first is read.
struct Profile {
  std::string_view name;
  size_t pixel_bytes;
  PixelField range;
  PixelField signal;
  PixelField reflectivity;
  PixelField near_infrared;
};

std::span<const Profile> profiles();

struct Metadata {
  SpinningLidar lidar;
  const Profile* profile = &profiles().front();
  uint32_t columns_per_packet = 16;
  /// How many columns of a turn the sensor is set to send.
  uint32_t sent_columns = 1024;
  /// Zero if it is not stated.
  uint16_t port = 0;
  /// Whether packets begin with the header of the sensors made for functional safety.
  bool has_safety_header = false;

  bool is_legacy() const { return profile->name == "LEGACY"; }
};

/// The flat JSON of firmware 1 and 2, or the nested one of later tools.
Metadata read_metadata(const std::filesystem::path& file);
/// The same from text that `file` holds.
Metadata parse_metadata(std::string_view text, const std::filesystem::path& file);
std::string metadata_text(const Metadata& metadata);

/// The JSON beside a capture whose name begins alike, or else the only one there that describes a sensor.
std::filesystem::path metadata_beside(const std::filesystem::path& capture);

}  // namespace backsight::ouster
