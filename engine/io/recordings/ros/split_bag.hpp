#pragma once

#include <span>

#include "engine/io/recordings/ros/bag.hpp"
#include "engine/io/recordings/ros/cursor.hpp"

namespace backsight::ros {

/// All that was published under one name.
struct Topic {
  struct Message {
    size_t part = 0;
    MessagePlace place;
  };

  std::string name;
  /// As `plain_type` gives it.
  std::string type;
  bool is_cdr = false;
  /// Part after part, each in the order of its recording.
  std::vector<Message> messages{};

  Cursor cursor_in(std::string_view message) const {
    return is_cdr ? Cursor::in_cdr(message) : Cursor(message);
  }
};

/// The files of one recording: a bag, or the parts that a recorder has split it into.
class SplitBag {
 public:
  /// A part that cannot be opened is one of the `problems`, unless none can be.
  SplitBag(std::span<const std::filesystem::path> files, const Progress& progress);

  const std::filesystem::path& file_of(const Topic::Message& message) const {
    return parts_[message.part].file;
  }
  /// Unpacked. Safe from several threads at once. Its `InputError`s name no file.
  std::string message(const Topic& topic, size_t index) const;
  /// Takes a topic out of `topics`, without the messages in which a part breaks off.
  Topic take_topic(const std::string& topic_name);

  /// What messages call it: its one file, or the folder of several.
  std::filesystem::path name;
  std::map<std::string, Topic> topics;
  /// What was found lost, as sentences that name a file.
  std::vector<std::string> problems;

 private:
  struct Part {
    std::filesystem::path file;
    std::unique_ptr<Bag> bag;
  };

  void add_part(const std::filesystem::path& file, const Progress& progress);

  std::vector<Part> parts_;
};

}  // namespace backsight::ros
