#include "engine/network/signature.hpp"

#include "engine/core/statistics.hpp"
#include "engine/network/side_by_side.hpp"

namespace backsight {
namespace {

constexpr int kGapBins = 1000;
/// Upright or level planes; facing each other, facing away, or facing the same way.
constexpr int kGapKinds = 6;
constexpr int kRangeBins = 16;
constexpr int kElevationBins = 8;

struct SignaturePlane {
  float offset;
  bool faces_along;
  float points;
};

/// The few directions that most of the surface faces, of either sign.
Points main_axes(SurfaceSpan sample) {
  constexpr float kSameAxis = 0.998F;
  Points left(sample.normals.begin(), sample.normals.end());
  Points axes;
  while (axes.size() < 4 && left.size() > 50) {
    Point best = Point::Zero();
    for (const Point& seed : spread_sample(left, 40)) {
      Point sum = Point::Zero();
      for (const Point& normal : left) {
        const float cosine = normal.dot(seed);
        if (std::abs(cosine) > kSameAxis) sum += std::copysign(1.0F, cosine) * normal;
      }
      if (sum.squaredNorm() > best.squaredNorm()) best = sum;
    }
    if (best.norm() < 40) break;
    axes.push_back(best.normalized());
    std::erase_if(left, [&](const Point& normal) { return std::abs(normal.dot(axes.back())) > 0.95F; });
  }
  return axes;
}

std::vector<SignaturePlane> planes_across(const Point& axis, SurfaceSpan surface, float step) {
  constexpr size_t kMostPlanes = 20;
  constexpr std::ptrdiff_t kFewestPoints = 8;
  std::vector<SignaturePlane> planes;
  for (const float side : {-1.0F, 1.0F}) {
    std::vector<float> offsets;
    for (size_t i = 0; i < surface.size(); ++i) {
      if (side * surface.normals[i].dot(axis) > 0.99F) offsets.push_back(surface.points[i].dot(axis));
    }
    std::sort(offsets.begin(), offsets.end());
    for (auto first = offsets.begin(); first != offsets.end();) {
      auto last = first + 1;
      while (last != offsets.end() && *last - *(last - 1) < step / 2 && *last - *first < 4 * step) ++last;
      if (last - first >= kFewestPoints)
        planes.push_back({first[(last - first) / 2], side > 0, static_cast<float>(last - first)});
      first = last;
    }
  }
  std::stable_sort(planes.begin(), planes.end(),
                   [](const SignaturePlane& a, const SignaturePlane& b) { return a.points > b.points; });
  planes.resize(std::min(planes.size(), kMostPlanes));
  return planes;
}

void add_gaps(const Level& level, float step, float* bins) {
  for (const Point& axis : main_axes(level.sample(4000))) {
    const std::vector<SignaturePlane> planes = planes_across(axis, level.surface(), step);
    for (const SignaturePlane& low : planes) {
      for (const SignaturePlane& high : planes) {
        const float gap = (high.offset - low.offset) / step;
        if (!(gap > 3 && gap < kGapBins - 1)) continue;
        const int kind = (std::abs(axis.z()) > 0.7F ? 3 : 0) +
                         (low.faces_along == high.faces_along ? 2 : (low.faces_along ? 0 : 1));
        const float weight = std::log(std::min(low.points, high.points));
        const auto bin = static_cast<int>(gap);
        const float share = gap - static_cast<float>(bin);
        float* const pair = bins + kind * kGapBins + bin;
        pair[0] = std::max(pair[0], (1 - share) * weight);
        pair[1] = std::max(pair[1], share * weight);
      }
    }
  }
}

void add_shape(const Level& level, float voxel, float* bins) {
  for (const Point& point : level.surface().points) {
    const Point ray = point - level.viewpoint().position;
    const float range = std::max(ray.norm(), voxel);
    const auto ring =
        static_cast<int>(std::clamp(2.5F * std::log2(range / (3 * voxel)), 0.0F, kRangeBins - 1.0F));
    const auto band =
        static_cast<int>(std::clamp((ray.z() / range + 1) * kElevationBins / 2, 0.0F, kElevationBins - 1.0F));
    bins[ring * kElevationBins + band] += 1;
  }
}

/// Columns are stations.
Eigen::MatrixXf cosines_between(Eigen::MatrixXf signatures) {
  Eigen::MatrixXf cosines(signatures.cols(), signatures.cols());
  for (Eigen::Index i = 0; i < signatures.cols(); ++i) {
    signatures.col(i).normalize();
    for (Eigen::Index j = 0; j <= i; ++j)
      cosines(i, j) = cosines(j, i) = signatures.col(i).dot(signatures.col(j));
  }
  return cosines;
}

}  // namespace

Likeness compare_signatures(const StationSet& stations, const Progress& progress) {
  const auto count = static_cast<Eigen::Index>(stations.size());
  std::vector<float> voxels;
  for (size_t i = 0; i < stations.size(); ++i) voxels.push_back(stations[i].prepared->natural_voxel());
  const float voxel = quantile(voxels, 0.5);
  Eigen::MatrixXf gaps = Eigen::MatrixXf::Zero(kGapKinds * kGapBins, count);
  Eigen::MatrixXf shapes = Eigen::MatrixXf::Zero(kRangeBins * kElevationBins, count);
  side_by_side(stations.size(), "Describing station", progress, [&](size_t i, const Progress& /*quiet*/) {
    const Level& level = stations.pair(i, i).fine().source;
    add_gaps(level, voxel / 12, &gaps(0, static_cast<Eigen::Index>(i)));
    add_shape(level, voxel, &shapes(0, static_cast<Eigen::Index>(i)));
  });
  // What every station has, such as the height of the ceiling, tells none apart.
  for (Eigen::Index bin = 0; bin < gaps.rows(); ++bin) {
    const auto holders = static_cast<float>((gaps.row(bin).array() > 0).count());
    gaps.row(bin) *= std::log((static_cast<float>(count) + 1) / std::max(1.0F, holders));
  }
  shapes = shapes.cwiseSqrt();
  for (Eigen::Index i = 0; i < count; ++i) shapes.col(i).normalize();
  for (Eigen::Index bin = 0; bin < shapes.rows(); ++bin) shapes.row(bin).array() -= shapes.row(bin).mean();
  return {cosines_between(std::move(gaps)), cosines_between(std::move(shapes))};
}

}  // namespace backsight
