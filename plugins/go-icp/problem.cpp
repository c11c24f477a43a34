#include "plugins/go-icp/problem.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"
#include "engine/solvers/rigid_fit.hpp"

namespace backsight {

bool GoIcpProblem::is_late() const {
  progress.throw_if_cancelled();
  return watch.seconds() > time_limit;
}

float GoIcpProblem::trimmed_sum(std::vector<float>& squares) const {
  const auto end = squares.begin() + static_cast<std::ptrdiff_t>(kept);
  if (end != squares.end()) std::nth_element(squares.begin(), end, squares.end());
  return std::reduce(squares.begin(), end);
}

float GoIcpProblem::error_at(const Pose& pose) const {
  std::vector<float> squares;
  for (const Point& point : moved(pose, source)) squares.push_back(distances.at(point) * distances.at(point));
  return trimmed_sum(squares);
}

Pose GoIcpProblem::descend(const Pose& start) const {
  constexpr int kMostIterations = 60;
  const Spread spread = spread_of(source);
  Pose pose = start;
  Points partners(source.size());
  std::vector<float> closeness(source.size());
  for (int iteration = 0; iteration < kMostIterations && !is_late(); ++iteration) {
    const FastPose fast(pose);
    for_each_index(source.size(), 128, [&](size_t i) {
      const Point point = fast * source[i];
      const uint32_t partner = tree.nearest(point);
      partners[i] = target[partner == kNoPoint ? 0 : partner];
      closeness[i] = -(point - partners[i]).squaredNorm();
    });
    const std::vector<uint32_t> closest = highest(closeness, kept);
    Pose next = fit_rigid(pick(source, closest), pick(partners, closest));
    if (keep_level) next = without_tilt(next, spread.centre);
    const double moved_by = separation(next, pose, spread);
    pose = next;
    if (moved_by < 0.005 * distances.cell_size()) break;
  }
  return pose;
}

}  // namespace backsight
