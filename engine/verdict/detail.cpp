#include "engine/verdict/detail.hpp"

#include <tbb/parallel_invoke.h>

#include <Eigen/Eigenvalues>

#include "engine/core/parallel.hpp"
#include "engine/verdict/limits.hpp"

namespace backsight {
namespace {

Points rough_points_of(const Level& level) {
  constexpr size_t kNeighbours = 12;
  const PointSpan points = level.surface().points;
  Points rough;
  Points near;
  for (const Point& point : spread_sample(points, kDetailLimits.samples)) {
    near.clear();
    for (const uint32_t other : level.tree().nearest_several(point, kNeighbours))
      near.push_back(points[other]);
    if (near.size() < kNeighbours || (near.back() - point).norm() > 4 * level.voxel()) continue;
    const Eigen::Vector3d variances = Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>()
                                          .computeDirect(spread_of(near).covariance, Eigen::EigenvaluesOnly)
                                          .eigenvalues();
    if (variances[0] > kDetailLimits.rough * variances[1]) rough.push_back(point);
  }
  return rough;
}

double coincidence(PointSpan points, const Point& shift, const Level& other) {
  const float reach = kDetailLimits.reach * other.voxel();
  double sum = 0;
  for (const Point& point : points) {
    const uint32_t partner = other.tree().nearest(point + shift, reach);
    if (partner != kNoPoint)
      sum += 1 - (other.surface().points[partner] - point - shift).squaredNorm() / (reach * reach);
  }
  return sum;
}

}  // namespace

Detail::Detail(const LevelPair& levels) : levels_(levels) {
  tbb::parallel_invoke([&] { rough_[0] = rough_points_of(levels.source); },
                       [&] { rough_[1] = rough_points_of(levels.target); });
}

bool Detail::is_clutter() const {
  const auto is_mostly = [](const Points& rough, const Level& level) {
    return static_cast<double>(rough.size()) >
           kDetailLimits.clutter *
               static_cast<double>(std::min(kDetailLimits.samples, level.surface().size()));
  };
  return is_mostly(rough_[0], levels_.source) && is_mostly(rough_[1], levels_.target);
}

double Detail::distinctness(const Pose& target_from_source, double enough) const {
  // Keeps a handful of points that happen to meet from counting for much.
  constexpr double kChance = 5;
  const auto near_other = [](Points points, const Level& other) {
    std::erase_if(points, [&](const Point& point) {
      return other.tree().nearest(point, (kDetailLimits.shift + 1) * other.voxel()) == kNoPoint;
    });
    return points;
  };
  const Points in_target = near_other(moved(target_from_source, rough_[0]), levels_.target);
  const Points in_source = near_other(moved(target_from_source.inverse(), rough_[1]), levels_.source);
  const FastPose back(target_from_source.inverse());
  const auto coinciding = [&](const Point& shift) {
    return coincidence(in_target, shift, levels_.target) +
           coincidence(in_source, back.turn(-shift), levels_.source);
  };

  const double here = coinciding(Point::Zero());
  double least = here / std::sqrt(kChance);
  // To the faces and the edges of a cube, z first: trunks and poles meet again along it.
  for (int code = 0; code < 27 && least >= enough; ++code) {
    const Eigen::Vector3i way((code / 9 + 1) % 3 - 1, (code / 3 + 1) % 3 - 1, (code + 1) % 3 - 1);
    if (way.isZero() || way.cwiseAbs().sum() == 3) continue;
    const double there = coinciding(kDetailLimits.shift * levels_.voxel() * way.cast<float>().normalized());
    least = std::min(least, (here - there) / std::sqrt(there + kChance));
  }
  return least;
}

}  // namespace backsight
