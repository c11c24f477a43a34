#include "plugins/ars/anisotropic.hpp"

#include "engine/core/parallel.hpp"

namespace backsight::ars {
namespace {

/// The integral of the product of two Gaussians of unit weight.
double inner_product(const Eigen::Vector2d& gap, const Eigen::Matrix2d& summed) {
  return std::exp(-gap.dot(summed.inverse() * gap) / 2) /
         (2 * std::numbers::pi * std::sqrt(summed.determinant()));
}

Gaussian fitted_gaussian(PlanSpan points, double sigma) {
  const auto count = static_cast<double>(points.size());
  Gaussian fit{count, Eigen::Vector2d::Zero(), sigma * sigma * Eigen::Matrix2d::Identity()};
  for (const PlanPoint& point : points) fit.mean += point.cast<double>() / count;
  for (const PlanPoint& point : points)
    fit.covariance +=
        (point.cast<double>() - fit.mean) * (point.cast<double>() - fit.mean).transpose() / count;
  return fit;
}

double misfit_of(const Gaussian& fit, PlanSpan points, double sigma) {
  const Eigen::Matrix2d own = sigma * sigma * Eigen::Matrix2d::Identity();
  double across = 0;
  double among = 0;
  for (const PlanPoint& point : points) {
    across += inner_product(point.cast<double>() - fit.mean, own + fit.covariance) / fit.weight;
    for (const PlanPoint& other : points)
      among += std::exp(-(point - other).squaredNorm() / (4 * sigma * sigma));
  }
  among /= 4 * std::numbers::pi * sigma * sigma * fit.weight * fit.weight;
  return 1 - 2 * across / (among + inner_product(Eigen::Vector2d::Zero(), 2 * fit.covariance));
}

}  // namespace

std::vector<Gaussian> merged_gaussians(PlanSpan points, double sigma, double tolerance,
                                       const Progress& progress) {
  // The test takes every pair of a cell.
  constexpr size_t kMostInCell = 256;
  PlanPoints sorted(points.begin(), points.end());
  std::vector<std::span<PlanPoint>> open = {sorted};
  std::vector<Gaussian> mixture;
  while (!open.empty()) {
    progress.throw_if_cancelled();
    const std::span<PlanPoint> cell = open.back();
    open.pop_back();
    if (cell.empty()) continue;
    const Gaussian fit = fitted_gaussian(cell, sigma);
    const Eigen::AlignedBox2f bounds = bounds_of(cell);
    const PlanPoint middle = bounds.center();
    if (bounds.sizes().maxCoeff() < sigma / 2 || (middle.array() <= bounds.min().array()).all() ||
        (cell.size() <= kMostInCell && misfit_of(fit, cell, sigma) < tolerance)) {
      mixture.push_back({fit.weight / static_cast<double>(points.size()), fit.mean, fit.covariance});
      continue;
    }
    const auto halves = [&](std::span<PlanPoint> part, int axis) {
      const auto cut = std::partition(part.begin(), part.end(),
                                      [&](const PlanPoint& point) { return point[axis] < middle[axis]; });
      return std::array{std::span(part.begin(), cut), std::span(cut, part.end())};
    };
    for (const std::span<PlanPoint> half : halves(cell, 0)) {
      for (const std::span<PlanPoint> quarter : halves(half, 1)) open.push_back(quarter);
    }
  }
  return mixture;
}

Spectrum anisotropic_spectrum(std::span<const Gaussian> mixture, size_t steps, int order,
                              const Progress& progress) {
  struct Shadow {
    double place;
    double variance;
    double weight;
  };
  std::vector<double> samples(steps);
  for_each_index(steps, 4, [&](size_t step) {
    progress.throw_if_cancelled();
    const double angle = std::numbers::pi * static_cast<double>(step) / static_cast<double>(steps);
    const Eigen::Vector2d across(std::cos(angle), std::sin(angle));
    std::vector<Shadow> shadows;
    double widest = 0;
    for (const Gaussian& each : mixture) {
      shadows.push_back({across.dot(each.mean), across.dot(each.covariance * across), each.weight});
      widest = std::max(widest, shadows.back().variance);
    }
    std::sort(shadows.begin(), shadows.end(),
              [](const Shadow& a, const Shadow& b) { return a.place < b.place; });
    // A long Gaussian's pair with itself tells its direction, so that counts too.
    for (auto one = shadows.begin(); one != shadows.end(); ++one) {
      for (auto other = one; other != shadows.end(); ++other) {
        const double squared = (other->place - one->place) * (other->place - one->place);
        if (squared > 50 * (one->variance + widest)) break;
        const double variance = one->variance + other->variance;
        if (squared > 50 * variance) continue;
        samples[step] += (other == one ? 1 : 2) * one->weight * other->weight *
                         std::exp(-squared / (2 * variance)) / std::sqrt(2 * std::numbers::pi * variance);
      }
    }
  });
  return series_of(samples, order);
}

}  // namespace backsight::ars
