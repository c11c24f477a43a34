#include "engine/io/recordings/ouster/packet_recording.hpp"

#include <fmt/format.h>

namespace backsight::ouster {

PacketRecording::PacketRecording(std::filesystem::path path, Metadata described)
    : Recording(std::move(path)),
      metadata(std::move(described)),
      layout_(metadata),
      rays_(metadata.lidar.rays()) {}

bool PacketRecording::note(std::string_view packet, uint64_t begin, uint64_t end) {
  // A packet may come late, but not by more frames than these.
  constexpr size_t kOpenFrames = 3;
  const std::optional<double> seconds = layout_.seconds_of(packet);
  if (!seconds) return false;
  const uint16_t id = layout_.frame_id(packet);
  size_t back = 0;
  while (back < ticked_.size() && stretches_[stretches_.size() - 1 - back].id != id) ++back;
  if (back == ticked_.size()) {
    stretches_.push_back({id, begin});
    arrivals.push_back(*seconds);
    ticked_.emplace_front(metadata.lidar.columns);
    ticked_.resize(std::min(ticked_.size(), kOpenFrames));
    back = 0;
  }
  Stretch& stretch = stretches_[stretches_.size() - 1 - back];
  stretch.begin = std::min(stretch.begin, begin);
  stretch.end = end;
  stretch.columns += layout_.tick_columns(packet, ticked_[back]);
  return true;
}

void PacketRecording::note_losses() {
  for (size_t i = 0; i < size(); ++i) {
    const auto skipped = static_cast<uint16_t>(i == 0 ? 0 : stretches_[i].id - stretches_[i - 1].id - 1);
    if (skipped > 0)
      problems.push_back(
          fmt::format("{}: whole frames are lost before frame {}: {}", file.string(), i + 1, skipped));
    if (stretches_[i].columns >= metadata.sent_columns) continue;
    problems.push_back(fmt::format("{}: frame {} lacks {} of its {} columns, since packets are lost",
                                   file.string(), i + 1, metadata.sent_columns - stretches_[i].columns,
                                   metadata.sent_columns));
  }
}

LidarFrame PacketRecording::frame(size_t index) const {
  const Stretch& stretch = stretches_.at(index);
  RawSweep sweep = layout_.blank_sweep();
  sweep.seconds = arrivals[index];
  read_packets(stretch.begin, stretch.end, [&](std::string_view packet) {
    if (layout_.frame_id(packet) == stretch.id) layout_.decode(packet, sweep);
  });
  return metadata.lidar.frame_of(sweep, rays_);
}

RecordedScan PacketRecording::scan(size_t index) const {
  const LidarFrame whole = frame(index);
  RecordedScan scan;
  scan.header.grid = whole.grid;
  scan.header.pass_over("any second returns, colours or zones");
  scan.points.positions.reserve(whole.points.size());
  for (const Point& point : whole.points) scan.points.positions.emplace_back(point.cast<double>());
  for (const auto& [name, values] : {std::pair("intensity", &whole.signal),
                                     {"reflectivity", &whole.reflectivity},
                                     {"near_infrared", &whole.near_infrared}}) {
    if (values->empty()) continue;
    scan.header.fields.push_back({scan.header.fields.empty() ? "intensity" : name, ScalarType::kUint16});
    scan.points.attributes.emplace_back(values->begin(), values->end());
  }
  scan.header.fields.push_back({"time", ScalarType::kFloat});
  for (double& time : scan.points.attributes.emplace_back(whole.times.begin(), whole.times.end()))
    time *= whole.sweep_seconds;
  return scan;
}

}  // namespace backsight::ouster
