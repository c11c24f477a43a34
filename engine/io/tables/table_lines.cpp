#include "engine/io/tables/table_lines.hpp"

#include <algorithm>

#include "engine/core/text.hpp"

namespace backsight {
namespace {

constexpr std::string_view kAnySeparator = "\t;|, ";

/// Of the quote that ends a cell's text, which has its own quotes doubled.
size_t closing_quote(std::string_view line, size_t from) {
  size_t at = line.find('"', from);
  while (at != std::string_view::npos && line.substr(at).starts_with("\"\"")) at = line.find('"', at + 2);
  return at;
}

bool ends_inside_quotes(std::string_view line) {
  for (size_t at = line.find('"'); at != std::string_view::npos; at = line.find('"', at + 1)) {
    if (at > 0 && kAnySeparator.find(line[at - 1]) == std::string_view::npos) continue;
    at = closing_quote(line, at + 1);
    if (at == std::string_view::npos) return true;
  }
  return false;
}

bool holds_a_place(std::string_view text) {
  return std::ranges::any_of(kAnySeparator, [&](char separator) {
    return std::ranges::count_if(table_cells(text, separator), [](std::string_view cell) {
             return number_with_either_mark(cell).has_value();
           }) >= 3;
  });
}

std::string with_plain_spaces(std::string_view cell) {
  std::string text(cell);
  // No-break, narrow and thin spaces; the no-break space of Latin-1; and apostrophes.
  for (const std::string_view space : {"\u00A0", "\u202F", "\u2009", "\xA0", "’", "'"}) {
    for (size_t at = text.find(space); at != std::string::npos; at = text.find(space, at))
      text.replace(at, space.size(), space == "'" || space == "’" ? "_" : " ");
  }
  return std::string(trimmed(text));
}

}  // namespace

bool TableLines::look_ahead(size_t count) {
  while (ahead_.size() < count) {
    const std::optional<std::string_view> line = file_.line();
    if (!line) return false;
    ahead_.push_back({file_.line_number(), std::string(*line)});
  }
  return true;
}

std::optional<TableLine> TableLines::next() {
  constexpr size_t kMostLinesInRow = 50;
  if (!look_ahead(1)) return std::nullopt;
  TableLine row = ahead_.front();
  size_t count = 1;
  for (; ends_inside_quotes(row.text); ++count) {
    // A stray quote must not swallow the rows that follow it.
    if (count == kMostLinesInRow || !look_ahead(count + 1) ||
        holds_a_place(std::string_view(ahead_[count].text).substr(0, ahead_[count].text.find('"')))) {
      row = ahead_.front();
      count = 1;
      break;
    }
    row.text += " " + ahead_[count].text;
  }
  ahead_.erase(ahead_.begin(), ahead_.begin() + static_cast<std::ptrdiff_t>(count));
  return row;
}

std::vector<std::string_view> table_cells(std::string_view line, char separator) {
  const std::string_view ends = separator == ' ' ? " \t" : std::string_view(&separator, 1);
  std::vector<std::string_view> cells;
  for (size_t begin = 0; begin <= line.size();) {
    size_t end = std::min(line.find_first_of(ends, begin), line.size());
    std::string_view cell = trimmed(line.substr(begin, end - begin));
    const bool is_there = !cell.empty() || separator != ' ';
    const size_t open = cell.starts_with('"') ? line.find('"', begin) : line.size();
    if (const size_t close = closing_quote(line, open + 1); close != std::string_view::npos) {
      end = std::min(line.find_first_of(ends, close), line.size());
      cell = trimmed(line.substr(open, end - open));
      if (cell.ends_with('"')) cell = trimmed(cell.substr(1, cell.size() - 2));
    }
    if (is_there) cells.push_back(cell);
    begin = end + 1;
  }
  return cells;
}

std::optional<double> number_with_either_mark(std::string_view cell) {
  std::string digits = with_plain_spaces(cell);
  const size_t mark = std::min(digits.find_last_of(".,"), digits.size());
  const char decimal_mark = mark == digits.size() ? '.' : digits[mark];
  const std::string_view between_thousands = decimal_mark == '.' ? ", _" : ". _";
  for (size_t place = mark; place >= 5 && between_thousands.find(digits[place - 4]) != std::string_view::npos;
       place -= 4)
    digits.erase(place - 4, 1);
  return parse_number(digits, decimal_mark);
}

}  // namespace backsight
