#include "engine/core/text.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>

namespace backsight {
namespace {

bool is_blank(char c) {
  return c == ' ' || c == '\t' || c == '\r';
}

std::string_view unquoted(std::string_view cell) {
  if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"')
    return trimmed(cell.substr(1, cell.size() - 2));
  return cell;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

void split(std::string_view line, char separator, std::vector<std::string_view>& cells) {
  cells.clear();
  const bool at_blanks = separator == ' ';
  for (size_t begin = 0; begin <= line.size();) {
    size_t end = begin;
    for (bool quoted = false; end < line.size(); ++end) {
      if (line[end] == '"') quoted = !quoted;
      if (!quoted && (at_blanks ? is_blank(line[end]) : line[end] == separator)) break;
    }
    if (end > begin || !at_blanks) cells.push_back(unquoted(trimmed(line.substr(begin, end - begin))));
    begin = end + 1;
  }
}

std::vector<std::string_view> words(std::string_view line) {
  std::vector<std::string_view> cells;
  split(line, ' ', cells);
  return cells;
}

std::optional<double> parse_number(std::string_view text, char decimal_mark) {
  if (text.starts_with('+')) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = fast_float::from_chars_advanced(
      text.begin(), text.end(), value,
      fast_float::parse_options(fast_float::chars_format::general, decimal_mark));
  if (error == std::errc() && end == text.end()) return value;
  // Word processors and typeset tables write a minus sign or a dash.
  if (!text.starts_with("−") && !text.starts_with("–")) return std::nullopt;
  return parse_number("-" + std::string(text.substr(3)), decimal_mark);
}

bool marks_missing_value(std::string_view cell) {
  constexpr std::array<std::string_view, 12> kMarks = {"",     "-",    "--",     "–",  "—",    "n/a",
                                                       "#n/a", "n.a.", "nodata", "na", "null", "none"};
  if (cell.size() > 6 || (!cell.empty() && cell.back() >= '0' && cell.back() <= '9')) return false;
  return std::ranges::find(kMarks, lower_case(cell)) != kMarks.end();
}

std::optional<uint64_t> parse_count(std::string_view text) {
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  return value;
}

std::string excerpt(std::string_view text) {
  constexpr size_t kLongest = 40;
  size_t length = std::min(text.size(), kLongest);
  while (length < std::min(text.size(), kLongest + 3) && static_cast<uint8_t>(text[length]) >> 6U == 2)
    ++length;
  const std::string_view start = text.substr(0, length);
  // What is no UTF-8 is most likely from Windows, in Latin-1.
  const bool is_latin = valid_utf8(start) != start;
  std::string shown;
  for (const uint8_t byte : start) {
    const bool is_high_control = byte >= 0x80 && byte < 0xA0 && (is_latin || shown.ends_with('\xC2'));
    if (is_high_control && !is_latin) shown.pop_back();
    if (byte < ' ' || byte == 0x7F || is_high_control) {
      shown += '?';
    } else if (is_latin && byte >= 0x80) {
      shown += {static_cast<char>(0xC0U | byte >> 6U), static_cast<char>(byte & 0xBFU)};
    } else {
      shown += static_cast<char>(byte);
    }
  }
  return "'" + shown + (text.size() > length ? "...'" : "'");
}

std::string valid_utf8(std::string_view text) {
  std::string valid;
  while (!text.empty()) {
    const auto lead = static_cast<uint8_t>(text[0]);
    const size_t length = lead < 0x80 ? 1 : std::countl_one(lead);
    const std::string_view letter = text.substr(0, length);
    const bool is_whole =
        (lead < 0x80 || (lead >= 0xC2 && lead <= 0xF4)) && letter.size() == length &&
        std::all_of(letter.begin() + 1, letter.end(), [](uint8_t byte) { return byte >> 6U == 2; });
    valid += is_whole ? letter : "?";
    text.remove_prefix(is_whole ? length : 1);
  }
  return valid;
}

std::string csv_cell(std::string_view text) {
  if (text.empty()) return "";
  std::string quoted = text.find_first_of("=+-@\t\r") == 0 ? "\"'" : "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace backsight
