#include "engine/verdict/residual_summary.hpp"

#include "engine/core/statistics.hpp"

namespace backsight {

Residuals summarise_residuals(std::vector<float> sizes) {
  constexpr size_t kHistogramBins = 24;
  double squares = 0;
  for (const float size : sizes) squares += size * size;
  Residuals residuals;
  residuals.rmse = std::sqrt(squares / static_cast<double>(sizes.size()));
  residuals.median = quantile(sizes, 0.5);
  residuals.p90 = quantile(sizes, 0.9);
  residuals.p99 = quantile(sizes, 0.99);
  residuals.histogram_end = std::max(1.5 * residuals.p90, 1e-9);
  residuals.histogram.resize(kHistogramBins);
  for (const float distance : sizes) {
    const double bin =
        std::min<double>(kHistogramBins - 1, kHistogramBins * distance / residuals.histogram_end);
    residuals.histogram[static_cast<size_t>(bin)] += 1 / static_cast<double>(sizes.size());
  }
  return residuals;
}

}  // namespace backsight
