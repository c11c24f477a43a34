#include "engine/network/pairing/signature.hpp"

#include <Eigen/Eigenvalues>
#include <map>
#include <numeric>

#include "engine/core/side_by_side.hpp"
#include "engine/core/statistics.hpp"

namespace backsight {
namespace {

/// Upright or level planes; facing each other, facing away, or facing the same way.
constexpr int kGapKinds = 6;
constexpr int kRangeBins = 16;
constexpr int kElevationBins = 8;

struct SignaturePlane {
  float offset;
  bool faces_along;
  float points;
  /// Of its points about their centre.
  Eigen::Matrix3f scatter;
};

struct Gap {
  int kind;
  float width;
  float weight;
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

Eigen::Matrix3f scatter_of(PointSpan points) {
  const Point centre =
      std::accumulate(points.begin(), points.end(), Point(0, 0, 0)) / static_cast<float>(points.size());
  Eigen::Matrix3f scatter = Eigen::Matrix3f::Zero();
  for (const Point& point : points) scatter += (point - centre) * (point - centre).transpose();
  return scatter;
}

std::vector<SignaturePlane> planes_across(const Point& axis, SurfaceSpan surface, float step) {
  constexpr size_t kMostPlanes = 20;
  constexpr std::ptrdiff_t kFewestPoints = 8;
  std::vector<SignaturePlane> planes;
  for (const float side : {-1.0F, 1.0F}) {
    Points facing;
    for (size_t i = 0; i < surface.size(); ++i) {
      if (side * surface.normals[i].dot(axis) > 0.99F) facing.push_back(surface.points[i]);
    }
    std::sort(facing.begin(), facing.end(),
              [&](const Point& a, const Point& b) { return a.dot(axis) < b.dot(axis); });
    for (auto first = facing.begin(); first != facing.end();) {
      auto last = first + 1;
      while (last != facing.end() && axis.dot(*last - *(last - 1)) < step / 2 &&
             axis.dot(*last - *first) < 4 * step)
        ++last;
      if (last - first >= kFewestPoints)
        planes.push_back({first[(last - first) / 2].dot(axis), side > 0, static_cast<float>(last - first),
                          scatter_of({first, last})});
      first = last;
    }
  }
  std::stable_sort(planes.begin(), planes.end(),
                   [](const SignaturePlane& a, const SignaturePlane& b) { return a.points > b.points; });
  planes.resize(std::min(planes.size(), kMostPlanes));
  return planes;
}

/// The planes' extent fixes their direction far better than their normals do.
Point sharpened(Point axis, SurfaceSpan surface, float step) {
  for (int round = 0; round < 2; ++round) {
    Eigen::Matrix3d scatter = Eigen::Matrix3d::Zero();
    for (const SignaturePlane& plane : planes_across(axis, surface, step))
      scatter += plane.scatter.cast<double>();
    const Point least = Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>()
                            .computeDirect(scatter)
                            .eigenvectors()
                            .col(0)
                            .cast<float>();
    if (std::abs(least.dot(axis)) > 0.999F) axis = least;
  }
  return axis;
}

std::vector<Gap> gaps_of(const Level& level, float step) {
  // Only so that a bin's number fits an int.
  constexpr float kMostSteps = 1e6F;
  std::vector<Gap> gaps;
  for (const Point& axis : main_axes(level.sample(4000))) {
    const std::vector<SignaturePlane> planes =
        planes_across(sharpened(axis, level.surface(), step), level.surface(), step);
    for (const SignaturePlane& low : planes) {
      for (const SignaturePlane& high : planes) {
        const float width = high.offset - low.offset;
        if (!(width > 3 * step && width < kMostSteps * step)) continue;
        const int kind = (std::abs(axis.z()) > 0.7F ? 3 : 0) +
                         (low.faces_along == high.faces_along ? 2 : (low.faces_along ? 0 : 1));
        gaps.push_back({kind, width, std::log(std::min(low.points, high.points))});
      }
    }
  }
  return gaps;
}

/// The cosines between the stations' histograms of gaps, whose bins are `step` wide.
Eigen::MatrixXf compare_gaps(const std::vector<std::vector<Gap>>& gaps, float step) {
  const Eigen::Index count = std::ssize(gaps);
  std::map<int, std::map<Eigen::Index, float>> holders_of_bin;
  for (Eigen::Index station = 0; station < count; ++station) {
    for (const Gap& gap : gaps[station]) {
      const auto below = static_cast<int>(gap.width / step);
      for (const int bin : {below, below + 1}) {
        float& held = holders_of_bin[bin * kGapKinds + gap.kind][station];
        held = std::max(held, gap.weight * (1 - std::abs(gap.width / step - static_cast<float>(bin))));
      }
    }
  }
  Eigen::MatrixXf products = Eigen::MatrixXf::Zero(count, count);
  for (const auto& [bin, holders] : holders_of_bin) {
    // What every station has, such as the height of the ceiling, tells none apart.
    const float rarity = std::log(static_cast<float>(count + 1) / static_cast<float>(holders.size()));
    for (const auto& [i, first] : holders) {
      for (const auto& [j, second] : holders) products(j, i) += rarity * rarity * first * second;
    }
  }
  const Eigen::VectorXf scales = products.diagonal().cwiseMax(1e-12F).cwiseSqrt().cwiseInverse();
  return scales.asDiagonal() * products * scales.asDiagonal();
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
  for (size_t i = 0; i < stations.size(); ++i) voxels.push_back(stations.natural_voxel(i));
  const float voxel = quantile(voxels, 0.5);
  const float step = voxel / 12;
  std::vector<std::vector<Gap>> gaps(stations.size());
  Eigen::MatrixXf shapes = Eigen::MatrixXf::Zero(kRangeBins * kElevationBins, count);
  side_by_side(stations.size(), "Describing station", progress, [&](size_t i, const Progress& /*quiet*/) {
    const HeldPair held = stations.pair(i, i);
    const Level& level = held.fine().source;
    gaps[i] = gaps_of(level, step);
    add_shape(level, voxel, &shapes(0, static_cast<Eigen::Index>(i)));
  });
  // Coarse bins suit rough walls. Among hundreds of like rooms only fine ones tell any apart.
  Eigen::MatrixXf by_gaps = compare_gaps(gaps, step);
  for (const float finer : {4.0F, 16.0F}) by_gaps += std::sqrt(finer) * compare_gaps(gaps, step / finer);
  shapes = shapes.cwiseSqrt();
  for (Eigen::Index i = 0; i < count; ++i) shapes.col(i).normalize();
  for (Eigen::Index bin = 0; bin < shapes.rows(); ++bin) shapes.row(bin).array() -= shapes.row(bin).mean();
  return {std::move(by_gaps), cosines_between(std::move(shapes))};
}

}  // namespace backsight
