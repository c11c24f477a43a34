#include "engine/io/recordings/ros/topic.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/point_times.hpp"
#include "engine/io/recordings/ros/messages.hpp"
#include "engine/io/recordings/ros/ouster_topic.hpp"

namespace backsight::ros {
namespace {

std::string choose_topic(const SplitBag& bag, const std::string& name) {
  std::vector<TopicChoice> choices;
  std::vector<std::string> labels;
  for (const auto& [key, topic] : bag.topics) {
    if (decoder_for(topic.type) == nullptr && !has_ouster_packets(bag, topic)) continue;
    if (!name.empty() && (key == name || key == "/" + name)) return key;
    if (topic.messages.empty()) continue;
    choices.push_back({key, topic.type.substr(topic.type.rfind('/') + 1), topic.messages.size()});
    labels.push_back(
        fmt::format("{} ({}, {} messages)", valid_utf8(key), choices.back().type, topic.messages.size()));
  }
  if (choices.empty()) {
    throw InputError(bag.name,
                     "it has no PointCloud2, LaserScan, Livox CustomMsg, Velodyne packets or Ouster packets" +
                         (bag.problems.empty() ? "" : "; " + bag.problems.front()));
  }
  if (!name.empty())
    throw InputError(
        bag.name, fmt::format("it has no scans on the topic {}; it has {}", name, fmt::join(labels, ", ")));
  if (choices.size() == 1) return choices.front().name;
  // An Ouster's driver publishes its packets beside the cloud that it makes of them.
  const auto cloud = std::ranges::find(choices, "PointCloud2", &TopicChoice::type);
  if (choices.size() == 2 && cloud != choices.end() &&
      std::ranges::count(choices, "PacketMsg", &TopicChoice::type) == 1)
    return cloud->name;
  throw UnclearTopic(
      bag.name, fmt::format("it has several topics; choose one with --topic: {}", fmt::join(labels, ", ")),
      choices);
}

/// A topic with a scan in each message.
class TopicRecording : public Recording {
 public:
  TopicRecording(SplitBag bag, Topic topic)
      : Recording(bag.name),
        bag_(std::move(bag)),
        topic_(std::move(topic)),
        middles_(topic_.messages.size()) {
    for (const Topic::Message& message : topic_.messages)
      arrivals.push_back(1e-9 * static_cast<double>(message.place.nanoseconds));
    problems = bag_.problems;
  }

  RecordedScan scan(size_t index) const override {
    try {
      const std::string bytes = bag_.message(topic_, index);
      Cursor cursor = topic_.cursor_in(bytes);
      const double stamp = take_header(cursor);
      RecordedScan scan = decoder_for(topic_.type)(cursor);
      SweepClock clock(scan.header);
      clock.add(scan.points);
      // Some publishers leave the stamp zero. That is no time, unless the bag's clock starts there too.
      middles_[index] =
          stamp == 0 && arrivals[index] > 1 ? arrivals[index] : clock.middle(scan.stamp.value_or(stamp));
      return scan;
    } catch (const InputError& error) {
      throw InputError(bag_.file_of(topic_.messages[index]),
                       fmt::format("message {} of {}: {}", index + 1, valid_utf8(topic_.name), error.what()));
    }
  }

  /// For a message that cannot be read, the time of its recording.
  double seconds_of(size_t index) const override {
    try {
      if (middles_.at(index) == 0) scan(index);
      return middles_[index];
    } catch (const InputError&) {
      return arrivals[index];
    }
  }

 private:
  SplitBag bag_;
  Topic topic_;
  /// Of the sweeps. Zero until the message has been read.
  mutable std::vector<std::atomic<double>> middles_;
};

}  // namespace

std::shared_ptr<const Recording> open_topic(std::span<const std::filesystem::path> parts,
                                            const std::string& name, const Progress& progress) {
  SplitBag bag(parts, progress.part(0, 0.5));
  Topic topic = bag.take_topic(choose_topic(bag, name));
  if (decoder_for(topic.type) == nullptr)
    return open_ouster_topic(std::move(bag), std::move(topic), progress.part(0.5, 1));
  return std::make_shared<TopicRecording>(std::move(bag), std::move(topic));
}

}  // namespace backsight::ros
