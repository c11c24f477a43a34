#include "engine/io/formats/column_guess.hpp"

#include <fmt/format.h>

#include <Eigen/Core>
#include <algorithm>
#include <set>

namespace backsight {
namespace {

using ColumnSpan = std::span<const ColumnSample>;

/// With fewer rows, an order or a lack of repeats may be chance.
constexpr size_t kTellingRows = 30;

template <class Test>
double share_of_steps(const ColumnSample& column, const Test& test) {
  double count = 0;
  for (size_t i = 1; i < column.values.size(); ++i)
    count += test(column.values[i] - column.values[i - 1]) ? 1 : 0;
  return count / std::max(1.0, static_cast<double>(column.values.size()) - 1);
}

bool has_fractions(ColumnSpan columns) {
  return std::ranges::none_of(columns,
                              [](const ColumnSample& each) { return each.has_words || each.all_whole(); });
}

bool is_distinct(const ColumnSample& column) {
  return std::set(column.values.begin(), column.values.end()).size() == column.values.size();
}

bool begins_with_normals(ColumnSpan columns) {
  if (columns.size() < 3 || !columns[0].all_within(-1, 1)) return false;
  return std::abs(Eigen::Vector3d(columns[0].values[0], columns[1].values[0], columns[2].values[0]).norm() -
                  1) < 0.01;
}

/// One index stays while the other counts, with gaps where there was no return.
bool is_raster(const ColumnSample& slow, const ColumnSample& fast) {
  return slow.all_within(0, 200'000) && fast.all_within(0, 200'000) &&
         share_of_steps(slow, [](double step) { return step == 0; }) > 0.7 &&
         share_of_steps(fast, [](double step) { return std::abs(step) == 1; }) > 0.5;
}

/// The rows of a terrain model have coordinates in equal steps.
bool is_lattice(const ColumnSample& column) {
  const double first = column.values[1] - column.values[0];
  return first != 0 && share_of_steps(column, [&](double step) {
                         return std::abs(step - first) < 1e-3 * std::abs(first);
                       }) > 0.7;
}

/// Names of columns before x, or a doubt about them. `rest` has at least four columns.
ColumnGuess guess_whole_numbers(ColumnSpan rest) {
  const std::vector<double>& first = rest[0].values;
  const bool ascends = first.size() > 1 && share_of_steps(rest[0], [](double step) { return step > 0; }) == 1;
  if (ascends && !rest[1].all_whole()) return {{"number"}};
  if (first.size() < 4) return {};
  if (rest.size() > 4 && rest[1].all_whole() && has_fractions(rest.subspan(2, 3))) {
    if (is_raster(rest[0], rest[1])) return {{"row", "column"}};
    if (is_raster(rest[1], rest[0])) return {{"column", "row"}};
    return {{}, "the first two columns may be x and y, or numbers such as row and column"};
  }
  const bool stands_out = has_fractions(rest.subspan(1, 2));
  if (is_distinct(rest[0])) {
    if (stands_out && first.size() >= kTellingRows) return {{"number"}};
    const bool counts_up = ascends && first.back() - first.front() + 1 == static_cast<double>(first.size());
    if (stands_out || counts_up ||
        (ascends && first.size() >= kTellingRows && !is_lattice(rest[1]) &&
         share_of_steps(rest[0], [](double step) { return step == 1; }) > 0.7))
      return {{}, "the first column may be x or a point number"};
  }
  if (has_fractions(rest.subspan(1, 3)) && !is_lattice(rest[1]))
    return {{}, "the first column may be x, or a number such as that of a scan or a class"};
  return {};
}

ColumnGuess guess_leading(ColumnSpan rest) {
  // No coordinate is this large, unless the others are too, as in millimetres.
  constexpr double kEpochSeconds = 1e8;
  if (rest[0].has_words) return {{"name"}};
  if (rest[0].all_within(kEpochSeconds, 1e20) && rest[1].all_within(-kEpochSeconds / 5, kEpochSeconds / 5))
    return {{"time"}};
  if (begins_with_normals(rest.subspan(3))) return {};
  if (rest[0].all_whole()) return guess_whole_numbers(rest);
  const bool runs_like_a_clock = rest[0].values.size() >= kTellingRows && has_fractions(rest.subspan(1, 3)) &&
                                 share_of_steps(rest[0], [](double step) { return step >= 0; }) > 0.99 &&
                                 !is_lattice(rest[1]);
  if (!runs_like_a_clock) return {};
  if (rest[3].all_within(0, 1))
    return {{}, "", "Its first column only rises, and is taken as x, not as a time."};
  return {{}, "the first column only rises, so it may be x or a time"};
}

void name_attributes(ColumnSpan columns, std::vector<std::string>& names) {
  if (columns.size() > names.size() && (columns.size() - names.size()) % 3 == 1)
    names.emplace_back("intensity");
  while (names.size() + 3 <= columns.size()) {
    const ColumnSpan next = columns.subspan(names.size(), 3);
    if (begins_with_normals(next)) {
      names.insert(names.end(), {"nx", "ny", "nz"});
    } else if (std::ranges::all_of(next, &ColumnSample::is_colour)) {
      names.insert(names.end(), {"red", "green", "blue"});
    } else {
      break;
    }
  }
}

}  // namespace

bool ColumnSample::all_whole() const {
  return std::ranges::all_of(values, [](double value) { return value == std::floor(value); });
}

bool ColumnSample::all_within(double low, double high) const {
  return std::ranges::all_of(values, [&](double value) { return value >= low && value <= high; });
}

ColumnGuess guess_columns(std::span<const ColumnSample> columns, bool begins_with_x) {
  ColumnGuess guess;
  while (!begins_with_x && columns.size() > guess.names.size() + 3) {
    const ColumnGuess leading = guess_leading(columns.subspan(guess.names.size()));
    guess.names.insert(guess.names.end(), leading.names.begin(), leading.names.end());
    guess.doubt = leading.doubt;
    guess.remark = leading.remark;
    if (leading.names.empty()) break;
  }
  if (!guess.names.empty())
    guess.remark = fmt::format("It has no headings; its first columns are read as {}, x, y, z.",
                               fmt::join(guess.names, ", "));
  guess.names.insert(guess.names.end(), {"x", "y", "z"});
  name_attributes(columns, guess.names);
  return guess;
}

}  // namespace backsight
