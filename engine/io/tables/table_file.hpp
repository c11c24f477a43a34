#pragma once

#include <map>

#include "engine/geometry/pose.hpp"
#include "engine/io/tables/table_lines.hpp"

namespace backsight {

/// A small table as people save it, row by row: any separator and decimal mark, titles and comments, headings
/// in any case and order.
class TableFile {
 public:
  struct Layout {
    /// The column that a heading in lower case stands for, or empty.
    std::string (*column_for)(const std::string& heading);
    /// A heading line has all the columns of one of these.
    std::vector<std::vector<std::string>> needed;
    /// The columns of a table without headings; empty if it must have them.
    std::vector<std::string> plain_order;
    /// What the message says where neither is found.
    std::string expectation;
    /// Whether a row without headings may go on beyond its columns, as a description with blanks does.
    bool allows_surplus = false;
    /// The columns that hold numbers, if a name may begin as a comment does. A line such as "#3,1,2,3" is a
    /// row if it has numbers there, and no blank after its sign.
    std::vector<std::string> measures{};
  };

  TableFile(const std::filesystem::path& path, const Layout& layout);

  bool has(const std::string& column) const { return places_.contains(column); }
  bool has_headings() const { return !headings_.empty(); }
  /// As they are written.
  const std::vector<std::string>& headings() const { return headings_; }
  /// Empty if it has none.
  std::string heading_of(const std::string& column) const;
  /// Where several headings stand for a column, it is the first unless this says otherwise.
  void choose(const std::string& column, std::optional<size_t> place);
  /// The metres in the unit that a column's heading names.
  std::optional<double> unit_of(const std::string& column) const;

  /// Moves on to the next row; false after the last.
  bool next();
  /// Of the row in hand, one for each heading.
  const std::vector<std::string>& cells() const { return cells_; }
  /// Empty if the row or the table lacks it.
  std::string text(const std::string& column) const;
  std::optional<double> number(const std::string& column) const;
  /// Absent if all three are; refuses one or two.
  std::optional<Eigen::Vector3d> place(const std::string& prefix) const;
  /// From the columns m00 to m33.
  std::optional<Pose> pose() const;
  [[noreturn]] void fail_at_row(const std::string& cause) const;
  [[noreturn]] void fail(const std::string& cause) const { lines_.file().fail(cause); }

 private:
  bool take_headings(std::string_view line, const Layout& layout);
  bool take_as_first_row(std::string_view line, const Layout& layout);
  bool is_row(std::string_view line) const;

  TableLines lines_;
  std::vector<std::string> measures_;
  char separator_ = ',';
  size_t width_ = 0;
  bool allows_surplus_ = false;
  std::map<std::string, size_t> places_;
  std::vector<std::string> headings_;
  /// Read while looking for the headings.
  std::deque<TableLine> ahead_;
  size_t line_number_ = 0;
  std::vector<std::string> cells_;
};

/// The first rows of numbers, cell by cell, whatever their columns are.
std::vector<std::vector<std::string>> first_rows_of(const std::filesystem::path& path);

}  // namespace backsight
