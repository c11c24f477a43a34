#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/text_layout.hpp"

namespace backsight {
namespace {

class TextTableReader : public RecordReader {
 public:
  explicit TextTableReader(const Opening& opening)
      : RecordReader(opening.path), layout_(detect_layout(file, opening.hints.columns)) {
    if (!layout_.doubt.empty()) throw UnclearColumns(opening.path, layout_);
    header().metres_per_unit = layout_.metres_per_unit;
    header().metres_per_height_unit = layout_.metres_per_height_unit;
    header().passed_over = layout_.unread_columns;
    if (layout_.title_lines > 0) header().pass_over("the titles and comments");
    if (layout_.ends_in_list) header().pass_over("the tracks");
    if (!layout_.remark.empty()) header().remarks.push_back(layout_.remark);
    for (const Column& column : layout_.columns) {
      if (column.name == "x" || column.name == "y" || column.name == "z") coordinates_.push_back(column);
    }
    std::vector<Column> columns = layout_.columns;
    if (is_flat()) columns.push_back({"z", ScalarType::kDouble, 2});
    set_columns(columns);
    for (size_t i = 0; i < layout_.leading_lines; ++i) file.line();
  }

  void read(size_t /*scan*/, Attributes attributes, const BlockSink& sink,
            const Progress& progress) override {
    stream_text([this](std::vector<std::string_view>& cells) { return next_point(cells); },
                layout_.decimal_mark, attributes, sink, progress);
    if (layout_.declared_count && *layout_.declared_count != found_) {
      file.fail(fmt::format("the count line declares {} points, but the file holds {}",
                            *layout_.declared_count, found_));
    }
    if (incomplete_ == 0) return;
    // With more than a few, the columns are likelier to be misunderstood.
    if (incomplete_ * 20 > found_) file.fail(first_incomplete_);
    header().remarks.push_back(
        fmt::format("{} of its {} rows lack a coordinate, and are left out; the first is {}.", incomplete_,
                    found_, first_incomplete_));
  }

 private:
  bool is_flat() const { return layout_.width == 2; }

  bool next_point(std::vector<std::string_view>& cells) {
    while (const std::optional<std::string_view> line = file.line()) {
      if (is_filler_line(*line)) {
        if (line->find_first_of("#%/") != std::string_view::npos)
          header().pass_over("the titles and comments");
        continue;
      }
      split(*line, layout_.separator, cells);
      while (cells.size() > layout_.width && cells.back().empty()) cells.pop_back();
      // A PTS file may hold several runs of points, each after its own count.
      if (cells.size() == 1 && layout_.declared_count == found_ && parse_count(cells[0])) {
        layout_.declared_count = found_ + parse_count(cells[0]).value_or(0);
        continue;
      }
      if (cells.size() < layout_.width || (cells.size() > layout_.width && !layout_.ends_in_list)) {
        file.fail_at_line(
            fmt::format("it has {} values where the table has {}; the file is truncated or its columns vary",
                        cells.size(), layout_.width));
      }
      if (is_flat()) cells.emplace_back("0");
      ++found_;
      if (has_coordinates(cells)) return true;
    }
    return false;
  }

  bool has_coordinates(std::span<const std::string_view> cells) {
    for (const Column& column : coordinates_) {
      if (!marks_missing_value(cells[column.place])) continue;
      if (incomplete_++ == 0)
        first_incomplete_ = fmt::format("line {}: {} is not a number ({})", file.line_number(),
                                        excerpt(cells[column.place]), column.name);
      return false;
    }
    return true;
  }

  TextLayout layout_;
  std::vector<Column> coordinates_;
  uint64_t incomplete_ = 0;
  std::string first_incomplete_;
  uint64_t found_ = 0;
};

}  // namespace

std::unique_ptr<ScanReader> open_text_table(const Opening& opening) {
  return std::make_unique<TextTableReader>(opening);
}

}  // namespace backsight
