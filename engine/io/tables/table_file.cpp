#include "engine/io/tables/table_file.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/formats/text_layout.hpp"
#include "engine/io/matrix_file.hpp"

namespace backsight {
namespace {

constexpr std::array kTableSeparators = {'\t', ';', '|', ',', ' '};

std::optional<double> number_with_either_mark(std::string_view cell) {
  return parse_number(cell, cell.find(',') == std::string_view::npos ? '.' : ',');
}

}  // namespace

TableFile::TableFile(const std::filesystem::path& path, const Layout& layout) : file_(path) {
  constexpr size_t kMostLeadingLines = 50;
  for (auto line = file_.line(); line; line = file_.line()) {
    if (take_headings(*line, layout)) {
      ahead_.clear();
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
      return true;
    }
  }
  return false;
}

bool TableFile::take_as_first_row(std::string_view line, const Layout& layout) {
  std::vector<std::string_view> cells;
  // Blanks before commas, which may be decimal marks.
  for (const char separator : {'\t', ';', '|', ' ', ','}) {
    split(line, separator, cells);
    const auto is_number = [](std::string_view cell) {
      return !cell.ends_with(',') && number_with_either_mark(cell);
    };
    if (layout.plain_order.empty() || cells.size() < 4 ||
        !std::all_of(cells.begin() + 1, cells.begin() + 4, is_number))
      continue;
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
  if (cells.size() > width_)
    fail_at_row(fmt::format("it has {} values under {} headings", cells.size(), width_));
  cells_.assign(cells.begin(), cells.end());
  cells_.resize(width_);
  return true;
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
  if (cell.empty()) return std::nullopt;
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
