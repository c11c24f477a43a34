#pragma once

#include "engine/io/formats/record_reader.hpp"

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
  /// From headings such as "Easting (ft)".
  std::optional<double> metres_per_unit;
  std::optional<double> metres_per_height_unit;
  /// Columns of words, and those that the user passes over, as a message names them.
  std::vector<std::string> unread_columns;
  /// How many of the leading lines are neither headings nor the count.
  size_t title_lines = 0;
  /// Whether each line goes on with a list of any length.
  bool ends_in_list = false;
  /// What the user should know of a guess.
  std::string remark;
  /// Why the columns might be meant otherwise; empty if they are clear.
  std::string doubt;
  /// The first points, cell by cell.
  std::vector<std::vector<std::string>> first_rows;
};

/// A table that can be read in two ways. `ReadHints::columns` settles it.
class UnclearColumns : public InputError {
 public:
  UnclearColumns(const std::filesystem::path& file, TextLayout guess)
      : InputError(file, guess.doubt + "; add a heading line, or name the columns"),
        layout(std::move(guess)) {}

  TextLayout layout;
};

/// Blank, a comment, or nothing but separators.
bool is_filler_line(std::string_view line);

/// Headings that blanks separate may have their units as words of their own: "X (m) Y (m)".
std::vector<std::string> headings_in(std::string_view line, char separator);

/// If `line` gives the columns' units, puts each in brackets after its heading.
bool add_row_of_units(std::string_view line, char separator, std::vector<std::string>& headings);

/// The name that a heading stands for, in any case and without its unit: "Easting (m)" is x.
std::string name_from_heading(std::string_view heading);

/// The metres in the unit of "Easting (ft)".
std::optional<double> unit_in_heading(std::string_view heading);

/// Works the layout out from the first lines, and leaves the file at its start. `given_names` overrule
/// headings.
TextLayout detect_layout(InputFile& file, const std::vector<std::string>& given_names = {});

}  // namespace backsight
