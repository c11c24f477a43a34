#include "engine/planar/turn_search.hpp"

#include <queue>

namespace backsight {
namespace {

/// Each cosine is at most its value at an end, or 1 if it passes a crest.
double bound_between(const Spectrum& series, double from, double to) {
  double bound = 0;
  for (size_t k = 1; k < series.size(); ++k) {
    const double first = 2 * static_cast<double>(k) * from - std::arg(series[k]);
    const double last = first + 2 * static_cast<double>(k) * (to - from);
    const bool has_crest = std::ceil(first / (2 * std::numbers::pi)) * 2 * std::numbers::pi <= last;
    bound += std::abs(series[k]) * (has_crest ? 1 : std::max(std::cos(first), std::cos(last)));
  }
  return bound;
}

double highest_by_bounds(const Spectrum& series, double tolerance) {
  struct Interval {
    double bound;
    double from;
    double to;
    bool operator<(const Interval& other) const { return bound < other.bound; }
  };
  TurnPeak best{0, value_at(series, 0)};
  std::priority_queue<Interval> open;
  open.push({std::numeric_limits<double>::infinity(), 0, std::numbers::pi});
  while (!open.empty() && open.top().bound > best.height) {
    const Interval interval = open.top();
    open.pop();
    const double middle = (interval.from + interval.to) / 2;
    if (const double height = value_at(series, middle); height > best.height) best = {middle, height};
    if (interval.to - interval.from <= tolerance) continue;
    for (const auto& [from, to] : {std::pair(interval.from, middle), std::pair(middle, interval.to)})
      open.push({bound_between(series, from, to), from, to});
  }
  return best.radians;
}

TurnPeak climbed(const Spectrum& series, double radians) {
  for (int round = 0; round < 4; ++round) {
    double slope = 0;
    double bend = 0;
    for (size_t k = 1; k < series.size(); ++k) {
      const double rate = 2 * static_cast<double>(k);
      const std::complex<double> term = std::conj(series[k]) * std::polar(1.0, rate * radians);
      slope -= rate * term.imag();
      bend -= rate * rate * term.real();
    }
    if (!(bend < 0) || value_at(series, radians - slope / bend) < value_at(series, radians)) break;
    radians -= slope / bend;
  }
  return {radians - std::numbers::pi * std::floor(radians / std::numbers::pi), value_at(series, radians)};
}

}  // namespace

Spectrum correlation_of(const Spectrum& source, const Spectrum& target) {
  Spectrum products(source.size());
  std::array<double, 2> powers{};
  for (size_t k = 1; k < source.size(); ++k) {
    products[k] = std::conj(source[k]) * target[k];
    powers = {powers[0] + std::norm(source[k]), powers[1] + std::norm(target[k])};
  }
  for (std::complex<double>& each : products) each /= std::max(1e-300, std::sqrt(powers[0] * powers[1]));
  return products;
}

std::vector<TurnPeak> best_turns(const Spectrum& correlation, double tolerance, size_t count) {
  std::vector<TurnPeak> peaks = {climbed(correlation, highest_by_bounds(correlation, tolerance))};
  std::vector<double> samples(8 * correlation.size());
  const double step = std::numbers::pi / static_cast<double>(samples.size());
  for (size_t i = 0; i < samples.size(); ++i)
    samples[i] = value_at(correlation, step * static_cast<double>(i));
  for (const TurnPeak& rough : peaks_among(samples, count)) {
    const bool is_best =
        std::abs(std::remainder(rough.radians - peaks[0].radians, std::numbers::pi)) < 2 * step;
    if (!is_best && peaks.size() < count) peaks.push_back(climbed(correlation, rough.radians));
  }
  return peaks;
}

std::vector<TurnPeak> peaks_among(std::span<const double> samples, size_t count) {
  std::vector<TurnPeak> peaks;
  const size_t size = samples.size();
  for (size_t i = 0; i < size; ++i) {
    const double before = samples[(i + size - 1) % size];
    const double after = samples[(i + 1) % size];
    if (samples[i] <= before || samples[i] < after) continue;
    const double place = static_cast<double>(i) + (before - after) / (2 * (before - 2 * samples[i] + after));
    peaks.push_back({std::numbers::pi * place / static_cast<double>(size), samples[i]});
  }
  std::stable_sort(peaks.begin(), peaks.end(),
                   [](const TurnPeak& a, const TurnPeak& b) { return a.height > b.height; });
  peaks.resize(std::min(count, peaks.size()));
  return peaks;
}

}  // namespace backsight
