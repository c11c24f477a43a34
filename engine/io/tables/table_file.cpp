#include "engine/io/tables/table_file.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/formats/text_layout.hpp"
#include "engine/io/matrix_file.hpp"

namespace backsight {
namespace {

constexpr std::array kTableSeparators = {'\t', ';', '|', ',', ' '};

// Blanks before commas, which may be decimal marks.
constexpr std::array kPlainSeparators = {'\t', ';', '|', ' ', ','};

bool is_number_cell(std::string_view cell) {
  return !cell.ends_with(',') && number_with_either_mark(cell);
}

}  // namespace

std::optional<double> number_with_either_mark(std::string_view cell) {
  const size_t mark = cell.find_last_of(".,");
  if (mark == std::string_view::npos) return parse_number(cell);
  std::string digits(cell);
  for (size_t place = mark;
       place >= 5 && (cell[place - 4] == (cell[mark] == '.' ? ',' : '.') || cell[place - 4] == '\'');
       place -= 4)
    digits.erase(place - 4, 1);
  return parse_number(digits, cell[mark]);
}

std::vector<std::vector<std::string>> first_rows_of(const std::filesystem::path& path) {
  constexpr size_t kMostRows = 12;
  constexpr size_t kMostLines = 100;
  InputFile file(path);
  std::vector<std::vector<std::string>> rows;
  std::vector<std::string_view> cells;
  std::string separators(kPlainSeparators.begin(), kPlainSeparators.end());
  for (auto line = file.line(); line && rows.size() < kMostRows && file.line_number() < kMostLines;
       line = file.line()) {
    const auto fits = [&](char separator) {
      split(*line, separator, cells);
      return std::ranges::count_if(cells, is_number_cell) >= (rows.empty() ? 3 : 1);
    };
    const auto separator = is_filler_line(*line) ? separators.end() : std::ranges::find_if(separators, fits);
    if (separator == separators.end()) continue;
    separators.assign(1, char{*separator});
    rows.emplace_back(cells.begin(), cells.end());
  }
  return rows;
}

TableFile::TableFile(const std::filesystem::path& path, const Layout& layout) : file_(path) {
  constexpr size_t kMostLeadingLines = 50;
  for (auto line = file_.line(); line; line = file_.line()) {
    if (take_headings(*line, layout)) {
      ahead_.clear();
      line = file_.line();
      if (line && !add_row_of_units(*line, separator_, headings_))
        ahead_.emplace_back(file_.line_number(), *line);
      return;
    }
    ahead_.emplace_back(file_.line_number(), *line);
    if (ahead_.size() == kMostLeadingLines) break;
  }
  const auto first = std::find_if(ahead_.begin(), ahead_.end(), [&](const auto& line) {
    return !is_filler_line(line.second) && take_as_first_row(line.second, layout);
  });
  if (first == ahead_.end()) file_.fail(layout.expectation);
  ahead_.erase(ahead_.begin(), first);
}

bool TableFile::take_headings(std::string_view line, const Layout& layout) {
  line.remove_prefix(std::min(line.size(), line.find_first_not_of("#/% ")));
  for (const char separator : kTableSeparators) {
    const std::vector<std::string> headings = headings_in(line, separator);
    places_.clear();
    for (size_t i = 0; i < headings.size(); ++i)
      places_.emplace(layout.column_for(lower_case(headings[i])), i);
    for (const std::vector<std::string>& columns : layout.needed) {
      if (!std::all_of(columns.begin(), columns.end(),
                       [&](const std::string& each) { return places_.contains(each); }))
        continue;
      separator_ = separator;
      width_ = headings.size();
      headings_ = headings;
      return true;
    }
  }
  return false;
}

bool TableFile::take_as_first_row(std::string_view line, const Layout& layout) {
  std::vector<std::string_view> cells;
  const std::vector<std::string>& order = layout.plain_order;
  for (const char separator : kPlainSeparators) {
    split(line, separator, cells);
    bool has_numbers = !order.empty();
    for (size_t i = 0; i < order.size(); ++i) {
      const bool is_coordinate = order[i].size() == 1
                                     ? order[i] != "-"
                                     : order[i].starts_with("source_") || order[i].ends_with("itude");
      has_numbers &= !is_coordinate || (i < cells.size() && is_number_cell(cells[i]));
    }
    if (!has_numbers) continue;
    allows_surplus_ = layout.allows_surplus;
    separator_ = separator;
    width_ = layout.plain_order.size();
    places_.clear();
    for (size_t i = 0; i < width_; ++i) places_[layout.plain_order[i]] = i;
    return true;
  }
  return false;
}

bool TableFile::next() {
  std::string line;
  do {
    if (!ahead_.empty()) {
      std::tie(line_number_, line) = ahead_.front();
      ahead_.erase(ahead_.begin());
      continue;
    }
    const std::optional<std::string_view> read = file_.line();
    if (!read) return false;
    line = *read;
    line_number_ = file_.line_number();
  } while (is_filler_line(line));
  std::vector<std::string_view> cells;
  split(line, separator_, cells);
  while (cells.size() > width_ && cells.back().empty()) cells.pop_back();
  if (cells.size() > width_ && !allows_surplus_)
    fail_at_row(fmt::format("it has {} values under {} headings", cells.size(), width_));
  cells_.assign(cells.begin(), cells.end());
  cells_.resize(width_);
  return true;
}

std::optional<double> TableFile::unit_of(const std::string& column) const {
  return has_headings() && has(column) ? unit_in_heading(headings_[places_.at(column)]) : std::nullopt;
}

std::string TableFile::text(const std::string& column) const {
  if (!places_.contains(column)) return "";
  std::string cell = cells_[places_.at(column)];
  for (size_t at = cell.find("\"\""); at != std::string::npos; at = cell.find("\"\"", at + 1))
    cell.erase(at, 1);
  // The apostrophe that keeps a spreadsheet from running a name.
  if (cell.starts_with('\'') && cell.find_first_of("=+-@") == 1) cell.erase(0, 1);
  return cell;
}

std::optional<double> TableFile::number(const std::string& column) const {
  const std::string cell = text(column);
  if (marks_missing_value(cell)) return std::nullopt;
  const std::optional<double> value = number_with_either_mark(cell);
  if (!value || !(std::abs(*value) < 1e15))
    fail_at_row(fmt::format("{} is not a number ({})", excerpt(cell), column));
  return value;
}

std::optional<Eigen::Vector3d> TableFile::place(const std::string& prefix) const {
  const std::array values = {number(prefix + "x"), number(prefix + "y"), number(prefix + "z")};
  if (!values[0] && !values[1] && !values[2]) return std::nullopt;
  for (size_t axis = 0; axis < 3; ++axis) {
    if (!values[axis]) fail_at_row(fmt::format("{}{} is missing", prefix, "xyz"[axis]));
  }
  return Eigen::Vector3d(*values[0], *values[1], *values[2]);
}

std::optional<Pose> TableFile::pose() const {
  Eigen::Matrix4d matrix;
  int found = 0;
  for (int i = 0; i < 16; ++i) {
    const std::optional<double> value = number(fmt::format("m{}{}", i / 4, i % 4));
    matrix(i / 4, i % 4) = value.value_or(0);
    found += value ? 1 : 0;
  }
  if (found == 0) return std::nullopt;
  if (found < 16) fail_at_row(fmt::format("the pose has {} of the 16 values m00 to m33", found));
  if (const std::string fault = fault_of_pose(matrix); !fault.empty()) fail_at_row(fault);
  return Pose(matrix);
}

void TableFile::fail_at_row(const std::string& cause) const {
  file_.fail(fmt::format("line {}: {}", line_number_, cause));
}

}  // namespace backsight
