#include "engine/io/recordings/ros/split_bag.hpp"

#include <fmt/format.h>

#include "engine/core/temporary.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/input_file.hpp"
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

bool is_readable(const Bag& bag, const MessagePlace& place) {
  try {
    bag.message(place);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

SplitBag::SplitBag(std::span<const std::filesystem::path> files, const Progress& progress)
    : name(files.size() > 1 && files.front().has_parent_path() ? files.front().parent_path()
                                                               : files.front()) {
  for (size_t i = 0; i < files.size(); ++i) {
    const std::filesystem::path& file = files[i];
    // A part that was unpacked beside its packed form holds the same messages.
    if (file.extension() == ".zstd" && std::ranges::count(files, file.parent_path() / file.stem()) > 0)
      continue;
    try {
      add_part(file, progress.step(i, files.size()));
    } catch (const InputError& error) {
      if (files.size() == 1) throw;
      problems.push_back(error.what() + std::string(", so this part of the bag is left out"));
    }
  }
  if (parts_.empty()) throw InputError(problems.front());
}

void SplitBag::add_part(const std::filesystem::path& file, const Progress& progress) {
  const InputFile probe(file);
  try {
    parts_.push_back({file, open_bag(file, progress)});
  } catch (const InputError& error) {
    throw InputError(file, error.what());
  }
  Bag& bag = *parts_.back().bag;
  for (const std::string& fault : bag.faults) problems.push_back(file.string() + ": " + fault);
  for (const auto& [id, connection] : std::exchange(bag.connections, {})) {
    const std::string type = plain_type(connection.type);
    // Publishers of one topic are joined. Of several types, one that holds scans wins.
    Topic& topic = topics[connection.topic];
    if (topic.messages.empty() || (decoder_for(topic.type) == nullptr && decoder_for(type) != nullptr))
      topic = {connection.topic, type, connection.is_cdr};
    if (topic.type != type || topic.is_cdr != connection.is_cdr) continue;
    for (const MessagePlace& place : connection.messages)
      topic.messages.push_back({parts_.size() - 1, place});
  }
}

std::string SplitBag::message(const Topic& topic, size_t index) const {
  const Topic::Message& message = topic.messages.at(index);
  std::string bytes = parts_[message.part].bag->message(message.place);
  if (topic.is_cdr && bytes.starts_with(kZstdMagic)) return unpacked("zstd", bytes);
  return bytes;
}

Topic SplitBag::take_topic(const std::string& topic_name) {
  Topic topic = std::move(topics.extract(topic_name).mapped());
  std::vector<Topic::Message> all = std::exchange(topic.messages, {});
  std::ranges::stable_sort(
      all, {}, [](const Topic::Message& each) { return std::pair(each.part, each.place.nanoseconds); });
  for (size_t part = 0; part < parts_.size(); ++part) {
    const Bag& bag = *parts_[part].bag;
    const auto own = std::ranges::equal_range(all, part, {}, &Topic::Message::part);
    auto end = own.end();
    while (!bag.faults.empty() && end != own.begin() && !is_readable(bag, (end - 1)->place)) --end;
    if (end != own.begin() && !topic.messages.empty() &&
        own.front().place.nanoseconds < topic.messages.back().place.nanoseconds) {
      problems.push_back(fmt::format("{}: time runs backwards, since it begins before {} ends",
                                     parts_[part].file.string(),
                                     file_of(topic.messages.back()).filename().string()));
    }
    topic.messages.insert(topic.messages.end(), own.begin(), end);
  }
  return topic;
}

}  // namespace backsight::ros
