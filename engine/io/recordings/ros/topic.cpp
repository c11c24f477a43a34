#include "engine/io/recordings/ros/topic.hpp"

#include <fmt/format.h>

#include "engine/core/temporary.hpp"
#include "engine/core/text.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/recordings/ros/bag.hpp"
#include "engine/io/recordings/ros/messages.hpp"
#include "engine/io/recordings/ros/unpacker.hpp"

namespace backsight::ros {
namespace {

constexpr std::string_view kZstdMagic = "\x28\xb5\x2f\xfd";

std::unique_ptr<Bag> open_plain_bag(const std::filesystem::path& file, const Progress& progress) {
  const std::string start(InputFile(file).peek(6));
  if (start == "#ROSBA") return open_ros1_bag(file, progress);
  if (start == "\x89MCAP0") return open_mcap(file, progress);
  if (start == "SQLite") return open_sqlite_bag(file, progress);
  throw InputError("it is neither a ROS 1 bag, nor a ROS 2 bag as SQLite or MCAP");
}

/// One that is packed as a whole cannot be read from its middle, so it is unpacked into a file without a
/// name.
std::unique_ptr<Bag> open_bag(const std::filesystem::path& file, const Progress& progress) {
  InputFile packed(file);
  if (packed.peek(kZstdMagic.size()) != kZstdMagic) return open_plain_bag(file, progress);
  const TemporaryFolder folder;
  const std::filesystem::path copy = folder / "unpacked.bag";
  AtomicFile plain(copy);
  Unpacker unpacker("zstd");
  bool is_whole = true;
  while (is_whole && packed.remaining() > 0) {
    progress.report(packed.fraction_read() / 2, "Unpacking the bag");
    is_whole =
        unpacker.add(packed.take(size_t{1} << 16U), [&](std::string_view bytes) { plain.write(bytes); });
  }
  if (plain.size() == 0) throw InputError("its compressed data is damaged or truncated");
  plain.commit();
  std::unique_ptr<Bag> bag = open_plain_bag(copy, progress.part(0.5, 1));
  if (!is_whole) bag->faults.emplace_back("its compressed data is damaged, and is read up to there");
  return bag;
}

/// Publishers of one topic are joined.
std::map<std::string, Connection> topics_with_scans(const Bag& bag) {
  std::map<std::string, Connection> topics;
  for (const auto& [id, connection] : bag.connections) {
    if (decoder_for(connection.type) == nullptr) continue;
    const auto [topic, is_new] = topics.try_emplace(connection.topic, connection);
    if (!is_new && topic->second.type == connection.type)
      std::ranges::copy(connection.messages, std::back_inserter(topic->second.messages));
  }
  return topics;
}

Connection choose_topic(const std::filesystem::path& file, const Bag& bag, const std::string& name) {
  const std::map<std::string, Connection> topics = topics_with_scans(bag);
  for (const std::string& spelling : {name, "/" + name}) {
    if (!name.empty() && topics.contains(spelling)) return topics.at(spelling);
  }
  std::vector<TopicChoice> choices;
  std::vector<std::string> labels;
  for (const auto& [key, topic] : topics) {
    if (topic.messages.empty()) continue;
    choices.push_back({key, topic.type.substr(topic.type.rfind('/') + 1), topic.messages.size()});
    labels.push_back(
        fmt::format("{} ({}, {} messages)", valid_utf8(key), choices.back().type, topic.messages.size()));
  }
  if (choices.empty())
    throw InputError(file, "it has no PointCloud2, LaserScan or VelodyneScan messages" +
                               (bag.faults.empty() ? "" : "; " + bag.faults.front()));
  if (!name.empty())
    throw InputError(
        file, fmt::format("it has no scans on the topic {}; it has {}", name, fmt::join(labels, ", ")));
  if (choices.size() == 1) return topics.at(choices.front().name);
  throw UnclearTopic(
      file, fmt::format("it has several topics; choose one with --topic: {}", fmt::join(labels, ", ")),
      choices);
}

class TopicRecording : public Recording {
 public:
  TopicRecording(const std::filesystem::path& path, const std::string& name, const Progress& progress)
      : Recording(path) {
    const InputFile probe(file);
    try {
      bag_ = open_bag(file, progress);
    } catch (const InputError& error) {
      throw InputError(file, error.what());
    }
    topic_ = choose_topic(file, *bag_, name);
    std::ranges::stable_sort(topic_.messages, {}, &MessagePlace::nanoseconds);
    if (!bag_->faults.empty()) drop_unreadable_tail();
    for (const MessagePlace& place : topic_.messages)
      arrivals.push_back(1e-9 * static_cast<double>(place.nanoseconds));
    stamps_ = std::vector<std::atomic<double>>(arrivals.size());
    for (const std::string& fault : bag_->faults) problems.push_back(file.string() + ": " + fault);
  }

  RecordedScan scan(size_t index) const override {
    try {
      const std::string bytes = message(index);
      Cursor cursor = after_header(index, bytes);
      return decoder_for(topic_.type)(cursor);
    } catch (const InputError& error) {
      throw InputError(
          file, fmt::format("message {} of {}: {}", index + 1, valid_utf8(topic_.topic), error.what()));
    }
  }

  /// The stamp of its header; failing that, the time of its recording.
  double seconds_of(size_t index) const override {
    try {
      if (stamps_.at(index) == 0) after_header(index, message(index));
    } catch (const InputError&) {
      return arrivals[index];
    }
    return stamps_[index] == 0 ? arrivals[index] : stamps_[index].load();
  }

 private:
  std::string message(size_t index) const {
    const std::string bytes = bag_->message(topic_.messages.at(index));
    return topic_.is_cdr && bytes.starts_with(kZstdMagic) ? unpacked("zstd", bytes) : bytes;
  }

  Cursor after_header(size_t index, std::string_view bytes) const {
    Cursor cursor = topic_.is_cdr ? Cursor::in_cdr(bytes) : Cursor(bytes);
    stamps_[index] = take_header(cursor);
    return cursor;
  }

  void drop_unreadable_tail() {
    while (!topic_.messages.empty()) {
      try {
        message(topic_.messages.size() - 1);
        return;
      } catch (const InputError&) {
        topic_.messages.pop_back();
      }
    }
  }

  std::unique_ptr<Bag> bag_;
  Connection topic_;
  /// Zero until the message has been read.
  mutable std::vector<std::atomic<double>> stamps_;
};

}  // namespace

bool is_bag(const std::filesystem::path& file) {
  const Format* const format = find_format(file);
  return format != nullptr && format->reader == open_ros_bag;
}

std::shared_ptr<const Recording> open_topic(const std::filesystem::path& file, const std::string& name,
                                            const Progress& progress) {
  return std::make_shared<TopicRecording>(file, name, progress);
}

}  // namespace backsight::ros
