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

/// "#3" may be a name, and "# 3" is a comment.
bool may_begin_with_name(std::string_view line) {
  line = trimmed(line);
  if (line.starts_with("\"#") || line.starts_with("\"%")) return true;
  return line.find_first_of("#%") == 0 && line.find_first_not_of("#%") == 1 && line.find_first_of(" \t") != 1;
}

}  // namespace

std::vector<std::vector<std::string>> first_rows_of(const std::filesystem::path& path) {
  constexpr size_t kMostRows = 12;
  constexpr size_t kMostLines = 100;
  TableLines lines(path);
  std::vector<std::vector<std::string>> rows;
  std::vector<std::string_view> cells;
  std::string separators(kPlainSeparators.begin(), kPlainSeparators.end());
  for (auto line = lines.next(); line && rows.size() < kMostRows && line->number < kMostLines;
       line = lines.next()) {
    const bool is_comment = is_filler_line(line->text);
    if (is_comment && !may_begin_with_name(line->text)) continue;
    const auto separator = std::ranges::find_if(separators, [&](char each) {
      cells = table_cells(line->text, each);
      return std::ranges::count_if(cells, is_number_cell) >= (rows.empty() || is_comment ? 3 : 1);
    });
    if (separator == separators.end()) continue;
    separators.assign(1, char{*separator});
    rows.emplace_back(cells.begin(), cells.end());
  }
  return rows;
}

TableFile::TableFile(const std::filesystem::path& path, const Layout& layout)
    : lines_(path), measures_(layout.measures) {
  constexpr size_t kMostLeadingLines = 50;
  for (auto line = lines_.next(); line; line = lines_.next()) {
    if (take_headings(line->text, layout)) {
      ahead_.clear();
      line = lines_.next();
      if (line && !add_row_of_units(line->text, separator_, headings_)) ahead_.push_back(*line);
      return;
    }
    ahead_.push_back(*line);
    if (ahead_.size() == kMostLeadingLines) break;
  }
  const auto first = std::ranges::find_if(ahead_, [&](const TableLine& line) {
    return take_as_first_row(line.text, layout) && is_row(line.text);
  });
  if (first == ahead_.end()) fail(layout.expectation);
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
  const std::vector<std::string>& order = layout.plain_order;
  for (const char separator : kPlainSeparators) {
    const std::vector<std::string_view> cells = table_cells(line, separator);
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

bool TableFile::is_row(std::string_view line) const {
  if (!is_filler_line(line)) return true;
  if (!may_begin_with_name(line)) return false;
  const std::vector<std::string_view> cells = table_cells(line, separator_);
  bool has_number = false;
  for (const std::string& column : measures_) {
    if (!has(column) || places_.at(column) >= cells.size() || marks_missing_value(cells[places_.at(column)]))
      continue;
    if (!is_number_cell(cells[places_.at(column)])) return false;
    has_number = true;
  }
  return has_number && cells.size() >= 3;
}

bool TableFile::next() {
  std::optional<TableLine> line;
  do {
    line = ahead_.empty() ? lines_.next() : ahead_.front();
    if (!line) return false;
    if (!ahead_.empty()) ahead_.pop_front();
  } while (!is_row(line->text));
  line_number_ = line->number;
  std::vector<std::string_view> cells = table_cells(line->text, separator_);
  while (cells.size() > width_ && cells.back().empty()) cells.pop_back();
  if (cells.size() > width_ && !allows_surplus_)
    fail_at_row(fmt::format("it has {} values under {} headings", cells.size(), width_));
  cells_.assign(cells.begin(), cells.end());
  cells_.resize(width_);
  return true;
}

std::string TableFile::heading_of(const std::string& column) const {
  return has_headings() && has(column) ? headings_[places_.at(column)] : "";
}

void TableFile::choose(const std::string& column, std::optional<size_t> place) {
  places_.erase(column);
  if (place) places_[column] = *place;
}

std::optional<double> TableFile::unit_of(const std::string& column) const {
  return unit_in_heading(heading_of(column));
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
  fail(fmt::format("line {}: {}", line_number_, cause));
}

}  // namespace backsight
