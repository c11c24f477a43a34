#pragma once

#include <span>
#include <string>
#include <vector>

namespace backsight {

/// The values of one column: a run of the first rows, then some from all through the file.
struct ColumnSample {
  /// Words are not a number.
  std::vector<double> values;
  bool has_words = false;

  bool all_whole() const;
  bool all_within(double low, double high) const;
  bool is_colour() const { return !has_words && all_whole() && all_within(0, 255); }
};

struct ColumnGuess {
  /// From the first column on; the last ones may have none.
  std::vector<std::string> names;
  /// Why they might be meant otherwise; empty if they are clear.
  std::string doubt{};
  /// What the user should know of the guess; empty if it is the plain one.
  std::string remark{};
};

/// Names the columns of a table without headings, by what they hold.
ColumnGuess guess_columns(std::span<const ColumnSample> columns, bool begins_with_x);

}  // namespace backsight
