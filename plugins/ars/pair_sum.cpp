#include "plugins/ars/pair_sum.hpp"

#include "engine/core/parallel.hpp"
#include "engine/geometry/point_batch.hpp"
#include "plugins/ars/bessel.hpp"
#include "plugins/ars/pair_row.hpp"
#include "plugins/ars/tile.hpp"

namespace backsight::ars {

PlanPoints in_bessel_units(PlanSpan points, double sigma) {
  const PlanPoint centre = bounds_of(points).center();
  PlanPoints scaled;
  for (const PlanPoint& point : points)
    scaled.emplace_back((point - centre) / static_cast<float>(std::sqrt(8) * sigma));
  return scaled;
}

Spectrum from_pair_sums(std::span<const double> sums, size_t count, double sigma) {
  const auto points = static_cast<double>(std::max<size_t>(1, count));
  const double weight = 1 / (std::sqrt(4 * std::numbers::pi) * sigma * points * points);
  Spectrum spectrum = {weight * (static_cast<double>(count) + sums[0])};
  for (size_t i = 2; i < sums.size(); i += 2)
    spectrum.emplace_back(2 * weight * sums[i], 2 * weight * sums[i + 1]);
  return spectrum;
}

Spectrum scalar_spectrum(PlanSpan points, double sigma, int order, const Progress& progress) {
  std::vector<double> weights(order + 1);
  std::vector<double> sums(2 * weights.size());
  for (size_t i = 0; i < points.size(); ++i) {
    progress.throw_if_cancelled();
    for (size_t j = i + 1; j < points.size(); ++j) {
      const Eigen::Vector2d gap = points[j].cast<double>() - points[i].cast<double>();
      const double squared = gap.squaredNorm();
      scaled_bessels(squared / (8 * sigma * sigma), weights);
      const double scale = squared > 0 ? -1 / squared : 0;
      const Eigen::Vector2d step(scale * (gap.x() * gap.x() - gap.y() * gap.y()),
                                 scale * 2 * gap.x() * gap.y());
      double real = 1;
      double imaginary = 0;
      for (size_t k = 0; k < weights.size(); ++k) {
        sums[2 * k] += weights[k] * real;
        sums[2 * k + 1] += weights[k] * imaginary;
        imaginary =
            std::exchange(real, real * step.x() - imaginary * step.y()) * step.y() + imaginary * step.x();
      }
    }
  }
  return from_pair_sums(sums, points.size(), sigma);
}

Spectrum vector_spectrum(PlanSpan points, double sigma, int order, const Progress& progress) {
  struct Sums {
    Eigen::Array<double, 2 * kHighestOrder + 2, 1> values = decltype(values)::Zero();
    void operator+=(const Sums& other) { values += other.values; }
  };
  // In strips, so that the pairs in one vector are all far or all near.
  PlanPoints scaled = in_bessel_units(points, sigma);
  const auto strip = static_cast<float>(std::sqrt(upward_from(order)));
  std::stable_sort(scaled.begin(), scaled.end(), [strip](const PlanPoint& a, const PlanPoint& b) {
    return std::pair(std::floor(a.x() / strip), a.y()) < std::pair(std::floor(b.x() / strip), b.y());
  });
  std::vector<float> x(points.size() + kVectorPadding);
  std::vector<float> y(x.size());
  for (size_t i = 0; i < scaled.size(); ++i) std::tie(x[i], y[i]) = std::pair(scaled[i].x(), scaled[i].y());
  const std::vector<float> table = bessel_table(order);
  const Sums total = sum_over_ranges<Sums>(points.size(), 32, [&](size_t begin, size_t end) {
    progress.throw_if_cancelled();
    Sums sums;
    for (size_t i = begin; i < end; ++i)
      add_pair_row({x.data(), y.data(), points.size(), order, table.data()}, i, sums.values.data());
    return sums;
  });
  return from_pair_sums({total.values.data(), 2 * (order + size_t{1})}, points.size(), sigma);
}

}  // namespace backsight::ars
