#pragma once

#include "engine/io/input_file.hpp"
#include "engine/io/point_stream.hpp"

namespace backsight {

/// One number of a record.
struct Column {
  std::string name;
  ScalarType type = ScalarType::kFloat;
  /// Bytes from the start of a binary record, or cells from the start of a line.
  size_t place = 0;
};

/// The name that a coordinate or a known attribute goes by here; other names are kept.
std::string standard_name(std::string_view name);

/// The common part of formats that hold one scan as a run of equal records.
class RecordReader : public ScanReader {
 public:
  const std::vector<ScanHeader>& scans() const override { return headers_; }

 protected:
  explicit RecordReader(const std::filesystem::path& path);

  ScanHeader& header() { return headers_.front(); }

  /// Finds x, y and z among the columns; the others become the header's fields.
  void set_columns(const std::vector<Column>& columns);

  /// The words of a comment in the header. Our writers keep there what the format has no place for.
  void read_comment(std::span<const std::string_view> parts);

  /// Refuses at once a count that the rest of the file cannot hold.
  void expect_records(uint64_t count, size_t least_bytes_each) const;

  void decode(std::string_view records, size_t record_size, bool big_endian, Attributes attributes,
              PointBlock& block) const;
  void stream_binary(uint64_t count, size_t record_size, bool big_endian, Attributes attributes,
                     const BlockSink& sink, const Progress& progress);

  /// Fills `cells` from the next record, or answers false at the end.
  using CellSource = std::function<bool(std::vector<std::string_view>& cells)>;
  void stream_text(const CellSource& next, char decimal_mark, Attributes attributes, const BlockSink& sink,
                   const Progress& progress);
  /// Exactly `count` lines of `width` numbers each.
  void stream_lines(uint64_t count, size_t width, Attributes attributes, const BlockSink& sink,
                    const Progress& progress);

  /// For formats that end with their points: more data means that the count was too low.
  void expect_end(uint64_t count);

  InputFile file;

 private:
  [[noreturn]] void fail_short(uint64_t count, uint64_t found) const;

  std::vector<ScanHeader> headers_;
  std::array<Column, 3> axes_;
  std::vector<Column> others_;
  std::string step_;
};

}  // namespace backsight
