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
    for (const std::string& name : layout_.word_columns)
      header().passed_over.push_back("the words in the column " + excerpt(name));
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
  }

 private:
  bool is_flat() const { return layout_.width == 2; }

  bool next_point(std::vector<std::string_view>& cells) {
    while (const std::optional<std::string_view> line = file.line()) {
      if (is_filler_line(*line)) continue;
      split(*line, layout_.separator, cells);
      while (cells.size() > layout_.width && cells.back().empty()) cells.pop_back();
      // A PTS file may hold several runs of points, each after its own count.
      if (cells.size() == 1 && layout_.declared_count == found_ && parse_count(cells[0])) {
        layout_.declared_count = found_ + parse_count(cells[0]).value_or(0);
        continue;
      }
      if (cells.size() != layout_.width) {
        file.fail_at_line(
            fmt::format("it has {} values where the table has {}; the file is truncated or its columns vary",
                        cells.size(), layout_.width));
      }
      if (is_flat()) cells.emplace_back("0");
      ++found_;
      return true;
    }
    return false;
  }

  TextLayout layout_;
  uint64_t found_ = 0;
};

}  // namespace

std::unique_ptr<ScanReader> open_text_table(const Opening& opening) {
  return std::make_unique<TextTableReader>(opening);
}

}  // namespace backsight
