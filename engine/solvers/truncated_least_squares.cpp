#include "engine/solvers/truncated_least_squares.hpp"

#include "engine/solvers/rigid_fit.hpp"

namespace backsight {
namespace {

/// Differences between pairs, which no translation changes: all of them, or about `most` in closed chains.
PairedPoints differences_of(const PairedPoints& pairs, size_t most) {
  PairedPoints differences;
  const size_t count = pairs.size();
  if (count < 2) return differences;
  const size_t chains = std::clamp<size_t>(most / count, 1, count / 2);
  for (size_t chain = 1; chain <= chains; ++chain) {
    const size_t stride = chain * (count / 2) / chains;
    for (size_t i = 0; i < (2 * stride == count ? stride : count); ++i) {
      differences.source.emplace_back(pairs.source[(i + stride) % count] - pairs.source[i]);
      differences.target.emplace_back(pairs.target[(i + stride) % count] - pairs.target[i]);
    }
  }
  return differences;
}

Eigen::Matrix3d graduated_rotation(const PairedPoints& vectors, double bound, const Progress& progress) {
  constexpr int kMostRounds = 100;
  constexpr double kGrowth = 1.4;
  std::vector<double> weights(vectors.size(), 1);
  std::vector<double> ratios(vectors.size());
  Eigen::Matrix3d rotation = Eigen::Matrix3d::Identity();
  double mu = 0;
  double last_cost = -1;
  for (int round = 0; round < kMostRounds; ++round) {
    progress.throw_if_cancelled();
    Eigen::Matrix3d products = Eigen::Matrix3d::Zero();
    for (size_t i = 0; i < vectors.size(); ++i) {
      products.noalias() +=
          weights[i] * vectors.target[i].cast<double>() * vectors.source[i].cast<double>().transpose();
    }
    if (products.isZero(0)) break;
    rotation = nearest_rotation(products);

    double cost = 0;
    double worst = 0;
    for (size_t i = 0; i < vectors.size(); ++i) {
      ratios[i] =
          (vectors.target[i].cast<double>() - rotation * vectors.source[i].cast<double>()).norm() / bound;
      cost += weights[i] * ratios[i] * ratios[i];
      worst = std::max(worst, ratios[i]);
    }
    if ((round == 0 && 2 * worst * worst <= 1) || std::abs(cost - last_cost) < 1e-6) break;
    last_cost = cost;
    mu = round == 0 ? 1 / (2 * worst * worst - 1) : kGrowth * mu;
    for (size_t i = 0; i < vectors.size(); ++i) weights[i] = graduated_weight(mu, ratios[i]);
  }
  return rotation;
}

}  // namespace

Vote vote_scalar(std::span<const Ballot> ballots) {
  struct End {
    double place;
    uint32_t ballot;
    int change;
  };
  std::vector<End> ends;
  ends.reserve(2 * ballots.size());
  for (uint32_t i = 0; i < ballots.size(); ++i) {
    ends.push_back({ballots[i].value - ballots[i].bound, i, 1});
    ends.push_back({ballots[i].value + ballots[i].bound, i, -1});
  }
  std::sort(ends.begin(), ends.end(), [](const End& a, const End& b) {
    return a.place != b.place ? a.place < b.place : a.change > b.change;
  });

  Vote best{0, static_cast<double>(ballots.size())};
  // Sums of w, w x and w x^2 about the start of each run of overlapping intervals, to keep their digits.
  Eigen::Vector3d sums = Eigen::Vector3d::Zero();
  double origin = 0;
  std::ptrdiff_t open = 0;
  for (const End& end : ends) {
    const Ballot& ballot = ballots[end.ballot];
    if (open == 0) {
      sums.setZero();
      origin = ballot.value;
    }
    const double x = ballot.value - origin;
    sums += end.change / (ballot.bound * ballot.bound) * Eigen::Vector3d(1, x, x * x);
    open += end.change;
    if (open == 0) continue;
    const double mean = sums[1] / sums[0];
    const double cost = sums[2] - mean * sums[1] + static_cast<double>(std::ssize(ballots) - open);
    if (cost < best.cost) best = {origin + mean, cost};
  }
  return best;
}

double graduated_weight(double mu, double ratio) {
  return ratio > 0 ? std::clamp(std::sqrt(mu * (mu + 1)) / ratio - mu, 0.0, 1.0) : 1;
}

double vote_scale(const PairedPoints& pairs, float noise_bound) {
  constexpr size_t kMostBallots = 250'000;
  const PairedPoints differences = differences_of(pairs, kMostBallots);
  std::vector<Ballot> ballots;
  for (size_t i = 0; i < differences.size(); ++i) {
    const double from = differences.source[i].norm();
    const double to = differences.target[i].norm();
    if (from > 0 && to > 0) ballots.push_back({to / from, 2 * noise_bound / from});
  }
  return ballots.empty() ? 1 : vote_scalar(ballots).value;
}

Pose fit_truncated(const PairedPoints& pairs, float noise_bound, const Progress& progress) {
  constexpr size_t kMostDifferences = 5000;
  const Eigen::Matrix3d rotation =
      graduated_rotation(differences_of(pairs, kMostDifferences), 2 * noise_bound, progress);
  Eigen::Vector3d translation;
  std::vector<Ballot> ballots(pairs.size());
  for (int axis = 0; axis < 3; ++axis) {
    for (size_t i = 0; i < pairs.size(); ++i)
      ballots[i] = {pairs.target[i][axis] - rotation.row(axis).dot(pairs.source[i].cast<double>()),
                    noise_bound};
    translation[axis] = vote_scalar(ballots).value;
  }
  return make_pose(rotation, translation);
}

}  // namespace backsight
