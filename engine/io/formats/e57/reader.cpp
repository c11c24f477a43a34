#include <fmt/format.h>

#include "engine/io/bytes.hpp"
#include "engine/io/formats/e57/description.hpp"
#include "engine/io/formats/formats.hpp"

namespace backsight::e57 {
namespace {

/// The bytes of one stream, joined across packets.
class Unpacker {
 public:
  explicit Unpacker(const Stream& stream) : stream_(stream), bytes_(kSlack, '\0') {}

  void feed(std::string_view bytes) {
    bytes_.erase(0, bit_ / 8);
    bit_ %= 8;
    bytes_.insert(bytes_.size() - kSlack, bytes);
  }

  bool holds(size_t count) const { return bit_ + count * stream_.bits <= 8 * (bytes_.size() - kSlack); }

  /// Writes every `step`th double from `values` on.
  void unpack(size_t count, double* values, size_t step) {
    const char* const first = &bytes_[bit_ / 8];
    if (stream_.kind == Stream::Kind::kSingle) {
      for (size_t i = 0; i < count; ++i) values[i * step] = load<float>(first + 4 * i);
    } else if (stream_.kind == Stream::Kind::kDouble) {
      for (size_t i = 0; i < count; ++i) values[i * step] = load<double>(first + 8 * i);
    } else {
      const unsigned bits = stream_.bits;
      const uint64_t mask = bits == 64 ? ~uint64_t{0} : (uint64_t{1} << bits) - 1;
      const auto minimum = static_cast<uint64_t>(stream_.minimum);
      const double scale = stream_.scale;
      const double offset = stream_.offset;
      for (size_t i = 0, bit = bit_ % 8; i < count; ++i, bit += bits) {
        uint64_t raw = load<uint64_t>(first + bit / 8) >> bit % 8;
        if (bits + bit % 8 > 64) raw |= uint64_t{load<uint8_t>(first + bit / 8 + 8)} << (64 - bit % 8);
        values[i * step] = static_cast<double>(static_cast<int64_t>((raw & mask) + minimum)) * scale + offset;
      }
    }
    bit_ += count * stream_.bits;
  }

 private:
  /// Lets the last value be fetched with a whole word.
  static constexpr size_t kSlack = 16;

  const Stream& stream_;
  std::string bytes_;
  size_t bit_ = 0;
};

/// Walks the packets of one scan.
class Section {
 public:
  Section(PageReader& pages, const PointTable& table, size_t number)
      : pages_(pages), table_(table), number_(number), unpackers_(table.streams.size()) {
    const uint64_t start = to_logical(table.section_offset);
    const std::string_view header = pages.read(start, kSectionHeaderSize);
    const auto length = load<uint64_t>(&header[8]);
    next_ = to_logical(load<uint64_t>(&header[16]));
    if (header[0] != 1 || length > pages.logical_size() - start)
      fail("its section of points is damaged", start);
    end_ = start + length;
    uint64_t bits = 0;
    for (const Stream& stream : table.streams) bits += stream.bits;
    // Records of no bits at all are equal, and a few of them say all that there is to say.
    if (table.records * bits / 8 > length || (bits == 0 && table.records > PointBlock::kCapacity))
      fail(fmt::format("it declares {} points, more than its section holds", table.records), start);
  }

  void want(size_t stream) { unpackers_[stream].emplace(table_.streams[stream]); }

  void unpack(size_t stream, size_t count, double* values, size_t step = 1) {
    while (!unpackers_[stream]->holds(count)) read_packet();
    unpackers_[stream]->unpack(count, values, step);
  }

 private:
  [[noreturn]] void fail(const std::string& cause, uint64_t logical) const {
    pages_.file().fail(fmt::format("scan {}, byte {}: {}", number_, to_physical(logical), cause));
  }

  void read_packet() {
    constexpr char kDataPacket = 1;
    if (next_ >= end_)
      fail(fmt::format("the points end before the {} that are declared", table_.records), end_);
    const size_t length = load<uint16_t>(&pages_.read(next_, 4)[2]) + 1;
    const std::string_view packet = pages_.read(next_, length);
    if (packet[0] == kDataPacket) {
      size_t place = 6 + 2 * unpackers_.size();
      if (length < place || load<uint16_t>(&packet[4]) != unpackers_.size())
        fail("a packet does not match the scan's fields", next_);
      for (size_t stream = 0; stream < unpackers_.size(); ++stream) {
        const size_t size = load<uint16_t>(&packet[6 + 2 * stream]);
        if (size > length - place) fail("a packet is shorter than its contents", next_);
        if (unpackers_[stream]) unpackers_[stream]->feed(packet.substr(place, size));
        place += size;
      }
    } else if (packet[0] != 0 && packet[0] != 2) {
      fail("a packet is of no known type", next_);
    }
    next_ += length;
  }

  PageReader& pages_;
  const PointTable& table_;
  size_t number_;
  std::vector<std::optional<Unpacker>> unpackers_;
  uint64_t next_ = 0;
  uint64_t end_ = 0;
};

Eigen::Vector3d from_spherical(const Eigen::Vector3d& measured) {
  const double across = measured[0] * std::cos(measured[2]);
  return {across * std::cos(measured[1]), across * std::sin(measured[1]),
          measured[0] * std::sin(measured[2])};
}

class Reader : public ScanReader {
 public:
  explicit Reader(const std::filesystem::path& path) : pages_(path), description_(read_description(pages_)) {}

  const std::vector<ScanHeader>& scans() const override { return description_.headers; }

  void read(size_t scan, Attributes attributes, const BlockSink& sink, const Progress& progress) override {
    const ScanHeader& header = description_.headers.at(scan);
    const PointTable& table = description_.tables[scan];
    if (table.records == 0) return;
    Section section(pages_, table, scan + 1);
    const size_t field_count = attributes == Attributes::kRead ? table.attributes.size() : 0;
    for (const size_t stream : table.coordinates) section.want(stream);
    if (table.invalid_state) section.want(*table.invalid_state);
    for (size_t field = 0; field < field_count; ++field) section.want(table.attributes[field]);

    const std::string step = "Reading " + header.name;
    PointBlock block;
    std::vector<double> states(PointBlock::kCapacity);
    for (uint64_t first = 0; first < table.records; first += PointBlock::kCapacity) {
      progress.report(static_cast<double>(first) / static_cast<double>(table.records), step);
      const size_t count = std::min<uint64_t>(PointBlock::kCapacity, table.records - first);
      block.positions.resize(count);
      for (size_t axis = 0; axis < 3; ++axis)
        section.unpack(table.coordinates[axis], count, block.positions.front().data() + axis, 3);
      if (table.invalid_state) section.unpack(*table.invalid_state, count, states.data());
      block.attributes.resize(field_count);
      for (size_t field = 0; field < field_count; ++field) {
        block.attributes[field].resize(count);
        section.unpack(table.attributes[field], count, block.attributes[field].data());
      }
      for (size_t i = 0; i < count; ++i) {
        Eigen::Vector3d& position = block.positions[i];
        if (table.is_spherical) position = from_spherical(position);
        if (header.pose) position = *header.pose * position;
        if (states[i] != 0) position.setConstant(std::nan(""));
      }
      if (header.pose && field_count > 0) turn_normals(header.pose->linear(), header, block);
      sink(block);
    }
  }

 private:
  PageReader pages_;
  Description description_;
};

}  // namespace
}  // namespace backsight::e57

namespace backsight {

std::unique_ptr<ScanReader> open_e57(const Opening& opening) {
  return std::make_unique<e57::Reader>(opening.path);
}

}  // namespace backsight
