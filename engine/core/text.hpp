#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace backsight {

/// Without blanks and tabs at either end.
std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);

/// Cells between `separator`s, trimmed and unquoted. A blank as separator means any run of white space.
void split(std::string_view line, char separator, std::vector<std::string_view>& cells);
std::vector<std::string_view> words(std::string_view line);

/// The whole text as a number, whatever the locale.
std::optional<double> parse_number(std::string_view text, char decimal_mark = '.');
std::optional<uint64_t> parse_count(std::string_view text);
/// Empty, "n/a" and the like.
bool marks_missing_value(std::string_view cell);

/// Text from a file, made short and printable for a message.
std::string excerpt(std::string_view text);

/// Bytes that are no UTF-8 become question marks.
std::string valid_utf8(std::string_view text);

/// Quoted as RFC 4180 has it. Words that a spreadsheet would run as a formula get an apostrophe in front.
std::string csv_cell(std::string_view text);

}  // namespace backsight
