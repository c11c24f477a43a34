#include "engine/survey/analysis.hpp"

#include <Eigen/Eigenvalues>

#include "engine/core/parallel.hpp"
#include "engine/survey/distributions.hpp"
#include "engine/survey/limits.hpp"

namespace backsight {
namespace {

constexpr double kOneTail = 0.025;

std::vector<Linearised> linearise_all(const SurveyNet& net) {
  std::vector<Linearised> all;
  all.reserve(net.observations.size());
  for (const Observation& observation : net.observations) {
    std::array<Pose, 3> poses;
    std::ranges::transform(observation.nodes, poses.begin(), [&](size_t node) {
      return node == Observation::kNoNode ? Pose::Identity() : net.nodes[node].pose;
    });
    all.push_back(linearise(observation, net.whitening_of(observation), poses));
  }
  return all;
}

/// By rank.
std::array<double, 7> limits_for_tests(const SurveyNet& net, bool of_the_scans) {
  const auto count =
      static_cast<double>(std::ranges::count_if(net.observations, [&](const Observation& each) {
        return each.is_tested && is_of_the_scans(each.kind) == of_the_scans;
      }));
  const double risk = std::min(kSnoopingLimits.risk, kSnoopingLimits.risk_of_job / std::max(1.0, count));
  std::array<double, 7> limits{};
  for (int rank = 1; rank <= 6; ++rank) limits[rank] = chi_square_limit(rank, risk);
  return limits;
}

/// The motion of a node when the whole net moves about `middle`.
Matrix6d carried_along(const SurveyNode& node, const Eigen::Vector3d& middle) {
  Matrix6d motion = Matrix6d::Identity();
  motion.bottomLeftCorner<3, 3>() =
      Eigen::Matrix3d::Identity().colwise().cross(node.pose.translation() - middle);
  return motion;
}

}  // namespace

bool Squares::are_too_large() const {
  return redundancy > 0.5 && sum > redundancy && sum > chi_square_limit(redundancy, kOneTail);
}

NetAnalysis::NetAnalysis(const SurveyNet& net)
    : net_(&net), linearised_(linearise_all(net)), cofactors_(net, linearised_), checks_(linearised_.size()) {
  const std::array limits = {limits_for_tests(net, false), limits_for_tests(net, true)};
  for_each_index(checks_.size(), 256, [&](size_t i) {
    checks_[i] = check_of(i, limits[is_of_the_scans(net.observations[i].kind) ? 1 : 0]);
  });
  for (size_t i = 0; i < checks_.size(); ++i) {
    const Observation& observation = net.observations[i];
    if (observation.standing != Treatment::kUsed) continue;
    Squares& squares = squares_.at(static_cast<size_t>(observation.kind));
    squares.sum += linearised_[i].residual.squaredNorm();
    squares.redundancy += checks_[i].test.redundancy * static_cast<double>(observation.rows.rows());
  }
}

NetAnalysis::Check NetAnalysis::check_of(size_t index, std::span<const double> limits) const {
  const Observation& observation = net_->observations[index];
  const auto& [residual, slopes] = linearised_[index];
  const Eigen::Index count = residual.size();
  SmallMatrix shown = SmallMatrix::Identity(count, count);
  for (size_t pair = 0; pair < 9; ++pair) {
    const size_t first = observation.nodes[pair % 3];
    const size_t second = observation.nodes[pair / 3];
    if (first == Observation::kNoNode || second == Observation::kNoNode) continue;
    shown -= SmallMatrix(slopes[pair % 3].lazyProduct(cofactors_.between(first, second)))
                 .lazyProduct(slopes[pair / 3].transpose());
  }
  Check check{
      {std::clamp(shown.trace() / static_cast<double>(count), 0.0, 1.0)}, SmallVector::Zero(count), {}};
  const Eigen::SelfAdjointEigenSolver<SmallMatrix> directions(shown);
  for (Eigen::Index i = 0; i < count; ++i) {
    const double share = directions.eigenvalues()[i];
    if (share < kSnoopingLimits.unchecked) continue;
    const double along = directions.eigenvectors().col(i).dot(residual);
    ++check.test.rank;
    check.test.statistic += along * along / share;
    check.error += along / share * directions.eigenvectors().col(i);
  }
  const SmallMatrix whitening = net_->whitening_of(observation);
  whitening.triangularView<Eigen::Lower>().solveInPlace(check.error);
  const Vector6d error = observation.rows.transpose().lazyProduct(check.error);
  check.test.error = std::hypot(observation.lever * error.head<3>().norm(), error.tail<3>().norm());
  check.test.limit = limits[check.test.rank];

  // A link's last three rows are its shift.
  const SmallMatrix shifts = whitening.rightCols(std::min<Eigen::Index>(count, 3));
  const Eigen::SelfAdjointEigenSolver<SmallMatrix> seen(
      SmallMatrix(SmallMatrix(shifts.transpose().lazyProduct(shown)).lazyProduct(shifts)));
  const SmallVector worst = shifts.lazyProduct(seen.eigenvectors().col(0));
  if (seen.eigenvalues()[0] < kSnoopingLimits.unchecked * worst.squaredNorm()) return check;
  check.test.detectable =
      (std::sqrt(check.test.limit) + kSnoopingLimits.power) / std::sqrt(seen.eigenvalues()[0]);
  check.detectable = *check.test.detectable * worst;
  return check;
}

std::optional<double> NetAnalysis::worst_shift_of(size_t observation) const {
  if (!test_of(observation).detectable) return std::nullopt;
  std::vector<Vector6d> loads(net_->nodes.size(), Vector6d::Zero());
  for (size_t i = 0; i < 3; ++i) {
    if (const size_t node = net_->observations[observation].nodes[i]; node != Observation::kNoNode)
      loads[node] =
          linearised_[observation].slopes[i].transpose().lazyProduct(checks_[observation].detectable);
  }
  const std::vector<Vector6d> moves = cofactors_.times(loads);
  double worst = 0;
  for (size_t i = 0; i < moves.size(); ++i) {
    if (net_->nodes[i].is_station) worst = std::max(worst, moves[i].tail<3>().norm());
  }
  return worst;
}

Squares NetAnalysis::squares() const {
  Squares total;
  for (size_t kind = 0; kind < kObservedKinds; ++kind) {
    // These two are no measurements.
    if (const auto each = static_cast<Observed>(kind);
        each == Observed::kHeldLink || each == Observed::kDatum)
      continue;
    total.sum += squares_[kind].sum;
    total.redundancy += squares_[kind].redundancy;
  }
  return total;
}

GlobalTest NetAnalysis::global_test() const {
  const auto [sum, redundancy] = squares();
  GlobalTest test{redundancy};
  if (redundancy > 0.5)
    test = {redundancy, sum / redundancy, chi_square_limit(redundancy, 1 - kOneTail) / redundancy,
            chi_square_limit(redundancy, kOneTail) / redundancy};
  for (size_t index = 0; index <= static_cast<size_t>(Observed::kRise); ++index) {
    const auto kind = static_cast<Observed>(index);
    const size_t count = std::ranges::count(net_->observations, kind, &Observation::kind);
    if (count > 0) test.components.push_back({kind, count, squares_[index].redundancy, net_->factors[index]});
  }
  return test;
}

std::vector<Matrix6d> NetAnalysis::covariances() const {
  std::vector<Matrix6d> all(net_->nodes.size());
  for (size_t i = 0; i < all.size(); ++i) all[i] = cofactors_.between(i, i);
  return all;
}

std::vector<Matrix6d> NetAnalysis::jacobians_by(size_t fixed) const {
  // With N for the normal equations, the free nodes follow by -N_free⁻¹ N_free,fixed.
  std::map<size_t, Matrix6d> coupling;
  bool holds_a_station = false;
  for (size_t index = 0; index < linearised_.size(); ++index) {
    const std::array<size_t, 3>& nodes = net_->observations[index].nodes;
    const size_t own = std::ranges::find(nodes, fixed) - nodes.begin();
    for (size_t i = 0; own < 3 && i < 3; ++i) {
      if (nodes[i] == Observation::kNoNode || net_->nodes[nodes[i]].is_free.none()) continue;
      const std::array<SmallMatrix, 3>& slopes = linearised_[index].slopes;
      coupling.try_emplace(nodes[i], Matrix6d::Zero()).first->second -=
          slopes[i].transpose().lazyProduct(slopes[own]);
      holds_a_station |=
          net_->nodes[nodes[i]].is_station || net_->observations[index].kind == Observed::kPick;
    }
  }
  if (!holds_a_station) return {};
  std::vector<Matrix6d> jacobians(net_->nodes.size());
  for (int axis = 0; axis < 6; ++axis) {
    std::vector<Vector6d> loads(jacobians.size(), Vector6d::Zero());
    for (const auto& [node, block] : coupling) loads[node] = block.col(axis);
    const std::vector<Vector6d> moves = cofactors_.times(loads);
    for (size_t i = 0; i < moves.size(); ++i) jacobians[i].col(axis) = moves[i];
  }
  return jacobians;
}

std::vector<Matrix6d> NetAnalysis::inherited_covariances(const std::map<size_t, Matrix6d>& of_fixed,
                                                         double lever) const {
  struct Sums {
    Matrix6d bound = Matrix6d::Zero();
    double bound_weights = 0;
    Matrix6d carried = Matrix6d::Zero();
    double influence = 0;
  };
  const auto size_of_error = [&](const Matrix6d& covariance) {
    return std::sqrt(lever * lever * covariance.diagonal().head<3>().sum() +
                     covariance.diagonal().tail<3>().sum());
  };
  const auto propagated = [](const Matrix6d& jacobian, const Matrix6d& covariance) -> Matrix6d {
    return Matrix6d(jacobian.lazyProduct(covariance)).lazyProduct(jacobian.transpose());
  };
  std::vector<Sums> sums(net_->nodes.size());
  for (const auto& [fixed, covariance] : of_fixed) {
    const std::vector<Matrix6d> jacobians = jacobians_by(fixed);
    for (size_t i = 0; i < jacobians.size(); ++i) {
      const Matrix6d share = propagated(jacobians[i], covariance);
      const double weight = size_of_error(share);
      if (!(weight > 0)) continue;
      // For any correlation and any weights w, the covariance of a sum is at most (Σ w) Σ C / w.
      sums[i].bound += share / weight;
      sums[i].bound_weights += weight;
      // That is far too much where the fixed nodes err as one rigid body, as on weak control.
      const double influence = jacobians[i].bottomRightCorner<3, 3>().norm();
      sums[i].carried +=
          influence *
          propagated(carried_along(net_->nodes[i], net_->nodes[fixed].pose.translation()), covariance);
      sums[i].influence += influence;
    }
  }
  std::vector<Matrix6d> inherited(sums.size(), Matrix6d::Zero());
  for (size_t i = 0; i < sums.size(); ++i) {
    if (sums[i].influence > 0)
      inherited[i] = std::ranges::min(
          {Matrix6d(sums[i].bound * sums[i].bound_weights), Matrix6d(sums[i].carried / sums[i].influence)},
          {}, size_of_error);
  }
  for (const auto& [fixed, covariance] : of_fixed) inherited[fixed] = covariance;
  return inherited;
}

std::vector<Matrix6d> NetAnalysis::inner_covariances(double lever) const {
  const std::vector<SurveyNode>& nodes = net_->nodes;
  const Eigen::Vector3d middle = nodes.front().pose.translation();
  const Vector6d weights(lever * lever, lever * lever, lever * lever, 1, 1, 1);
  std::vector<Matrix6d> fit(nodes.size(), Matrix6d::Zero());
  Matrix6d normal = Matrix6d::Zero();
  for (size_t i = 0; i < nodes.size(); ++i) {
    if (nodes[i].is_station) fit[i] = weights.asDiagonal() * carried_along(nodes[i], middle);
    normal += carried_along(nodes[i], middle).transpose().lazyProduct(fit[i]);
  }
  const Matrix6d inverse = normal.llt().solve(Matrix6d::Identity());
  for (Matrix6d& each : fit) each = each.lazyProduct(inverse).eval();
  // The covariance of each node with the motion that fits them all, and of that motion itself.
  std::vector<Matrix6d> shared(nodes.size());
  Matrix6d of_whole = Matrix6d::Zero();
  for (int axis = 0; axis < 6; ++axis) {
    std::vector<Vector6d> loads(nodes.size());
    for (size_t i = 0; i < nodes.size(); ++i) loads[i] = fit[i].col(axis);
    const std::vector<Vector6d> moves = cofactors_.times(loads);
    for (size_t i = 0; i < nodes.size(); ++i) {
      shared[i].col(axis) = moves[i];
      of_whole.col(axis) += fit[i].transpose() * moves[i];
    }
  }
  std::vector<Matrix6d> all = covariances();
  for (size_t i = 0; i < nodes.size(); ++i) {
    const Matrix6d motion = carried_along(nodes[i], middle);
    const Matrix6d half =
        Matrix6d(motion.lazyProduct(of_whole) / 2 - shared[i]).lazyProduct(motion.transpose());
    all[i] += half + half.transpose();
  }
  return all;
}

}  // namespace backsight
