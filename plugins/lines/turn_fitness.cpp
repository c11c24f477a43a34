#include "plugins/lines/turn_fitness.hpp"

namespace backsight::lines {

std::vector<double> turn_fitness(const Lines& source, const Lines& target) {
  constexpr int kSteps = 3142;
  constexpr double kStep = std::numbers::pi / kSteps;
  // One deviation of the cosine is 2.09 degrees, and a pair adds nothing beyond the reach.
  constexpr double kDeviation = 0.002 / 3;
  constexpr int kReach = 100;
  std::vector<double> cosines(2 * kReach + 1);
  for (int step = -kReach; step <= kReach; ++step) cosines[step + kReach] = std::cos(step * kStep);
  std::vector<double> fitness(kSteps);
  for (const Line& moving : source) {
    for (const Line& fixed : target) {
      const double level = moving.direction.head<2>().norm() * fixed.direction.head<2>().norm();
      const double upright = moving.direction.z() * fixed.direction.z();
      // Steep lines run alike under every turn.
      if (moving.is_steep() || level + upright < 1 - 5 * kDeviation) continue;
      const double turn = std::atan2(fixed.direction.y(), fixed.direction.x()) -
                          std::atan2(moving.direction.y(), moving.direction.x());
      const long first = std::lround(turn / kStep) + 3L * kSteps - kReach;
      for (int i = 0; i < std::ssize(cosines); ++i) {
        const double off = (level * cosines[i] + upright - 1) / kDeviation;
        fitness[(first + i) % kSteps] += std::log1p(0.01 * std::exp(-off * off / 2));
      }
    }
  }
  const double least = std::ranges::min(fitness);
  for (double& each : fitness) each -= least;
  return fitness;
}

}  // namespace backsight::lines
