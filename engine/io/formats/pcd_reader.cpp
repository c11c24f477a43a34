#include <fmt/format.h>
#include <liblzf/lzf.h>

#include <bit>
#include <cstring>
#include <map>
#include <set>

#include "engine/core/text.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/record_reader.hpp"
#include "engine/io/limits.hpp"

namespace backsight {
namespace {

class PcdReader : public RecordReader {
 public:
  explicit PcdReader(const std::filesystem::path& path) : RecordReader(path) {
    read_entries();
    encoding_ = lower_case(entry("DATA", 0));
    if (encoding_ != "ascii" && encoding_ != "binary" && encoding_ != "binary_compressed") {
      file.fail(excerpt(encoding_) + " is not a PCD data encoding");
    }
    read_fields();
    read_count();
    read_viewpoint();
  }

  void read(size_t /*scan*/, Attributes attributes, const BlockSink& sink,
            const Progress& progress) override {
    if (encoding_ == "binary_compressed") {
      stream_compressed(attributes, sink, progress);
      return;
    }
    if (encoding_ == "binary") {
      stream_binary(count_, record_size_, false, attributes, sink, progress);
    } else {
      const auto unpack_then_sink = [&](PointBlock& block) {
        if (attributes == Attributes::kRead) unpack_text_colours(block);
        sink(block);
      };
      stream_lines(count_, record_size_, attributes, unpack_then_sink, progress);
    }
    expect_end(count_);
  }

 private:
  void read_viewpoint() {
    const std::vector<std::string>& cells = entries_["VIEWPOINT"];
    Eigen::Matrix<double, 7, 1> values = Eigen::Matrix<double, 7, 1>::Zero();
    for (int i = 0; i < std::min<int64_t>(7, std::ssize(cells)); ++i)
      values[i] = parse_number(cells[i]).value_or(0);
    if (!values.allFinite()) return;
    // Zero is what writers put there when they do not know.
    if (!values.head<3>().isZero(0)) header().scanner = values.head<3>();
    if (!values.tail<3>().isZero(0)) header().pass_over("the rotation of the VIEWPOINT");
    if (values.head<3>().isZero(0) && values.tail<3>().isZero(0)) return;
    header().remarks.emplace_back(
        "Its VIEWPOINT is taken as the scanner's pose, and the points stay as they are written. CloudCompare "
        "and "
        "PCL's viewer show them moved by it.");
  }

  void read_entries() {
    static const std::set<std::string_view> kKeys = {"VERSION", "FIELDS", "SIZE",      "TYPE",   "COUNT",
                                                     "WIDTH",   "HEIGHT", "VIEWPOINT", "POINTS", "DATA"};
    while (!entries_.contains("DATA")) {
      const std::optional<std::string_view> line = file.line();
      if (!line) file.fail("the file ends inside its PCD header; it is truncated");
      const std::vector<std::string_view> parts = words(*line);
      if (!parts.empty() && parts[0].starts_with('#')) read_comment(std::span(parts).subspan(1));
      if (parts.empty() || parts[0].starts_with('#')) continue;
      if (!kKeys.contains(parts[0])) file.fail("not a PCD file: its header holds " + excerpt(*line));
      entries_[std::string(parts[0])].assign(parts.begin() + 1, parts.end());
    }
  }

  const std::string& entry(const std::string& key, size_t index) {
    if (index >= entries_[key].size()) file.fail("the PCD header's " + key + " line is missing or too short");
    return entries_[key][index];
  }

  uint64_t count_entry(const std::string& key, size_t index, uint64_t most) {
    const std::optional<uint64_t> count = parse_count(entry(key, index));
    if (!count || *count > most)
      file.fail(fmt::format("{} is not a valid {} in a PCD header", excerpt(entry(key, index)), key));
    return *count;
  }

  ScalarType field_type(size_t field) {
    static const std::map<std::string, ScalarType> kTypes = {
        {"I1", ScalarType::kInt8},   {"U1", ScalarType::kUint8},  {"I2", ScalarType::kInt16},
        {"U2", ScalarType::kUint16}, {"I4", ScalarType::kInt32},  {"U4", ScalarType::kUint32},
        {"I8", ScalarType::kInt64},  {"U8", ScalarType::kUint64}, {"F4", ScalarType::kFloat},
        {"F8", ScalarType::kDouble}};
    const std::string code = entry("TYPE", field) + entry("SIZE", field);
    if (!kTypes.contains(code)) file.fail(excerpt(code) + " is not a PCD type and size");
    return kTypes.at(code);
  }

  void read_fields() {
    const bool is_text = encoding_ == "ascii";
    std::vector<Column> columns;
    for (size_t field = 0; field < entries_["FIELDS"].size(); ++field) {
      const std::string& name = entry("FIELDS", field);
      const ScalarType type = field_type(field);
      const size_t repeats = entries_.contains("COUNT") ? count_entry("COUNT", field, 1024) : 1;
      const size_t step = is_text ? 1 : size_of(type);
      if ((name == "rgb" || name == "rgba") && size_of(type) == 4 && repeats == 1) {
        columns.push_back({"red", ScalarType::kUint8, record_size_ + (is_text ? 0 : 2)});
        columns.push_back({"green", ScalarType::kUint8, record_size_ + (is_text ? 0 : 1)});
        columns.push_back({"blue", ScalarType::kUint8, record_size_});
        has_packed_colour_ = true;
        if (name == "rgba") header().pass_over("the colours' opacity");
      } else if (name != "_") {
        for (size_t i = 0; i < repeats; ++i) {
          columns.push_back(
              {repeats == 1 ? name : fmt::format("{}_{}", name, i), type, record_size_ + i * step});
        }
      }
      if (columns.size() > kMostValuesInPoint) break;
      field_sizes_.push_back(repeats * step);
      record_size_ += repeats * step;
    }
    set_columns(columns);
  }

  void read_count() {
    constexpr uint64_t kMost = std::numeric_limits<uint32_t>::max();
    const uint64_t rows = entries_.contains("HEIGHT") ? count_entry("HEIGHT", 0, kMost) : 1;
    const uint64_t columns = count_entry(entries_.contains("WIDTH") ? "WIDTH" : "POINTS", 0, kMost);
    count_ = rows * columns;
    if (entries_.contains("POINTS") && count_entry("POINTS", 0, kMost) != count_) {
      file.fail(
          fmt::format("the header declares {} points, but WIDTH x HEIGHT is {}", entry("POINTS", 0), count_));
    }
    if (rows > 1 && columns > 1)
      header().grid = ScanGrid{static_cast<uint32_t>(rows), static_cast<uint32_t>(columns)};
  }

  /// In text, the packed colour is written as an integer, or as the tiny float with the same bits.
  void unpack_text_colours(PointBlock& block) {
    static const std::map<std::string, unsigned> kShifts = {{"red", 16}, {"green", 8}, {"blue", 0}};
    for (size_t field = 0; has_packed_colour_ && field < block.attributes.size(); ++field) {
      const auto shift = kShifts.find(header().fields[field].name);
      if (shift == kShifts.end()) continue;
      for (double& value : block.attributes[field]) {
        const bool is_integer = value >= 1 && value < 0x1p32 && value == std::floor(value);
        const uint32_t bits =
            is_integer ? static_cast<uint32_t>(value) : std::bit_cast<uint32_t>(static_cast<float>(value));
        value = bits >> shift->second & 0xFFU;
      }
    }
  }

  /// One LZF block that holds field after field, so it has to be unpacked as a whole.
  void stream_compressed(Attributes attributes, const BlockSink& sink, const Progress& progress) {
    if (count_ == 0) return;
    constexpr uint64_t kBestLzfRatio = 100;
    std::array<uint32_t, 2> sizes{};
    const std::string_view start = file.take(sizeof(sizes));
    start.copy(reinterpret_cast<char*>(sizes.data()), start.size());
    const auto [packed_size, plain_size] = sizes;
    if (start.size() < sizeof(sizes) || packed_size > file.remaining())
      file.fail("the compressed points are truncated");
    if (plain_size % record_size_ != 0 || plain_size / record_size_ != count_ ||
        plain_size > kBestLzfRatio * packed_size) {
      file.fail(fmt::format(
          "the header declares {} points, which does not match the size of the compressed data", count_));
    }
    std::string plain(plain_size, '\0');
    if (lzf_decompress(file.take(packed_size).data(), packed_size, plain.data(), plain_size) != plain_size) {
      file.fail("the compressed points are corrupt");
    }
    PointBlock block;
    std::string records;
    for (size_t first = 0; first < count_; first += PointBlock::kCapacity) {
      progress.report(static_cast<double>(first) / static_cast<double>(count_), "Unpacking " + header().name);
      const size_t count = std::min<size_t>(PointBlock::kCapacity, count_ - first);
      records.resize(count * record_size_);
      size_t place = 0;
      for (const size_t size : field_sizes_) {
        for (size_t i = 0; i < count; ++i)
          std::memcpy(&records[i * record_size_ + place], &plain[place * count_ + (first + i) * size], size);
        place += size;
      }
      decode(records, record_size_, false, attributes, block);
      sink(block);
    }
  }

  std::map<std::string, std::vector<std::string>> entries_;
  std::string encoding_;
  uint64_t count_ = 0;
  /// In bytes, or in cells if the file is text.
  size_t record_size_ = 0;
  std::vector<size_t> field_sizes_;
  bool has_packed_colour_ = false;
};

}  // namespace

std::unique_ptr<ScanReader> open_pcd(const Opening& opening) {
  return std::make_unique<PcdReader>(opening.path);
}

}  // namespace backsight
