#include "engine/io/recordings/ros/ouster_topic.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/recordings/ouster/packet_recording.hpp"

namespace backsight::ros {
namespace {

/// The one list of bytes that a PacketMsg or a String is. Empty if the message is damaged.
std::string bytes_in(const SplitBag& bag, const Topic& topic, size_t index) {
  try {
    const std::string message = bag.message(topic, index);
    return std::string(topic.cursor_in(message).counted_bytes());
  } catch (const InputError&) {
    return {};
  }
}

/// With several sensors, that of the topic whose name begins most like the packets'. Empty if there is none.
std::string published_metadata(const SplitBag& bag, const Topic& packets) {
  std::string best;
  std::ptrdiff_t most_shared = -1;
  for (const auto& [name, topic] : bag.topics) {
    const std::ptrdiff_t shared = std::ranges::mismatch(name, packets.name).in1 - name.begin();
    if (topic.type != "std_msgs/String" || topic.messages.empty() || shared <= most_shared) continue;
    const std::string text = bytes_in(bag, topic, 0);
    if (text.find("beam_altitude_angles") == std::string::npos) continue;
    best = text.substr(0, text.find('\0'));
    most_shared = shared;
  }
  return best;
}

class OusterTopic : public ouster::PacketRecording {
 public:
  OusterTopic(SplitBag bag, Topic topic, ouster::Metadata described, const Progress& progress)
      : PacketRecording(bag.name, std::move(described)), bag_(std::move(bag)), topic_(std::move(topic)) {
    problems = bag_.problems;
    for (size_t i = 0; i < topic_.messages.size(); ++i) {
      progress.step(i, topic_.messages.size()).report(0, "Finding the frames");
      read_packets(i, i + 1, [&](std::string_view packet) { note(packet, i, i + 1); });
    }
    if (size() == 0)
      throw InputError(file,
                       fmt::format("{} has no lidar packet of {} bytes, as the metadata would have them",
                                   valid_utf8(topic_.name), packet_bytes()));
    note_losses();
  }

 private:
  void read_packets(uint64_t begin, uint64_t end, const PacketSink& sink) const final {
    for (uint64_t i = begin; i < end; ++i) {
      const std::string bytes = bytes_in(bag_, topic_, i);
      // Early drivers publish their buffer, which has a spare byte.
      if (bytes.size() == packet_bytes() || bytes.size() == packet_bytes() + 1)
        sink(std::string_view(bytes).substr(0, packet_bytes()));
    }
  }

  SplitBag bag_;
  Topic topic_;
};

}  // namespace

bool has_ouster_packets(const SplitBag& bag, const Topic& topic) {
  // Packets of the IMU and of zones are smaller, and the lidar's smallest, of 16 rows, has 1,280 bytes.
  constexpr size_t kLeastBytes = 1024;
  return topic.type.starts_with("ouster") && topic.type.ends_with("/PacketMsg") && !topic.messages.empty() &&
         bytes_in(bag, topic, 0).size() >= kLeastBytes;
}

std::shared_ptr<const Recording> open_ouster_topic(SplitBag bag, Topic topic, const Progress& progress) {
  if (topic.messages.empty()) throw InputError(bag.name, "the topic has no messages");
  const std::string text = published_metadata(bag, topic);
  const std::filesystem::path beside =
      text.empty() ? ouster::metadata_beside(bag.file_of(topic.messages.front())) : "";
  ouster::Metadata metadata =
      text.empty() ? ouster::read_metadata(beside) : ouster::parse_metadata(text, bag.name);
  auto recording =
      std::make_shared<OusterTopic>(std::move(bag), std::move(topic), std::move(metadata), progress);
  if (!beside.empty()) recording->companions = {beside};
  return recording;
}

}  // namespace backsight::ros
