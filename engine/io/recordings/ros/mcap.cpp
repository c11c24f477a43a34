#include "engine/io/recordings/ros/chunked_bag.hpp"
#include "engine/io/recordings/ros/cursor.hpp"

namespace backsight::ros {
namespace {

class Mcap : public ChunkedBag {
 public:
  Mcap(const std::filesystem::path& file, const Progress& progress) : ChunkedBag(file) {
    constexpr std::string_view kMagic = "\x89MCAP0\r\n";
    if (bytes_at(0, 0, kMagic.size()) != kMagic) throw InputError("it is not an MCAP file");
    find_messages(kMagic.size(), progress);
  }

  std::string message(const MessagePlace& place) const override {
    const uint64_t length = load<uint64_t>(&bytes_at(place.chunk, place.offset, kHeadBytes)[1]);
    return bytes_at(place.chunk, place.offset + kHeadBytes + kMessageHeadBytes, length - kMessageHeadBytes);
  }

 private:
  enum class Op : uint8_t { kFooter = 2, kSchema = 3, kChannel = 4, kMessage = 5, kChunk = 6, kIndex = 7 };
  static constexpr size_t kHeadBytes = 9;
  static constexpr size_t kMessageHeadBytes = 22;

  /// Two times and a size come first.
  void read_chunk_head(uint64_t begin) {
    const std::string head = bytes_at(0, begin + 24, 8);
    const uint64_t name_bytes = load<uint32_t>(&head[4]);
    const std::string rest = bytes_at(0, begin + 32, name_bytes + 8);
    note_chunk({begin + 40 + name_bytes, load<uint64_t>(&rest[name_bytes]), rest.substr(0, name_bytes),
                load<uint32_t>(head.data())});
  }

  void read_channel(Cursor& cursor) {
    Connection& connection = connections[cursor.number<uint16_t>()];
    const std::string& type = types_[cursor.number<uint16_t>()];
    connection.topic = cursor.text();
    const std::string encoding = cursor.text();
    connection.is_cdr = encoding == "cdr";
    connection.type = connection.is_cdr || encoding == "ros1" ? type : type + " as " + encoding;
  }

  void read_index(Cursor& cursor) {
    const auto channel = cursor.number<uint16_t>();
    for (Cursor entries(cursor.counted_bytes()); entries.left() > 0;) {
      const auto nanoseconds = entries.number<uint64_t>();
      note_indexed(channel, nanoseconds, entries.number<uint64_t>());
    }
  }

  uint64_t note_record(size_t chunk, uint64_t offset) override {
    const std::string head = bytes_at(chunk, offset, kHeadBytes);
    const auto op = static_cast<Op>(head[0]);
    if (head[0] == 0) throw InputError("a record is blank");
    const uint64_t begin = offset + kHeadBytes;
    if (op == Op::kChunk && chunk == 0) read_chunk_head(begin);
    const uint64_t end = end_of(chunk, begin, load<uint64_t>(&head[1]));
    if (op == Op::kFooter) {
      note_end();
      return ~uint64_t{0};
    }
    if (op == Op::kMessage) {
      const std::string fields = bytes_at(chunk, begin, kMessageHeadBytes);
      connections[load<uint16_t>(fields.data())].messages.push_back(
          {load<uint64_t>(&fields[6]), chunk, offset});
    } else if (op == Op::kSchema || op == Op::kChannel || (op == Op::kIndex && reads_indexes())) {
      const std::string fields = bytes_at(chunk, begin, end - begin);
      Cursor cursor(fields);
      if (op == Op::kSchema) {
        const auto id = cursor.number<uint16_t>();
        types_[id] = cursor.text();
      }
      if (op == Op::kChannel) read_channel(cursor);
      if (op == Op::kIndex) read_index(cursor);
    }
    return end;
  }

  /// By the ids of their schemas.
  std::map<uint16_t, std::string> types_;
};

}  // namespace

std::unique_ptr<Bag> open_mcap(const std::filesystem::path& file, const Progress& progress) {
  return std::make_unique<Mcap>(file, progress);
}

}  // namespace backsight::ros
