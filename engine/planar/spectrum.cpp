#include "engine/planar/spectrum.hpp"

#include <fmt/format.h>

#include "engine/core/parallel.hpp"

namespace backsight {
namespace {

constexpr double kBinsInSigma = 2;

/// The density of a pair's offset at whole bins, out to five deviations. Spreading a point over two bins has
/// blurred it already, by a variance that is taken off here.
std::vector<double> kernel_by_bins(double sigma) {
  const double bin = sigma / kBinsInSigma;
  const double variance = 2 * sigma * sigma - bin * bin / 3;
  std::vector<double> kernel;
  for (int step = 0; step * bin < 5 * std::sqrt(variance); ++step)
    kernel.push_back((step > 0 ? 2 : 1) * std::exp(-std::pow(step * bin, 2) / (2 * variance)) /
                     std::sqrt(2 * std::numbers::pi * variance));
  return kernel;
}

}  // namespace

double value_at(const Spectrum& series, double radians) {
  const std::complex<double> step = std::polar(1.0, 2 * radians);
  std::complex<double> sum = 0;
  for (auto term = series.rbegin(); term != series.rend(); ++term) sum = sum * step + std::conj(*term);
  return sum.real();
}

Spectrum series_of(std::span<const double> samples, int order) {
  const auto count = static_cast<double>(samples.size());
  Spectrum series(order + 1);
  for (size_t i = 0; i < samples.size(); ++i) {
    const std::complex<double> step = std::polar(1.0, 2 * std::numbers::pi * static_cast<double>(i) / count);
    std::complex<double> term = 2 * samples[i] / count;
    for (std::complex<double>& each : series) each += std::exchange(term, term * step);
  }
  series[0] /= 2;
  return series;
}

size_t steps_for(double diameter, double sigma, int order) {
  // The work grows with the square of this ratio.
  constexpr double kMostSigmas = 20'000;
  if (!(diameter <= kMostSigmas * sigma))
    throw UsageError(fmt::format("a sigma of {:.3g} is too small for scans of this size; the least is {:.3g}",
                                 sigma, diameter / kMostSigmas));
  return std::max(2 * order + 1, order + static_cast<int>(diameter / sigma));
}

Spectrum spectrum_by_projection(PlanSpan points, double sigma, int order, const Progress& progress) {
  if (points.empty()) return Spectrum(order + 1);
  const Eigen::AlignedBox2f bounds = bounds_of(points);
  std::vector<double> samples(steps_for(bounds.diagonal().norm(), sigma, order));
  const std::vector<double> kernel = kernel_by_bins(sigma);
  const auto count = static_cast<Eigen::Index>(points.size());
  const Eigen::Map<const Eigen::Matrix2Xf> columns(points.front().data(), 2, count);
  const Eigen::ArrayX2f in_bins =
      (columns.colwise() - bounds.center()).transpose() * static_cast<float>(kBinsInSigma / sigma);
  const float middle = 2 + static_cast<float>(bounds.diagonal().norm() * kBinsInSigma / sigma / 2);
  const auto bins = static_cast<Eigen::Index>(2 * middle);
  for_each_range(samples.size(), 1 + 20'000 / (points.size() + bins), [&](size_t begin, size_t end) {
    Eigen::VectorXf mass(bins + kernel.size());
    Eigen::ArrayXf places(count);
    for (size_t i = begin; i < end; ++i) {
      progress.throw_if_cancelled();
      const auto angle =
          static_cast<float>(std::numbers::pi * static_cast<double>(i) / static_cast<double>(samples.size()));
      places = middle + std::cos(angle) * in_bins.col(0) + std::sin(angle) * in_bins.col(1);
      mass.setZero();
      for (const float place : places) {
        const auto bin = static_cast<int>(place);
        const float beyond = place - static_cast<float>(bin);
        mass[bin] += 1 - beyond;
        mass[bin + 1] += beyond;
      }
      for (Eigen::Index step = 0; step < std::ssize(kernel); ++step)
        samples[i] += kernel[step] * mass.head(bins).dot(mass.segment(step, bins));
      samples[i] /= static_cast<double>(count * count);
    }
  });
  return series_of(samples, order);
}

}  // namespace backsight
