#include "engine/io/recordings/velodyne/packets.hpp"

#include <fmt/format.h>

#include "engine/core/statistics.hpp"
#include "engine/core/text.hpp"
#include "engine/io/bytes.hpp"

namespace backsight::velodyne {
namespace {

constexpr size_t kBlocks = 12;
constexpr size_t kBlockBytes = 100;
constexpr size_t kSlots = 32;
constexpr int kFullTurn = 36'000;

/// What each of a block's 32 slots means, as the maker's manuals give it.
struct Sensor {
  double metres_per_count = 0.002;
  double block_microseconds = 0;
  std::array<double, kSlots> elevation_degrees{};
  std::array<double, kSlots> azimuth_degrees{};
  std::array<double, kSlots> microseconds{};
};

Sensor puck(double field_degrees) {
  Sensor sensor{.block_microseconds = 110.592};
  for (size_t slot = 0; slot < kSlots; ++slot) {
    const auto laser = static_cast<double>(slot % 16);
    sensor.elevation_degrees[slot] = (slot % 2 == 0 ? laser - 15 : laser) * field_degrees / 30;
    sensor.microseconds[slot] = 2.304 * laser + (slot < 16 ? 0 : 55.296);
  }
  return sensor;
}

Sensor hdl_32e() {
  Sensor sensor{.block_microseconds = 46.08};
  for (size_t slot = 0; slot < kSlots; ++slot) {
    const auto laser = static_cast<double>(slot);
    sensor.elevation_degrees[slot] = (2 * laser - (slot % 2 == 0 ? 92 : 30)) / 3;
    sensor.microseconds[slot] = 1.152 * laser;
  }
  return sensor;
}

Sensor vlp_32c() {
  Sensor sensor{0.004,
                55.296,
                {-25,    -1,     -1.667, -15.639, -11.31, 0,      -0.667, -8.843, -7.254, 0.333,  -0.333,
                 -6.148, -5.333, 1.333,  0.667,   -4,     -4.667, 1.667,  1,      -3.667, -3.333, 3.333,
                 2.333,  -2.667, -3,     7,       4.667,  -2.333, -2,     15,     10.333, -1.333},
                {1.4, -4.2, 1.4, -1.4, 1.4, -1.4, 4.2, -1.4, 1.4, -4.2, 1.4, -1.4, 4.2, -1.4, 4.2, -1.4,
                 1.4, -4.2, 1.4, -4.2, 4.2, -1.4, 1.4, -1.4, 1.4, -1.4, 1.4, -4.2, 4.2, -1.4, 1.4, -1.4}};
  for (size_t slot = 0; slot < kSlots; ++slot)
    sensor.microseconds[slot] = 1.152 * static_cast<double>(slot - slot % 2);
  return sensor;
}

/// With two returns, each firing fills two blocks.
size_t blocks_per_firing(std::string_view packet) {
  constexpr uint8_t kDualReturn = 0x39;
  return load<uint8_t>(&packet[1204]) == kDualReturn ? 2 : 1;
}

Sensor sensor_of(std::span<const std::string> packets) {
  constexpr uint16_t kUpperBlock = 0xeeff;
  const std::string& first = packets.front();
  const auto product = load<uint8_t>(&first[1205]);
  if (load<uint16_t>(&first[kBlockBytes]) == kUpperBlock) {
    if (product == 0x22) return puck(30);
    if (product == 0x24) return puck(20);
    if (product == 0x28) return vlp_32c();
    // Early VLP-16s call themselves HDL-32E, and early HDL-32Es say nothing. Their pace tells.
    std::vector<double> gaps;
    for (size_t i = 1; i < packets.size(); ++i)
      gaps.push_back(static_cast<double>(microseconds_between(packets[i - 1], packets[i])));
    const double pace =
        gaps.empty() ? 0 : quantile(gaps, 0.5) * static_cast<double>(blocks_per_firing(first));
    for (const Sensor& sensor : {hdl_32e(), puck(30)}) {
      if (std::abs(pace / kBlocks / sensor.block_microseconds - 1) < 0.02) return sensor;
    }
  }
  throw InputError(fmt::format(
      "its packets (product byte {:#04x}) are not those of a VLP-16, Puck Hi-Res, VLP-32C or HDL-32E; record "
      "the driver's PointCloud2 instead",
      product));
}

void decode_packet(std::string_view packet, const Sensor& sensor, double microseconds, PointBlock& points) {
  const size_t stride = blocks_per_firing(packet);
  const auto azimuth_at = [&](size_t block) { return azimuth_of(packet.substr(block * kBlockBytes)); };
  std::vector<double> turns;
  for (size_t block = stride; block < kBlocks; block += stride)
    turns.push_back((azimuth_at(block) - azimuth_at(block - stride) + 2 * kFullTurn) % kFullTurn);
  std::vector<double> sorted = turns;
  const double usual_turn = quantile(sorted, 0.5);
  for (size_t block = 0; block < kBlocks; ++block) {
    const size_t firing = block / stride;
    // The azimuth leaps where the field of view ends.
    const double turn = firing < turns.size() && turns[firing] < 2 * usual_turn ? turns[firing] : usual_turn;
    for (size_t slot = 0; slot < kSlots; ++slot) {
      const char* const cell = &packet[block * kBlockBytes + 4 + 3 * slot];
      const auto count = load<uint16_t>(cell);
      if (count == 0 || (block % stride == 1 && count == load<uint16_t>(cell - kBlockBytes))) continue;
      const double share = sensor.microseconds[slot] / sensor.block_microseconds;
      const double azimuth =
          to_radians((azimuth_at(block) + share * turn) / 100 + sensor.azimuth_degrees[slot]);
      const double elevation = to_radians(sensor.elevation_degrees[slot]);
      const double range = sensor.metres_per_count * count;
      const double level = range * std::cos(elevation);
      points.positions.emplace_back(level * std::cos(azimuth), -level * std::sin(azimuth),
                                    range * std::sin(elevation));
      points.attributes[0].push_back(load<uint8_t>(cell + 2));
      points.attributes[1].push_back(
          1e-6 * (microseconds + (static_cast<double>(firing) + share) * sensor.block_microseconds));
    }
  }
}

}  // namespace

bool is_packet(std::string_view bytes) {
  return bytes.size() == kPacketBytes && bytes.starts_with("\xff\xee");
}

bool has_gps_time(std::string_view bytes) {
  constexpr size_t kPositionPacketBytes = 512;
  constexpr size_t kSentencePlace = 206;
  if (bytes.size() != kPositionPacketBytes) return false;
  std::vector<std::string_view> cells;
  split(bytes.substr(kSentencePlace), ',', cells);
  return cells.size() > 2 && cells[0].starts_with('$') && cells[0].ends_with("RMC") && cells[2] == "A";
}

int azimuth_of(std::string_view packet) {
  return load<uint16_t>(&packet[2]);
}

double seconds_past_hour(std::string_view packet) {
  return 1e-6 * load<uint32_t>(&packet[1200]);
}

int64_t microseconds_between(std::string_view first, std::string_view second) {
  return std::llround(1e6 * std::remainder(seconds_past_hour(second) - seconds_past_hour(first), 3600));
}

RecordedScan decode_turn(std::span<const std::string> packets) {
  RecordedScan scan;
  scan.header.fields = {{"intensity", ScalarType::kUint8}, {"time", ScalarType::kFloat}};
  scan.points.attributes.resize(2);
  if (packets.empty()) return scan;
  const Sensor sensor = sensor_of(packets);
  for (const std::string& packet : packets)
    decode_packet(packet, sensor, static_cast<double>(microseconds_between(packets.front(), packet)),
                  scan.points);
  return scan;
}

}  // namespace backsight::velodyne
