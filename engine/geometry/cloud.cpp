#include "engine/geometry/cloud.hpp"

#include "engine/core/random.hpp"
#include "engine/core/statistics.hpp"

namespace backsight {

Spread spread_of(PointSpan points) {
  Spread spread;
  if (points.empty()) return spread;
  for (const Point& point : points) spread.centre += point.cast<double>();
  spread.centre /= static_cast<double>(points.size());
  for (const Point& point : points) {
    const Eigen::Vector3d offset = point.cast<double>() - spread.centre;
    spread.covariance.noalias() += offset * offset.transpose();
  }
  spread.covariance /= static_cast<double>(points.size());
  return spread;
}

Eigen::AlignedBox3f trimmed_bounds(PointSpan points, double share) {
  Eigen::AlignedBox3f box;
  const Points sample = spread_sample(points, 4096);
  if (sample.empty()) return box;
  std::vector<float> values(sample.size());
  for (int axis = 0; axis < 3; ++axis) {
    for (size_t i = 0; i < sample.size(); ++i) values[i] = sample[i][axis];
    box.min()[axis] = quantile(values, share);
    box.max()[axis] = quantile(values, 1 - share);
  }
  return box;
}

Points spread_sample(PointSpan points, size_t count) {
  if (points.size() <= count) return {points.begin(), points.end()};
  Points sample(count);
  Random random(1);
  const double stretch = static_cast<double>(points.size()) / static_cast<double>(count);
  for (size_t i = 0; i < count; ++i) {
    const auto begin = static_cast<size_t>(static_cast<double>(i) * stretch);
    const auto end = std::min(points.size(), static_cast<size_t>(static_cast<double>(i + 1) * stretch));
    sample[i] = points[begin + static_cast<size_t>(random.uniform() * static_cast<double>(end - begin))];
  }
  return sample;
}

}  // namespace backsight
