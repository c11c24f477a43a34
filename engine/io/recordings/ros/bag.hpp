#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <vector>

#include "engine/core/progress.hpp"

namespace backsight::ros {

struct MessagePlace {
  /// When it was recorded.
  uint64_t nanoseconds = 0;
  size_t chunk = 0;
  /// Of its record in the chunk, or its row in a table.
  uint64_t offset = 0;
};

/// One publisher's messages.
struct Connection {
  std::string topic;
  std::string type;
  bool is_cdr = false;
  std::vector<MessagePlace> messages;
};

/// A container of messages. Opening notes where they lie. Its `InputError`s name no file.
class Bag {
 public:
  virtual ~Bag() = default;
  /// Safe from several threads at once.
  virtual std::string message(const MessagePlace& place) const = 0;

  std::map<uint64_t, Connection> connections;
  /// Where it is damaged or breaks off.
  std::vector<std::string> faults;
};

std::unique_ptr<Bag> open_ros1_bag(const std::filesystem::path& file, const Progress& progress);
std::unique_ptr<Bag> open_mcap(const std::filesystem::path& file, const Progress& progress);
std::unique_ptr<Bag> open_sqlite_bag(const std::filesystem::path& file, const Progress& progress);

}  // namespace backsight::ros
