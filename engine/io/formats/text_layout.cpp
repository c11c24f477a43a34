#include "engine/io/formats/text_layout.hpp"

#include <fmt/format.h>

#include <map>
#include <ranges>
#include <set>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
#include "engine/io/formats/column_guess.hpp"
#include "engine/io/limits.hpp"

namespace backsight {
namespace {

using Cells = std::vector<std::string_view>;

struct Dialect {
  char separator;
  char decimal_mark;
  /// Two for a table of x and y alone.
  int axes = 3;
};

Cells cells_of(std::string_view line, char separator) {
  Cells cells;
  split(line, separator, cells);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// A number for each axis, and no more words than numbers.
bool is_point_line(std::string_view line, Dialect dialect) {
  if (is_filler_line(line)) return false;
  const Cells cells = cells_of(line, dialect.separator);
  const auto numbers = std::count_if(cells.begin(), cells.end(), [&](std::string_view cell) {
    return parse_number(cell, dialect.decimal_mark).has_value();
  });
  return dialect.axes == 2 ? numbers == 2 && cells.size() == 2
                           : numbers >= 3 && 2 * numbers >= std::ssize(cells);
}

/// The one that reads most lines. The comma comes last: it would also split decimal commas.
Dialect choose_dialect(const Cells& lines, int axes = 3) {
  constexpr std::array<Dialect, 9> kDialects = {{{';', '.'},
                                                 {';', ','},
                                                 {'|', '.'},
                                                 {'\t', '.'},
                                                 {'\t', ','},
                                                 {' ', '.'},
                                                 {' ', ','},
                                                 {',', '.'},
                                                 {',', ','}}};
  Dialect best = kDialects.front();
  std::pair<size_t, size_t> best_score = {0, 0};
  for (Dialect dialect : kDialects) {
    dialect.axes = axes;
    std::pair<size_t, size_t> score = {0, 0};
    for (const std::string_view line : lines) {
      if (!is_point_line(line, dialect)) continue;
      ++score.first;
      for (const std::string_view cell : cells_of(line, dialect.separator))
        score.second += parse_number(cell, dialect.decimal_mark) ? 1 : 0;
    }
    if (score > best_score) {
      best = dialect;
      best_score = score;
    }
  }
  return best_score.first == 0 && axes == 3 ? choose_dialect(lines, 2) : best;
}

void take_units(std::span<const std::string> headings, std::span<const std::string> names,
                TextLayout& layout) {
  const auto unit_of = [&](const char* axis) {
    const size_t place = std::ranges::find(names, axis) - names.begin();
    return place < headings.size() ? unit_in_heading(headings[place]) : std::nullopt;
  };
  layout.metres_per_unit = unit_of("x");
  if (layout.metres_per_unit && unit_of("z") != layout.metres_per_unit)
    layout.metres_per_height_unit = unit_of("z");
}

/// The names in the last line before the points that names all three coordinates.
std::vector<std::string> find_headings(std::span<const std::string_view> leading, TextLayout& layout) {
  const auto uncommented = [](std::string_view line) {
    return line.substr(std::min(line.size(), line.find_first_not_of("#/% ")));
  };
  for (size_t line = leading.size(); line-- > 0;) {
    for (const char each : {layout.separator, ',', ';', ' '}) {
      std::vector<std::string> headings = headings_in(uncommented(leading[line]), each);
      std::vector<std::string> names(headings.size());
      std::transform(headings.begin(), headings.end(), names.begin(), name_from_heading);
      const auto has = [&](const char* axis) { return std::ranges::count(names, axis) > 0; };
      if (!has("x") || !has("y") || !(has("z") || layout.width == 2)) continue;
      const bool has_units =
          line + 1 < leading.size() && add_row_of_units(uncommented(leading[line + 1]), each, headings);
      layout.title_lines -= std::min<size_t>(layout.title_lines, has_units ? 2 : 1);
      take_units(headings, names, layout);
      // COLMAP ends each point with the images that saw it.
      const size_t list = std::ranges::find_if(headings,
                                               [](const std::string& heading) {
                                                 return heading.find("[]") != std::string::npos &&
                                                        heading.starts_with("TRACK");
                                               }) -
                          headings.begin();
      layout.ends_in_list = list < names.size() && list >= 3;
      if (layout.ends_in_list) names.resize(layout.width = list);
      return names;
    }
  }
  return {};
}

/// A point but for values that are marked as missing.
bool lacks_only_values(std::string_view line, const TextLayout& layout) {
  Cells cells;
  split(line, layout.separator, cells);
  const auto missing = std::ranges::count_if(cells, marks_missing_value);
  const auto numbers = std::ranges::count_if(
      cells, [&](std::string_view cell) { return parse_number(cell, layout.decimal_mark).has_value(); });
  return !is_filler_line(line) && cells.size() == layout.width && missing > 0 &&
         missing + numbers == std::ssize(cells);
}

void check_leading_lines(const InputFile& file, std::span<const std::string_view> leading,
                         TextLayout& layout) {
  for (size_t i = 0; i < leading.size(); ++i) {
    const Cells cells = cells_of(leading[i], layout.separator);
    if (cells.size() == 1 && parse_count(cells[0])) {
      layout.declared_count = parse_count(cells[0]);
    } else if (!cells.empty()) {
      ++layout.title_lines;
    }
    // Skipping a damaged first point as if it were a title would lose it silently.
    const auto is_number = [&](size_t place) {
      return parse_number(cells[place], layout.decimal_mark).has_value();
    };
    const bool is_half_a_pair = layout.width == 2 && i + 1 == leading.size() && cells.size() == 2 &&
                                !is_filler_line(leading[i]) && (is_number(0) || is_number(1));
    if (is_half_a_pair || (cells.size() > 1 && is_number(0) && is_number(1)))
      file.fail(fmt::format("line {}: {} is not a whole point", i + 1, excerpt(trimmed(leading[i]))));
  }
}

std::vector<ColumnSample> sample_columns(std::span<const std::string_view> lines, TextLayout& layout) {
  constexpr size_t kRowsShown = 12;
  std::vector<ColumnSample> samples(layout.width);
  for (const std::string_view line : lines) {
    if (!is_point_line(line, {layout.separator, layout.decimal_mark, layout.width == 2 ? 2 : 3})) continue;
    Cells cells = cells_of(line, layout.separator);
    cells.resize(layout.width);
    if (!samples[0].values.empty() && std::ranges::any_of(cells, marks_missing_value) &&
        lacks_only_values(line, layout))
      continue;
    if (layout.first_rows.size() < kRowsShown) layout.first_rows.emplace_back(cells.begin(), cells.end());
    for (size_t i = 0; i < layout.width; ++i) {
      const std::optional<double> value = parse_number(cells[i], layout.decimal_mark);
      samples[i].values.push_back(value.value_or(std::nan("")));
      samples[i].has_words |= !value && !marks_missing_value(cells[i]);
    }
  }
  return samples;
}

Cells first_lines(InputFile& file) {
  constexpr size_t kSampleBytes = size_t{1} << 16U;
  constexpr size_t kSampleLines = 200;
  std::string_view text = file.peek(kSampleBytes);
  if (text.find('\0') != std::string_view::npos)
    file.fail("it holds binary data, not a text table of points");
  const char ending = text.find('\n') == std::string_view::npos ? '\r' : '\n';
  if (text.size() == kSampleBytes) text = text.substr(0, text.rfind(ending));
  Cells lines;
  while (!text.empty() && lines.size() < kSampleLines) {
    lines.push_back(text.substr(0, text.find(ending)));
    text.remove_prefix(std::min(text.size(), lines.back().size() + 1));
  }
  return lines;
}

/// Runs of lines from all through the rest of the file, since its start may be one row of a grid.
std::string later_lines(const InputFile& file, uint64_t from) {
  constexpr uint64_t kPlaces = 12;
  constexpr uint64_t kRunBytes = 1500;
  std::string all;
  std::string run;
  const uint64_t stride = std::max(kRunBytes, (file.size() - std::min(from, file.size())) / kPlaces);
  for (uint64_t end = from + stride; end <= file.size(); end += stride) {
    file.read_at(end - kRunBytes, kRunBytes, run);
    const size_t first = run.find_first_of("\r\n");
    if (first != std::string::npos && run.find('\0') == std::string::npos)
      all += run.substr(first, run.find_last_of("\r\n") - first);
  }
  std::ranges::replace(all, '\r', '\n');
  return all;
}

std::vector<std::string> guess_names(const InputFile& file, std::vector<ColumnSample>& samples,
                                     TextLayout& layout) {
  if (layout.separator == ',' && layout.width == 6 &&
      std::ranges::all_of(samples, &ColumnSample::all_whole) && samples[1].all_within(0, 1e18) &&
      !samples[3].is_colour()) {
    file.fail(
        "commas seem to be both separator and decimal mark; separate columns by semicolons, or add a "
        "heading line");
  }
  samples[0].has_words = layout.width > 3 && std::isnan(samples[0].values[0]) && samples[0].has_words;
  const bool is_pts = layout.declared_count && lower_case(file.path().extension().string()) == ".pts";
  ColumnGuess guess = guess_columns(samples, is_pts && !samples[0].has_words);
  layout.doubt = guess.doubt;
  layout.remark = guess.remark;
  return std::move(guess.names);
}

}  // namespace

bool add_row_of_units(std::string_view line, char separator, std::vector<std::string>& headings) {
  Cells cells;
  split(line, separator, cells);
  std::vector<std::string> with_units = headings;
  size_t found = 0;
  // Between blanks, columns without a unit leave no trace; then the units are the coordinates'.
  const bool has_gaps = separator == ' ' && cells.size() < headings.size();
  size_t place = 0;
  for (std::string_view cell : cells) {
    if (parse_number(cell) || parse_number(cell, ',')) return false;
    const auto is_axis = [&] {
      return std::set<std::string>{"x", "y", "z"}.contains(name_from_heading(headings[place]));
    };
    while (has_gaps && place < headings.size() && !is_axis()) ++place;
    if (cell.size() > 2 && (cell.front() == '(' || cell.front() == '['))
      cell = cell.substr(1, cell.size() - 2);
    if (place < headings.size() && unit_named(lower_case(cell))) {
      with_units[place] += "(" + lower_case(cell) + ")";
      ++found;
    }
    ++place;
  }
  if (found >= 2) headings = with_units;
  return found >= 2 || (cells.size() > 2 && std::ranges::all_of(cells, marks_missing_value) &&
                        std::ranges::count(cells, "-") > 1);
}

bool is_filler_line(std::string_view line) {
  const size_t first = line.find_first_not_of(" \t\r,;\"\x1A");
  if (first == std::string_view::npos) return true;
  // A spreadsheet's error in the first column is a damaged row, not a comment.
  for (const char* error : {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NAME?"}) {
    if (line[first] == '#' && line.substr(first).starts_with(error)) return false;
  }
  return line[first] == '#' || line[first] == '%' || line.substr(first, 2) == "//";
}

std::vector<std::string> headings_in(std::string_view line, char separator) {
  std::vector<std::string> headings;
  for (const std::string_view cell : cells_of(line, separator)) {
    const bool is_unit =
        separator == ' ' && !headings.empty() && (cell.starts_with('(') || cell.starts_with('['));
    (is_unit ? headings.back() : headings.emplace_back()) += cell;
  }
  return headings;
}

std::optional<double> unit_in_heading(std::string_view heading) {
  const size_t open = heading.find_first_of("([");
  if (open == std::string_view::npos) return std::nullopt;
  return unit_named(trimmed(heading.substr(open + 1, heading.find_first_of(")]", open) - open - 1)));
}

std::string name_from_heading(std::string_view heading) {
  static const std::map<std::string, std::string> kSurveyNames = {
      {"easting", "x"}, {"east", "x"}, {"e", "x"},        {"rechtswert", "x"}, {"northing", "y"},
      {"north", "y"},   {"n", "y"},    {"hochwert", "y"}, {"height", "z"},     {"elevation", "z"},
      {"elev", "z"},    {"h", "z"},    {"höhe", "z"},     {"i", "intensity"}};
  const std::string_view without_unit = trimmed(heading.substr(0, heading.find_first_of("([")));
  const auto found = kSurveyNames.find(lower_case(without_unit));
  return found == kSurveyNames.end() ? standard_name(without_unit) : found->second;
}

TextLayout detect_layout(InputFile& file, const std::vector<std::string>& given_names) {
  const Cells lines = first_lines(file);
  const Dialect dialect = choose_dialect(lines);
  const auto first = std::find_if(lines.begin(), lines.end(),
                                  [&](std::string_view line) { return is_point_line(line, dialect); });
  if (first == lines.end())
    file.fail("found no line with three coordinates, or two; it is not a text table of points");

  TextLayout layout;
  layout.separator = dialect.separator;
  layout.decimal_mark = dialect.decimal_mark;
  layout.leading_lines = first - lines.begin();
  layout.width = cells_of(*first, dialect.separator).size();
  while (layout.leading_lines > 0 && lacks_only_values(lines[layout.leading_lines - 1], layout))
    --layout.leading_lines;
  const auto leading = std::span(lines).first(layout.leading_lines);
  check_leading_lines(file, leading, layout);
  std::vector<std::string> names = find_headings(leading, layout);
  if (!names.empty() && dialect.separator == ',' && layout.width > names.size() + 1) {
    file.fail(fmt::format(
        "line {} has {} values under {} headings; with decimal commas, separate columns by semicolons",
        layout.leading_lines + 1, layout.width, names.size()));
  }
  if (names.size() > layout.width && dialect.separator == ' ' && dialect.axes == 3) names.clear();
  layout.width = std::max(layout.width, names.size());
  if (layout.width > kMostValuesInPoint)
    file.fail(fmt::format("a point has more than {} values", kMostValuesInPoint));
  if (given_names.size() > layout.width)
    file.fail(fmt::format("{} columns were named, but it has {}", given_names.size(), layout.width));

  const std::string later = later_lines(file, lines.back().end() - lines.front().begin() + 4);
  Cells rows;
  for (const auto& line : std::views::split(later, '\n')) rows.emplace_back(line.begin(), line.end());
  rows.insert(rows.begin(), first, lines.end());
  std::vector<ColumnSample> samples = sample_columns(rows, layout);
  if (!given_names.empty()) {
    names.assign(layout.width, "-");
    std::transform(given_names.begin(), given_names.end(), names.begin(), name_from_heading);
  } else if (names.empty()) {
    names = guess_names(file, samples, layout);
  }

  names.resize(layout.width);
  for (size_t i = 0; i < layout.width; ++i) {
    const std::string name = names[i].empty() ? fmt::format("column_{}", i + 1) : names[i];
    if (name == "-") {
      layout.unread_columns.push_back(fmt::format("column {}", i + 1));
      continue;
    }
    if (samples[i].has_words && name != "x" && name != "y" && name != "z") {
      layout.unread_columns.push_back("the words in the column " + excerpt(name));
      continue;
    }
    const bool is_colour = (name == "red" || name == "green" || name == "blue") && samples[i].is_colour();
    layout.columns.push_back({name, is_colour ? ScalarType::kUint8 : ScalarType::kDouble, i});
  }
  return layout;
}

}  // namespace backsight
