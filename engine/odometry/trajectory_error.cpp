#include "engine/odometry/trajectory_error.hpp"

#include "engine/core/statistics.hpp"
#include "engine/solvers/rigid_fit.hpp"

namespace backsight {
namespace {

double root_mean_square(const std::vector<double>& values) {
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) /
                   static_cast<double>(values.size()));
}

double absolute_error(const Trajectory& trajectory, const std::vector<Pose>& reference) {
  const auto count = std::ssize(reference);
  Eigen::Matrix3Xd found(3, count);
  Eigen::Matrix3Xd truth(3, count);
  for (Eigen::Index i = 0; i < count; ++i) {
    found.col(i) = trajectory.frames[i].world_from_scan.translation();
    truth.col(i) = reference[i].translation();
  }
  for (Eigen::Matrix3Xd* places : {&found, &truth}) places->colwise() -= places->rowwise().mean().eval();
  return (nearest_rotation(truth.lazyProduct(found.transpose())).lazyProduct(found) - truth).norm() /
         std::sqrt(count);
}

}  // namespace

std::optional<TrajectoryError> trajectory_error(const Trajectory& trajectory, const Sequence& sequence) {
  const std::vector<Pose>& reference = sequence.reference;
  if (reference.size() != trajectory.frames.size()) return std::nullopt;
  const double metre = 1 / sequence.metres_per_unit.value_or(1);
  const auto error_between = [&](size_t from, size_t to) {
    return pose_error(
        trajectory.frames[from].world_from_scan.inverse() * trajectory.frames[to].world_from_scan,
        reference[from].inverse() * reference[to]);
  };
  TrajectoryError error;
  std::vector<double> degrees;
  std::vector<double> distances;
  std::vector<double> travelled = {0};
  for (size_t i = 1; i < reference.size(); ++i) {
    const PoseError step = error_between(i - 1, i);
    degrees.push_back(step.degrees);
    distances.push_back(step.distance);
    travelled.push_back(travelled.back() +
                        (reference[i].translation() - reference[i - 1].translation()).norm());
    if (step.degrees <= 5 && step.distance <= 0.3 * metre) continue;
    ++error.wrong_steps;
    error.wrong_aligned_steps += trajectory.frames[i].verdict == Verdict::kAligned ? 1 : 0;
  }
  error.absolute_rmse = absolute_error(trajectory, reference);
  error.relative_rmse = {root_mean_square(degrees), root_mean_square(distances)};
  error.end_distance = error_between(0, reference.size() - 1).distance;
  error.path = travelled.back();
  error.step = {quantile(degrees, 0.5), quantile(distances, 0.5)};
  double sum = 0;
  size_t from = 0;
  for (; travelled[from] + 100 * metre <= travelled.back(); ++from) {
    const size_t to = std::ranges::lower_bound(travelled, travelled[from] + 100 * metre) - travelled.begin();
    sum += error_between(from, to).distance / (travelled[to] - travelled[from]);
  }
  if (from > 0) error.drift = sum / static_cast<double>(from);
  return error;
}

}  // namespace backsight
