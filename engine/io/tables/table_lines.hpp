#pragma once

#include <deque>

#include "engine/io/input_file.hpp"

namespace backsight {

struct TableLine {
  /// That of its first line in the file.
  size_t number = 0;
  std::string text;
};

/// A table's lines. A line break in a quoted cell becomes a blank, and its line goes on.
class TableLines {
 public:
  explicit TableLines(const std::filesystem::path& path) : file_(path) {}

  std::optional<TableLine> next();
  const InputFile& file() const { return file_; }

 private:
  /// False if the file has fewer.
  bool look_ahead(size_t count);

  InputFile file_;
  std::deque<TableLine> ahead_;
};

/// As `split`, but a quote counts only round a whole cell, so that the marks of inches and seconds are text.
std::vector<std::string_view> table_cells(std::string_view line, char separator);

/// With a point or a comma for its decimal mark, and perhaps the other, an apostrophe or any kind of space
/// between the thousands.
std::optional<double> number_with_either_mark(std::string_view cell);

}  // namespace backsight
