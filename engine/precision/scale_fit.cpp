#include "engine/precision/scale_fit.hpp"

#include <Eigen/Cholesky>

#include "engine/precision/blocks.hpp"
#include "engine/precision/limits.hpp"

namespace backsight {
namespace {

using Vector7d = Eigen::Matrix<double, 7, 1>;
using Matrix7d = Eigen::Matrix<double, 7, 7>;

ScaleFit scale_from(std::span<const SurfaceContact> contacts, double slack) {
  constexpr size_t kEnoughContacts = 2000;
  constexpr int kRounds = 8;
  std::vector<SurfaceContact> some;
  for (size_t i = 0; i < contacts.size(); i += 1 + contacts.size() / kEnoughContacts)
    some.push_back(contacts[i]);
  if (some.size() < kSolveLimits.fewest_contacts) return {};
  const MotionModel model(some, false, slack);
  const double rigid_misfit = misfit_of(some, model);
  const std::vector<uint32_t> blocks = blocks_of(some, kSolveLimits.block_halvings);
  std::vector<Vector7d> rows(some.size());
  for (size_t i = 0; i < some.size(); ++i)
    rows[i] << model.jacobian(some[i]), (some[i].place - model.centre.cast<float>()).dot(some[i].normal);

  const double scale_prior = std::pow(model.radius / slack, 2);
  ScaleFit fit;
  std::vector<Vector7d> gradients;
  Matrix7d inverse;
  for (int round = 0; round < kRounds; ++round, slack /= 2) {
    const double widening = std::max(1.0, misfit_of(some, model));
    Matrix7d information = Matrix7d::Zero();
    information.topLeftCorner<6, 6>() = model.prior;
    information(6, 6) = scale_prior;
    gradients.assign(size_t{1} << kSolveLimits.block_halvings, Vector7d::Zero());
    for (size_t i = 0; i < some.size(); ++i) {
      const double weight = contact_weight(some[i].gap, widening * some[i].deviation, slack);
      information.noalias() += (weight * rows[i]).lazyProduct(rows[i].transpose());
      gradients[blocks[i]] += weight * some[i].gap * rows[i];
    }
    inverse = information.llt().solve(Matrix7d::Identity());
    const Vector7d step =
        -inverse * std::accumulate(gradients.begin(), gradients.end(), Vector7d::Zero().eval());
    for (size_t i = 0; i < some.size(); ++i) some[i].gap += static_cast<float>(rows[i].dot(step));
    fit.scale *= 1 + step[6];
    Pose motion = motion_about(Eigen::Vector3d::Zero(), step.head<6>());
    motion.linear() *= 1 + step[6];
    fit.correction = translation_by(model.centre) * motion * translation_by(-model.centre) * fit.correction;
  }
  double variance = inverse(6, 6);
  for (const Vector7d& gradient : gradients) variance += std::pow(inverse.row(6).dot(gradient), 2);
  fit.deviation = std::sqrt(variance);
  fit.misfit = std::max(1e-3, misfit_of(some, model));
  fit.improvement = rigid_misfit / fit.misfit;
  return fit;
}

}  // namespace

bool ScaleFit::is_significant() const {
  return std::abs(scale - 1) > std::max(kScaleLimits.least_error, kScaleLimits.significant * deviation) &&
         improvement > kScaleLimits.improvement;
}

ScaleFit fit_scale(ContactFinder& finder, const Pose& target_from_source, double slack) {
  constexpr int kMostRounds = 4;
  ScaleFit fit = scale_from(finder.at(target_from_source), slack);
  double change = fit.scale;
  for (int round = 0;
       round < kMostRounds && std::abs(change - 1) > kScaleLimits.rematch_from / (1 + 4 * round); ++round) {
    const ScaleFit next = scale_from(finder.at(fit.correction * target_from_source), slack);
    if (next.misfit == 0) return {};
    change = next.scale;
    fit = {fit.scale * next.scale, next.deviation, fit.improvement * fit.misfit / next.misfit, next.misfit,
           next.correction * fit.correction};
  }
  return fit;
}

}  // namespace backsight
