#include "plugins/ars/bessel.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "plugins/ars/tile.hpp"

namespace backsight::ars {
namespace {

double by_asymptotic_series(double x, int order) {
  double sum = 1;
  double term = 1;
  for (int m = 1; m <= 12; ++m) {
    term *= -(4.0 * order * order - (2 * m - 1) * (2 * m - 1)) / (8 * m * x);
    sum += term;
  }
  return std::sqrt(2 / (std::numbers::pi * x)) * sum;
}

/// The ratios of neighbours are stable downwards, and P[0] / 2 and all the rest add up to one.
void by_ratios(double x, std::span<double> values) {
  const int order = static_cast<int>(values.size()) - 1;
  double ratio = 0;
  double tail = 0;
  for (int k = order + 10 + static_cast<int>(std::ceil(8 * std::sqrt(x))); k > 0; --k) {
    ratio = 1 / (2 * k / x + ratio);
    tail = ratio * (1 + tail);
    if (k <= order) values[k] = ratio;
  }
  values[0] = 1 / (0.5 + tail);
  for (int k = 1; k <= order; ++k) values[k] *= values[k - 1];
}

}  // namespace

void scaled_bessels(double x, std::span<double> values) {
  const int order = static_cast<int>(values.size()) - 1;
  if (x < 1e-12) {
    std::fill(values.begin(), values.end(), 0);
    values[0] = 2;
  } else if (x < upward_from(order)) {
    by_ratios(x, values);
  } else {
    for (int k = 0; k <= order; ++k)
      values[k] = k < 2 ? by_asymptotic_series(x, k) : values[k - 2] - 2 * (k - 1) / x * values[k - 1];
  }
}

std::vector<float> bessel_table(int order) {
  std::vector<double> row(order + 1);
  std::vector<float> table(row.begin(), row.end());
  // One row more, so that s = 1 has a next one too.
  for (int step = 1; step <= kTableSteps + 1; ++step) {
    scaled_bessels(std::pow(1.0 * kTableSteps / std::min(step, kTableSteps), 2) - 1, row);
    table.insert(table.end(), row.begin(), row.end());
  }
  return table;
}

}  // namespace backsight::ars
