#include "engine/planar/planar_poses.hpp"

namespace backsight {

PlanPair::PlanPair(const PreparedPair& pair, std::optional<float> width)
    : sigma(width.value_or(pair.fine().voxel())),
      source(plan_points(pair.source(), pair.fine().source, sigma)),
      target(plan_points(pair.target(), pair.fine().target, sigma)) {}

float PlanPair::shift_tolerance() const {
  constexpr float kErrorOfTurn = 0.035F;
  const Eigen::Map<const Eigen::Matrix2Xf> points(source.front().data(), 2, std::ssize(source));
  return std::max(2 * sigma,
                  kErrorOfTurn * (points.colwise() - points.rowwise().mean()).colwise().norm().mean());
}

std::vector<double> both_ways(std::span<const TurnPeak> peaks) {
  std::vector<double> turns;
  for (const TurnPeak& peak : peaks)
    turns.insert(turns.end(), {peak.radians, peak.radians + std::numbers::pi});
  return turns;
}

std::vector<Pose> planar_poses(const PreparedPair& pair, const Progress& progress) {
  constexpr int kOrder = 32;
  const PlanPair plans(pair);
  if (plans.is_empty()) return {};
  const Spectrum correlation =
      correlation_of(spectrum_by_projection(plans.source, plans.sigma, kOrder, progress),
                     spectrum_by_projection(plans.target, plans.sigma, kOrder, progress));
  std::vector<Pose> poses =
      best_shifts(plans.source, plans.target, both_ways(best_turns(correlation, to_radians(0.5), 8)),
                  {plans.shift_tolerance(), 32}, progress)
          .poses;
  for (Pose& pose : poses) pose = with_best_height(pair.coarse(), pose);
  return poses;
}

}  // namespace backsight
