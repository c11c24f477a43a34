#pragma once

#include <span>

#include "engine/core/statistics.hpp"

namespace backsight::wall_planes {

struct Peak {
  /// In bins, with a fraction.
  double place = 0;
  double height = 0;
};

/// The highest local maxima above zero, each placed by a parabola. The ends wrap round.
inline std::vector<Peak> highest_peaks(std::span<const double> values, size_t count) {
  std::vector<Peak> peaks;
  std::vector<double> heights;
  for (size_t i = 0; i < values.size(); ++i) {
    const double before = values[(i + values.size() - 1) % values.size()];
    const double after = values[(i + 1) % values.size()];
    if (!(values[i] > before && values[i] >= after)) continue;
    peaks.push_back(
        {static_cast<double>(i) + (after - before) / (2 * (2 * values[i] - before - after)), values[i]});
    heights.push_back(values[i]);
  }
  return pick(peaks, highest(heights, count));
}

/// Shares a weight between the two bins beside `place`. What falls outside is dropped.
inline void add_between_bins(std::span<double> bins, double place, double weight) {
  if (!(place >= 0 && place + 1 < static_cast<double>(bins.size()))) return;
  const auto lower = static_cast<size_t>(place);
  const double fraction = place - static_cast<double>(lower);
  bins[lower] += weight * (1 - fraction);
  bins[lower + 1] += weight * fraction;
}

}  // namespace backsight::wall_planes
