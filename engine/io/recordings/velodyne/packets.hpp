#pragma once

#include "engine/io/recordings/recording.hpp"

namespace backsight::velodyne {

inline constexpr size_t kPacketBytes = 1206;

bool is_packet(std::string_view bytes);
/// Whether it is a position packet whose NMEA sentence has a valid fix.
bool has_gps_time(std::string_view bytes);
/// Of its first block, in hundredths of a degree.
int azimuth_of(std::string_view packet);
/// By the sensor's clock, which starts again each hour.
int64_t microseconds_between(std::string_view first, std::string_view second);
double seconds_past_hour(std::string_view packet);

/// Every return, with x forward and z up. Throws an `InputError` without a file's name for an unknown sensor.
RecordedScan decode_turn(std::span<const std::string> packets);

}  // namespace backsight::velodyne
