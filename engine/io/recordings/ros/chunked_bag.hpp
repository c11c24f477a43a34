#pragma once

#include <mutex>

#include "engine/io/input_file.hpp"
#include "engine/io/recordings/ros/bag.hpp"

namespace backsight::ros {

/// What ROS 1 bags and MCAP share: records, of which chunks hold more, each followed by its index. Chunk zero
/// is the file itself.
class ChunkedBag : public Bag {
 protected:
  struct Chunk {
    uint64_t begin = 0;
    uint64_t bytes = 0;
    /// Empty for none.
    std::string packing{};
    /// Zero for none.
    uint32_t checksum = 0;
  };

  explicit ChunkedBag(const std::filesystem::path& file);

  /// By the indexes if they are whole; else by the chunks themselves, as far as those can be read.
  void find_messages(uint64_t first_record, const Progress& progress);
  /// Takes note of one record, and returns where the next begins.
  virtual uint64_t note_record(size_t chunk, uint64_t offset) = 0;

  /// Throws past the chunk's end.
  std::string bytes_at(size_t chunk, uint64_t offset, uint64_t count) const;
  /// The end of `count` bytes that need not be read. Throws likewise.
  uint64_t end_of(size_t chunk, uint64_t offset, uint64_t count) const;
  void note_chunk(Chunk chunk);
  /// For an entry of the last chunk's index.
  void note_indexed(uint64_t connection, uint64_t nanoseconds, uint64_t offset);
  /// For the record that shows that the file was closed.
  void note_end() { has_ended_ = true; }
  bool reads_indexes() const { return reads_indexes_; }

 private:
  std::shared_ptr<const std::string> contents_of(size_t chunk) const;
  uint64_t size_of_chunk(size_t chunk) const;
  void walk_file(uint64_t offset, const Progress& progress);

  InputFile file_;
  std::vector<Chunk> chunks_;
  bool reads_indexes_ = true;
  bool has_ended_ = false;
  size_t indexed_chunks_ = 0;
  size_t last_indexed_ = 0;

  mutable std::mutex mutex_;
  /// The last few that were unpacked, since each thread reads a message of its own.
  mutable std::vector<std::pair<size_t, std::shared_ptr<const std::string>>> unpacked_;
};

}  // namespace backsight::ros
