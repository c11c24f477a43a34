#include "engine/io/recordings/ros/chunked_bag.hpp"
#include "engine/io/recordings/ros/cursor.hpp"

namespace backsight::ros {
namespace {

/// The value in a list of name=value.
std::string_view field_in(std::string_view fields, const std::string& name) {
  for (Cursor cursor(fields); cursor.left() > 0;) {
    if (const std::string_view field = cursor.counted_bytes(); field.starts_with(name + "="))
      return field.substr(name.size() + 1);
  }
  throw InputError("a record lacks its " + name);
}

uint64_t take_time(Cursor& cursor) {
  const uint64_t seconds = cursor.number<uint32_t>();
  return 1'000'000'000 * seconds + cursor.number<uint32_t>();
}

class Ros1Bag : public ChunkedBag {
 public:
  Ros1Bag(const std::filesystem::path& file, const Progress& progress) : ChunkedBag(file) {
    constexpr std::string_view kMagic = "#ROSBAG V2.0\n";
    if (bytes_at(0, 0, kMagic.size()) != kMagic) throw InputError("it is not a ROS bag of version 2.0");
    find_messages(kMagic.size(), progress);
  }

  std::string message(const MessagePlace& place) const override {
    const Record record = record_at(place.chunk, place.offset);
    return bytes_at(place.chunk, record.begin, record.bytes);
  }

 private:
  enum class Op : uint8_t { kMessage = 2, kIndex = 4, kChunk = 5, kChunkInfo = 6, kConnection = 7 };

  struct Record {
    std::string fields;
    /// Of its data.
    uint64_t begin = 0;
    uint64_t bytes = 0;

    uint32_t connection() const { return Cursor(field_in(fields, "conn")).number<uint32_t>(); }
  };

  Record record_at(size_t chunk, uint64_t offset) const {
    const uint64_t length = load<uint32_t>(bytes_at(chunk, offset, 4).data());
    const std::string head = bytes_at(chunk, offset + 4, length + 4);
    return {head.substr(0, length), offset + length + 8, load<uint32_t>(&head[length])};
  }

  uint64_t note_record(size_t chunk, uint64_t offset) override {
    const Record record = record_at(chunk, offset);
    const auto op = static_cast<Op>(Cursor(field_in(record.fields, "op")).number<uint8_t>());
    if (op == Op::kChunk && chunk == 0) {
      const std::string packing(field_in(record.fields, "compression"));
      // The length of the chunk that was being written is still zero. If it is not packed, its records
      // follow.
      const bool is_open = record.bytes == 0 && packing != "none";
      note_chunk({record.begin, is_open ? ~uint64_t{0} : record.bytes, packing == "none" ? "" : packing});
    }
    const uint64_t end = end_of(chunk, record.begin, record.bytes);
    if (op == Op::kMessage) {
      Cursor time(field_in(record.fields, "time"));
      const MessagePlace place{take_time(time), chunk, offset};
      connections[record.connection()].messages.push_back(place);
    } else if (op == Op::kConnection) {
      Connection& connection = connections[record.connection()];
      connection.topic = field_in(record.fields, "topic");
      connection.type = field_in(bytes_at(chunk, record.begin, record.bytes), "type");
    } else if (op == Op::kIndex && reads_indexes()) {
      const std::string entries = bytes_at(chunk, record.begin, record.bytes);
      const uint32_t connection = record.connection();
      for (Cursor cursor(entries); cursor.left() > 0;) {
        const uint64_t nanoseconds = take_time(cursor);
        note_indexed(connection, nanoseconds, cursor.number<uint32_t>());
      }
    } else if (op == Op::kChunkInfo) {
      note_end();
    }
    return end;
  }
};

}  // namespace

std::unique_ptr<Bag> open_ros1_bag(const std::filesystem::path& file, const Progress& progress) {
  return std::make_unique<Ros1Bag>(file, progress);
}

}  // namespace backsight::ros
