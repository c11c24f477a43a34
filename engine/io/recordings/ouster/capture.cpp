#include "engine/io/recordings/ouster/capture.hpp"

#include <fmt/format.h>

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

Capture::Capture(const std::filesystem::path& path, const Progress& progress)
    : PacketRecording(path, metadata_of_capture(path)), port_(metadata.port) {
  companions = {metadata_beside(file)};
  find_frames(progress);
  // Sensors are often set to another port after their metadata was saved.
  if (size() == 0 && std::exchange(port_, 0) != 0) find_frames(progress);
  if (size() == 0) {
    throw InputError(file, fmt::format("it holds no lidar packet of {} bytes, as {} would have them{}",
                                       packet_bytes(), companions.front().filename().string(),
                                       problems.empty() ? "" : ", and is truncated"));
  }
  note_losses();
}

bool Capture::is_ours(const Datagram& datagram) const {
  return datagram.payload.size() == packet_bytes() && (port_ == 0 || datagram.port == port_) &&
         (sender_.empty() || datagram.sender == sender_);
}

void Capture::find_frames(const Progress& progress) {
  const auto bytes = static_cast<double>(InputFile(file).size());
  DatagramReader reader(file);
  while (const std::optional<Datagram> datagram = reader.next()) {
    progress.report(static_cast<double>(datagram->place) / bytes, "Finding the frames");
    if (!is_ours(*datagram) || !note(datagram->payload, datagram->place, reader.place())) continue;
    sender_ = datagram->sender;
    port_ = datagram->port;
  }
  problems.clear();
  if (!reader.fault().empty()) problems.push_back(file.string() + ": " + reader.fault());
}

void Capture::read_packets(uint64_t begin, uint64_t end, const PacketSink& sink) const {
  DatagramReader reader(file);
  reader.go_to(begin);
  while (reader.place() < end) {
    const std::optional<Datagram> datagram = reader.next();
    if (!datagram) throw InputError(file, "the file has changed since it was opened; open it again");
    if (is_ours(*datagram)) sink(datagram->payload);
  }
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
