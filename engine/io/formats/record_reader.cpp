#include "engine/io/formats/record_reader.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cstring>
#include <map>
#include <set>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
#include "engine/io/bytes.hpp"
#include "engine/io/limits.hpp"

namespace backsight {
namespace {

/// Writes every `step`th double from `values` on.
void decode_column(std::string_view records, size_t record_size, bool big_endian, const Column& column,
                   double* values, size_t step) {
  with_scalar_type(column.type, [&](auto value) {
    if (!big_endian) {
      for (size_t at = column.place; at < records.size(); at += record_size, values += step) {
        std::memcpy(&value, &records[at], sizeof(value));
        *values = static_cast<double>(value);
      }
      return;
    }
    std::array<char, sizeof(value)> bytes{};
    for (size_t at = column.place; at < records.size(); at += record_size, values += step) {
      std::memcpy(bytes.data(), &records[at], sizeof(value));
      std::reverse(bytes.begin(), bytes.end());
      std::memcpy(&value, bytes.data(), sizeof(value));
      *values = static_cast<double>(value);
    }
  });
}

/// Of a 64-bit integer in text. `rounded` serves where it is written in another way than by its digits.
uint64_t integer_bits(std::string_view cell, ScalarType type, double rounded) {
  const auto parse = [&](auto zero) {
    const char* const end = std::to_address(cell.end());
    const auto [stop, error] = std::from_chars(std::to_address(cell.begin()), end, zero);
    return static_cast<uint64_t>(stop == end && error == std::errc() ? zero
                                                                     : narrowed<decltype(zero)>(rounded));
  };
  return type == ScalarType::kInt64 ? parse(int64_t{}) : parse(uint64_t{});
}

}  // namespace

std::string standard_name(std::string_view name) {
  static const std::map<std::string, std::string> kNames = {{"x", "x"},
                                                            {"y", "y"},
                                                            {"z", "z"},
                                                            {"intensity", "intensity"},
                                                            {"scalar_intensity", "intensity"},
                                                            {"red", "red"},
                                                            {"green", "green"},
                                                            {"blue", "blue"},
                                                            {"r", "red"},
                                                            {"g", "green"},
                                                            {"b", "blue"},
                                                            {"nx", "nx"},
                                                            {"ny", "ny"},
                                                            {"nz", "nz"},
                                                            {"normalx", "nx"},
                                                            {"normaly", "ny"},
                                                            {"normalz", "nz"},
                                                            {"normal_x", "nx"},
                                                            {"normal_y", "ny"},
                                                            {"normal_z", "nz"}};
  const auto found = kNames.find(lower_case(name));
  return found == kNames.end() ? std::string(name) : found->second;
}

RecordReader::RecordReader(const std::filesystem::path& path)
    : file(path), headers_(1), step_("Reading " + path.filename().string()) {
  header().name = path.stem().string();
}

void RecordReader::set_columns(const std::vector<Column>& columns) {
  if (columns.size() > kMostValuesInPoint)
    file.fail(fmt::format("a point has more than {} values", kMostValuesInPoint));
  std::set<std::string> taken;
  for (Column column : columns) {
    column.name = standard_name(column.name);
    while (!taken.insert(column.name).second) column.name += '_';
    if (column.name == "x" || column.name == "y" || column.name == "z") {
      axes_.at(column.name[0] - 'x') = column;
    } else {
      header().fields.push_back({column.name, column.type});
      others_.push_back(column);
    }
  }
  for (const char* axis : {"x", "y", "z"}) {
    if (!taken.contains(axis)) file.fail(fmt::format("the points have no {} coordinate", axis));
  }
}

void RecordReader::read_comment(std::span<const std::string_view> parts) {
  const auto is = [&](std::string_view key, size_t values) {
    return parts.size() == values + 1 && parts[0] == key;
  };
  if (is("scanner_position", 3)) {
    Eigen::Vector3d position;
    for (int axis = 0; axis < 3; ++axis)
      position[axis] = parse_number(parts[axis + 1]).value_or(std::nan(""));
    if (position.allFinite()) header().scanner = position;
  } else if (is("metres_per_unit", 1)) {
    header().metres_per_unit = unit_named(parts[1]);
  } else if (is("metres_per_height_unit", 1)) {
    header().metres_per_height_unit = unit_named(parts[1]);
  } else if (is("in_degrees", 0)) {
    header().is_in_degrees = true;
  } else if (!parts.empty() && !is("Backsight", 0) && parts[0] != ".PCD") {
    header().pass_over("the comments");
  }
}

void RecordReader::fail_short(uint64_t count, uint64_t found) const {
  file.fail(
      fmt::format("the header declares {} points, but the file ends after {}, at byte {}; it is truncated or "
                  "the count is wrong",
                  count, found, file.size()));
}

void RecordReader::expect_records(uint64_t count, size_t least_bytes_each) const {
  if (count > file.remaining() / least_bytes_each) fail_short(count, file.remaining() / least_bytes_each);
}

void RecordReader::expect_end(uint64_t count) {
  // Some writers pad to a page with zeros.
  for (std::string_view rest = file.take(4096); !rest.empty(); rest = file.take(4096)) {
    if (rest.find_first_not_of(std::string_view(" \t\r\n\x1A\0", 6)) != std::string_view::npos) {
      file.fail(fmt::format("the header declares {} points, but more data follows them; the count is wrong",
                            count));
    }
  }
}

void RecordReader::decode(std::string_view records, size_t record_size, bool big_endian,
                          Attributes attributes, PointBlock& block) const {
  const size_t count = records.size() / record_size;
  if (count == 0) return;
  block.positions.resize(count);
  for (size_t axis = 0; axis < 3; ++axis) {
    decode_column(records, record_size, big_endian, axes_[axis], block.positions.front().data() + axis, 3);
  }
  block.attributes.resize(attributes == Attributes::kRead ? others_.size() : 0);
  for (size_t field = 0; field < block.attributes.size(); ++field) {
    block.attributes[field].resize(count);
    decode_column(records, record_size, big_endian, others_[field], block.attributes[field].data(), 1);
    if (is_wide_integer(others_[field].type) && !big_endian)
      load_wide_integers(records, record_size, others_[field].place, block.wide_integers[field]);
  }
}

void RecordReader::stream_binary(uint64_t count, size_t record_size, bool big_endian, Attributes attributes,
                                 const BlockSink& sink, const Progress& progress) {
  expect_records(count, record_size);
  PointBlock block;
  for (uint64_t done = 0; done < count; done += PointBlock::kCapacity) {
    progress.report(file.fraction_read(), step_);
    const size_t wanted = std::min<uint64_t>(PointBlock::kCapacity, count - done) * record_size;
    const std::string_view records = file.take(wanted);
    if (records.size() < wanted) fail_short(count, done + records.size() / record_size);
    decode(records, record_size, big_endian, attributes, block);
    sink(block);
  }
}

void RecordReader::stream_text(const CellSource& next, char decimal_mark, Attributes attributes,
                               const BlockSink& sink, const Progress& progress) {
  std::vector<std::string_view> cells;
  const auto number = [&](const Column& column) {
    const std::optional<double> value = parse_number(cells[column.place], decimal_mark);
    if (!value)
      file.fail_at_line(fmt::format("{} is not a number ({})", excerpt(cells[column.place]), column.name));
    return *value;
  };
  PointBlock block;
  for (bool more = true; more;) {
    progress.report(file.fraction_read(), step_);
    block.positions.clear();
    block.attributes.resize(attributes == Attributes::kRead ? others_.size() : 0);
    for (std::vector<double>& column : block.attributes) column.clear();
    block.wide_integers.clear();
    while (block.positions.size() < PointBlock::kCapacity) {
      more = next(cells);
      if (!more) break;
      block.positions.push_back({number(axes_[0]), number(axes_[1]), number(axes_[2])});
      for (size_t field = 0; field < block.attributes.size(); ++field) {
        const Column& column = others_[field];
        block.attributes[field].push_back(marks_missing_value(cells[column.place]) ? std::nan("")
                                                                                   : number(column));
        if (is_wide_integer(column.type))
          block.wide_integers[field].push_back(
              integer_bits(cells[column.place], column.type, block.attributes[field].back()));
      }
    }
    if (!block.positions.empty()) sink(block);
  }
}

void RecordReader::stream_lines(uint64_t count, size_t width, Attributes attributes, const BlockSink& sink,
                                const Progress& progress) {
  uint64_t done = 0;
  const auto next = [&](std::vector<std::string_view>& cells) {
    if (done == count) return false;
    for (cells.clear(); cells.empty();) {
      const std::optional<std::string_view> line = file.line();
      if (!line) fail_short(count, done);
      split(*line, ' ', cells);
    }
    if (cells.size() != width) {
      file.fail_at_line(fmt::format("point {} of {} has {} values, but the header declares {}", done + 1,
                                    count, cells.size(), width));
    }
    ++done;
    return true;
  };
  stream_text(next, '.', attributes, sink, progress);
}

}  // namespace backsight
