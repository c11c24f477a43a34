#pragma once

#include "engine/io/record_reader.hpp"

namespace backsight {

/// How a table of points was written.
struct TextLayout {
  /// A blank stands for any run of white space.
  char separator = ' ';
  char decimal_mark = '.';
  /// Titles, comments, the header and the count before the first point.
  size_t leading_lines = 0;
  std::optional<uint64_t> declared_count;
  size_t width = 0;
  std::vector<Column> columns;
};

/// Blank, a comment, or nothing but separators.
bool is_filler_line(std::string_view line);

/// Works the layout out from the first lines, and leaves the file at its start.
TextLayout detect_layout(InputFile& file);

}  // namespace backsight
