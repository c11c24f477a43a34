#include "engine/io/recordings/ros/chunked_bag.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>

#include "engine/io/limits.hpp"
#include "engine/io/recordings/ros/unpacker.hpp"

namespace backsight::ros {

ChunkedBag::ChunkedBag(const std::filesystem::path& file) : file_(file), chunks_{{0, file_.size()}} {}

void ChunkedBag::find_messages(uint64_t first_record, const Progress& progress) {
  walk_file(first_record, progress);
  const auto is_named = [](const auto& entry) { return !entry.second.topic.empty(); };
  if (has_ended_ && faults.empty() && indexed_chunks_ + 1 == chunks_.size() &&
      std::ranges::all_of(connections, is_named))
    return;
  reads_indexes_ = false;
  chunks_.resize(1);
  connections.clear();
  faults.clear();
  walk_file(first_record, progress);
  if (!has_ended_ && faults.empty()) faults.emplace_back("it was never closed, and is read up to its end");
}

void ChunkedBag::walk_file(uint64_t offset, const Progress& progress) {
  try {
    while (offset < file_.size()) {
      progress.report(static_cast<double>(offset) / static_cast<double>(file_.size()), "Finding the frames");
      offset = note_record(0, offset);
    }
  } catch (const InputError& error) {
    faults.push_back(
        fmt::format("it breaks off at byte {}, and is read up to there ({})", offset, error.what()));
  }
}

void ChunkedBag::note_chunk(Chunk chunk) {
  const uint64_t left = file_.size() - chunk.begin;
  const bool is_cut = chunk.bytes > left;
  if (is_cut) chunk = {chunk.begin, left, chunk.packing};
  chunks_.push_back(chunk);
  if (reads_indexes_) return;
  const size_t index = chunks_.size() - 1;
  try {
    const uint64_t size = size_of_chunk(index);
    for (uint64_t offset = 0; offset < size;) offset = note_record(index, offset);
  } catch (const InputError& error) {
    if (!is_cut)
      faults.push_back(fmt::format("the chunk at byte {} is lost ({})", chunk.begin, error.what()));
  }
}

void ChunkedBag::note_indexed(uint64_t connection, uint64_t nanoseconds, uint64_t offset) {
  const size_t chunk = chunks_.size() - 1;
  if (std::exchange(last_indexed_, chunk) != chunk) ++indexed_chunks_;
  connections[connection].messages.push_back({nanoseconds, chunk, offset});
}

std::shared_ptr<const std::string> ChunkedBag::contents_of(size_t chunk) const {
  constexpr size_t kMostKept = 3;
  {
    const std::scoped_lock lock(mutex_);
    for (const auto& [index, contents] : unpacked_) {
      if (index == chunk) return contents;
    }
  }
  const Chunk& stored = chunks_[chunk];
  auto contents =
      std::make_shared<std::string>(unpacked(stored.packing, bytes_at(0, stored.begin, stored.bytes)));
  if (stored.checksum != 0 &&
      stored.checksum != crc32_z(0, reinterpret_cast<const Bytef*>(contents->data()), contents->size()))
    throw InputError("its checksum is wrong");
  const std::scoped_lock lock(mutex_);
  if (unpacked_.size() == kMostKept) unpacked_.erase(unpacked_.begin());
  return unpacked_.emplace_back(chunk, contents).second;
}

uint64_t ChunkedBag::size_of_chunk(size_t chunk) const {
  return chunks_[chunk].packing.empty() ? chunks_[chunk].bytes : contents_of(chunk)->size();
}

uint64_t ChunkedBag::end_of(size_t chunk, uint64_t offset, uint64_t count) const {
  const uint64_t size = size_of_chunk(chunk);
  if (offset > size || count > size - offset) throw InputError("a record is cut short");
  return offset + count;
}

std::string ChunkedBag::bytes_at(size_t chunk, uint64_t offset, uint64_t count) const {
  end_of(chunk, offset, count);
  if (count > kMostChunkBytes)
    throw InputError(fmt::format("a record has over {} MiB", kMostChunkBytes >> 20U));
  if (!chunks_[chunk].packing.empty()) return contents_of(chunk)->substr(offset, count);
  std::string bytes;
  file_.read_at(chunks_[chunk].begin + offset, count, bytes);
  return bytes;
}

}  // namespace backsight::ros
