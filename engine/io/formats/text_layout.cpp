#include "engine/io/formats/text_layout.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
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

std::optional<double> unit_in_heading(std::string_view heading) {
  const size_t open = heading.find_first_of("([");
  if (open == std::string_view::npos) return std::nullopt;
  return unit_named(trimmed(heading.substr(open + 1, heading.find_first_of(")]", open) - open - 1)));
}

/// The names in the last line before the points that names all three coordinates.
std::vector<std::string> find_headings(std::span<const std::string_view> leading, TextLayout& layout) {
  for (auto line = leading.rbegin(); line != leading.rend(); ++line) {
    const std::string_view text = line->substr(std::min(line->size(), line->find_first_not_of("#/% ")));
    for (const char each : {layout.separator, ',', ';', ' '}) {
      const std::vector<std::string> headings = headings_in(text, each);
      std::vector<std::string> names(headings.size());
      std::transform(headings.begin(), headings.end(), names.begin(), name_from_heading);
      const auto place = [&](const char* axis) -> size_t {
        return std::find(names.begin(), names.end(), axis) - names.begin();
      };
      if (std::max({place("x"), place("y"), place(layout.width == 2 ? "x" : "z")}) == names.size()) continue;
      layout.metres_per_unit = unit_in_heading(headings[place("x")]);
      if (place("z") == names.size()) return names;
      const std::optional<double> height_unit = unit_in_heading(headings[place("z")]);
      if (layout.metres_per_unit && height_unit != layout.metres_per_unit)
        layout.metres_per_height_unit = height_unit;
      return names;
    }
  }
  return {};
}

/// The sampled values of one column; words are not a number.
struct ColumnSample {
  std::vector<double> values;
  bool has_words = false;

  bool all_whole() const {
    return std::all_of(values.begin(), values.end(), [](double value) { return value == std::floor(value); });
  }
  bool all_within(double low, double high) const {
    return std::all_of(values.begin(), values.end(),
                       [&](double value) { return value >= low && value <= high; });
  }
  bool is_colour() const { return !has_words && all_whole() && all_within(0, 255); }
  bool ascends() const {
    return values.size() > 1 &&
           std::adjacent_find(values.begin(), values.end(), std::greater_equal()) == values.end();
  }
};

std::vector<std::string> guess_names(const std::vector<ColumnSample>& samples, bool may_be_numbered) {
  std::vector<std::string> names;
  const bool numbered = may_be_numbered && samples.size() > 3 && samples[0].all_whole() &&
                        samples[0].ascends() && !samples[1].all_whole();
  if (samples[0].has_words || numbered) names.emplace_back("number");
  names.insert(names.end(), {"x", "y", "z"});
  if (samples.size() > names.size() && (samples.size() - names.size()) % 3 == 1)
    names.emplace_back("intensity");
  while (names.size() + 3 <= samples.size()) {
    const auto next = std::span(samples).subspan(names.size(), 3);
    const Eigen::Vector3d first(next[0].values[0], next[1].values[0], next[2].values[0]);
    if (std::abs(first.norm() - 1) < 0.01 && next[0].all_within(-1, 1)) {
      names.insert(names.end(), {"nx", "ny", "nz"});
    } else if (next[0].is_colour() && next[1].is_colour() && next[2].is_colour()) {
      names.insert(names.end(), {"red", "green", "blue"});
    } else {
      break;
    }
  }
  return names;
}

/// A first column of whole numbers may be x, or may number the points.
std::string doubt_about(const std::vector<ColumnSample>& samples, const std::vector<std::string>& names) {
  const std::vector<double>& first = samples[0].values;
  if (samples.size() < 4 || names[0] != "x" || first.size() < 4 || !samples[0].all_whole() ||
      std::set(first.begin(), first.end()).size() < first.size())
    return "";
  const bool counts_up =
      samples[0].ascends() && first.back() - first.front() + 1 == static_cast<double>(first.size());
  const bool stands_out = !samples[1].all_whole() && !samples[2].all_whole();
  return counts_up || stands_out ? "the first column may be x or a point number" : "";
}

void check_leading_lines(const InputFile& file, std::span<const std::string_view> leading,
                         TextLayout& layout) {
  for (size_t i = 0; i < leading.size(); ++i) {
    const Cells cells = cells_of(leading[i], layout.separator);
    if (cells.size() == 1 && parse_count(cells[0])) layout.declared_count = parse_count(cells[0]);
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
    if (layout.first_rows.size() < kRowsShown) layout.first_rows.emplace_back(cells.begin(), cells.end());
    for (size_t i = 0; i < layout.width; ++i) {
      const std::optional<double> value = parse_number(cells[i], layout.decimal_mark);
      samples[i].values.push_back(value.value_or(std::nan("")));
      samples[i].has_words |= !value && !cells[i].empty();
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

}  // namespace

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
  const auto leading = std::span(lines).first(layout.leading_lines);
  layout.width = cells_of(*first, dialect.separator).size();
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

  std::vector<ColumnSample> samples = sample_columns({first, lines.end()}, layout);
  if (!given_names.empty()) {
    names.assign(layout.width, "-");
    std::transform(given_names.begin(), given_names.end(), names.begin(), name_from_heading);
  } else if (names.empty()) {
    if (dialect.separator == ',' && layout.width == 6 &&
        std::all_of(samples.begin(), samples.end(), std::mem_fn(&ColumnSample::all_whole)) &&
        samples[1].all_within(0, 1e18) && !samples[3].is_colour()) {
      file.fail(
          "commas seem to be both separator and decimal mark; separate columns by semicolons, or add a "
          "heading line");
    }
    samples[0].has_words = layout.width > 3 && std::isnan(samples[0].values[0]) && samples[0].has_words;
    // PTS has no point numbers.
    const bool is_pts = layout.declared_count && lower_case(file.path().extension().string()) == ".pts";
    names = guess_names(samples, !is_pts);
    if (!is_pts) layout.doubt = doubt_about(samples, names);
  }

  names.resize(layout.width);
  for (size_t i = 0; i < layout.width; ++i) {
    const std::string name = names[i].empty() ? fmt::format("column_{}", i + 1) : names[i];
    if (name == "-") continue;
    if (samples[i].has_words && name != "x" && name != "y" && name != "z") {
      layout.word_columns.push_back(name);
      continue;
    }
    const bool is_colour = (name == "red" || name == "green" || name == "blue") && samples[i].is_colour();
    layout.columns.push_back({name, is_colour ? ScalarType::kUint8 : ScalarType::kDouble, i});
  }
  return layout;
}

}  // namespace backsight
