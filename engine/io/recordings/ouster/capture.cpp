#include "engine/io/recordings/ouster/capture.hpp"

#include <fmt/format.h>

#include <deque>

#include "engine/core/text.hpp"
#include "engine/io/input_file.hpp"

namespace backsight::ouster {
namespace {

Metadata metadata_of_capture(const std::filesystem::path& file) {
  // The capture's own faults come first.
  const DatagramReader probe(file);
  return read_metadata(metadata_beside(file));
}

}  // namespace

bool is_capture(const std::filesystem::path& file) {
  const std::string ending = lower_case(file.extension().string());
  return ending == ".pcap" || ending == ".pcapng";
}

Capture::Capture(std::filesystem::path file, const Progress& progress)
    : file_(std::move(file)),
      metadata_(metadata_of_capture(file_)),
      layout_(metadata_),
      rays_(metadata_.lidar.rays()) {
  find_frames(progress);
  // Sensors are often set to another port after their metadata was saved.
  if (stretches_.empty() && std::exchange(metadata_.port, 0) != 0) find_frames(progress);
  if (stretches_.empty()) {
    throw InputError(file_, fmt::format("it holds no lidar packet of {} bytes, as {} would have them{}",
                                        layout_.packet_bytes(), metadata_beside(file_).filename().string(),
                                        problems_.empty() ? "" : ", and is truncated"));
  }
  note_losses();
}

bool Capture::is_ours(const Datagram& datagram) const {
  return datagram.payload.size() == layout_.packet_bytes() &&
         (metadata_.port == 0 || datagram.port == metadata_.port) &&
         (sender_.empty() || datagram.sender == sender_);
}

void Capture::find_frames(const Progress& progress) {
  // A packet may come late, but not by more frames than these.
  constexpr size_t kOpenFrames = 3;
  const auto size = static_cast<double>(InputFile(file_).size());
  DatagramReader reader(file_);
  std::deque<std::vector<bool>> ticked;
  while (const std::optional<Datagram> datagram = reader.next()) {
    progress.report(static_cast<double>(datagram->place) / size, "Finding the frames");
    const std::optional<double> seconds =
        is_ours(*datagram) ? layout_.seconds_of(datagram->payload) : std::nullopt;
    if (!seconds) continue;
    sender_ = datagram->sender;
    metadata_.port = datagram->port;
    const uint16_t id = layout_.frame_id(datagram->payload);
    size_t back = 0;
    while (back < ticked.size() && stretches_[stretches_.size() - 1 - back].id != id) ++back;
    if (back == ticked.size()) {
      stretches_.push_back({id, datagram->place, 0, *seconds});
      ticked.emplace_front(metadata_.lidar.columns);
      ticked.resize(std::min(ticked.size(), kOpenFrames));
      back = 0;
    }
    Stretch& stretch = stretches_[stretches_.size() - 1 - back];
    stretch.begin = std::min(stretch.begin, datagram->place);
    stretch.end = reader.place();
    stretch.columns += layout_.tick_columns(datagram->payload, ticked[back]);
  }
  problems_.clear();
  if (!reader.fault().empty()) problems_.push_back(file_.string() + ": " + reader.fault());
}

void Capture::note_losses() {
  for (size_t i = 0; i < size(); ++i) {
    const auto skipped = static_cast<uint16_t>(i == 0 ? 0 : stretches_[i].id - stretches_[i - 1].id - 1);
    if (skipped > 0)
      problems_.push_back(
          fmt::format("{}: whole frames are lost before frame {}: {}", file_.string(), i + 1, skipped));
    if (stretches_[i].columns >= metadata_.sent_columns) continue;
    problems_.push_back(fmt::format("{}: frame {} lacks {} of its {} columns, since packets are lost",
                                    file_.string(), i + 1, metadata_.sent_columns - stretches_[i].columns,
                                    metadata_.sent_columns));
  }
}

LidarFrame Capture::frame(size_t index) const {
  const Stretch& stretch = stretches_.at(index);
  DatagramReader reader(file_);
  reader.go_to(stretch.begin);
  RawSweep sweep = layout_.blank_sweep();
  sweep.seconds = stretch.seconds;
  while (reader.place() < stretch.end) {
    const std::optional<Datagram> datagram = reader.next();
    if (!datagram) throw InputError(file_, "the file has changed since it was opened; open it again");
    if (is_ours(*datagram) && layout_.frame_id(datagram->payload) == stretch.id)
      layout_.decode(datagram->payload, sweep);
  }
  return metadata_.lidar.frame_of(sweep, rays_);
}

CaptureWriter::CaptureWriter(const std::filesystem::path& file, Metadata metadata)
    : path_(file), file_(file), metadata_(std::move(metadata)) {
  file_.write(capture_file_header());
}

void CaptureWriter::add(const RawSweep& sweep) {
  constexpr size_t kLargestDatagram = 65'000;
  const PacketLayout layout(metadata_);
  for (uint32_t column = 0; column < metadata_.lidar.columns; column += metadata_.columns_per_packet)
    file_.write(capture_records(layout.encode(sweep, frames_, column), metadata_.port, datagrams_++,
                                sweep.seconds, kLargestDatagram));
  ++frames_;
}

void CaptureWriter::finish() {
  write_atomically(std::filesystem::path(path_).replace_extension(".json"), metadata_text(metadata_));
  file_.commit();
}

}  // namespace backsight::ouster
