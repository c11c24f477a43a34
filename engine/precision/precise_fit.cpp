#include "engine/precision/precise_fit.hpp"

#include "engine/core/statistics.hpp"
#include "engine/precision/blocks.hpp"
#include "engine/precision/limits.hpp"
#include "engine/precision/moved_ground.hpp"
#include "engine/verdict/residual_summary.hpp"

namespace backsight {
namespace {

struct BlockScatter {
  Matrix6d between_blocks;
  Matrix6d of_start;
  /// The variance between the blocks over what independent noise would give.
  double excess;

  /// Errors that the points of a block share are a distortion, and blocks share those too, unseen.
  Matrix6d covariance() const {
    return std::clamp(excess, 1.0, kSolveLimits.most_inflation) * between_blocks + of_start;
  }
};

/// A jackknife: how the pose changes as each block is left out.
BlockScatter scatter_between_blocks(std::span<const SurfaceContact> contacts, const MotionModel& model) {
  const std::vector<uint32_t> blocks = blocks_of(contacts, kSolveLimits.block_halvings);
  std::vector<ContactSystem> parts(size_t{1} << kSolveLimits.block_halvings);
  for (size_t i = 0; i < contacts.size(); ++i)
    parts[blocks[i]].add(model.jacobian(contacts[i]), contacts[i].gap,
                         contact_weight(contacts[i].gap, contacts[i].deviation, 0));
  Matrix6d information = Matrix6d::Zero();
  for (const ContactSystem& part : parts) information += part.information;
  Matrix6d covariance = Matrix6d::Zero();
  for (const ContactSystem& part : parts) {
    const Vector6d change = model.inverse_of(information - part.information) * part.gradient;
    covariance.noalias() += change * change.transpose();
  }
  // What only the start holds has no gradient to scatter.
  const Matrix6d formal = model.inverse_of(information);
  return {covariance, formal * model.prior * formal + model.left_free,
          (information * covariance).trace() / 6};
}

class PreciseSolver {
 public:
  PreciseSolver(ContactFinder& finder, const Pose& start, double voxel, bool keep_level)
      : finder_(finder),
        voxel_(voxel),
        fit_{start, {}, finder.at(start), {}, 0},
        model_(fit_.contacts, keep_level, kSolveLimits.start_deviation * voxel) {}

  std::optional<PreciseFit> solve() && {
    if (!has_enough()) return std::nullopt;
    const double slack = kSolveLimits.first_slack * voxel_;
    close_in(slack);
    if (const std::optional<Vector6d> step = step_to_stable_part(fit_.contacts, model_, slack)) {
      move_by(*step);
      close_in(0);
    }
    fit_.moved = split_off_moved(fit_.contacts, model_);
    if (!has_enough()) return std::nullopt;
    widen_to_misfit();
    Vector6d step = robust_step(fit_.contacts, model_, 0, travelled_);
    if (!fit_.moved.empty()) step = robust_step(fit_.contacts, model_, 0, travelled_, step);
    move_with_contacts(step);
    std::optional<OtherPart> other = fit_.moved.empty() ? mingled_part(fit_.contacts, model_) : std::nullopt;
    const Vector6d to_body = other ? step_to_larger_body(fit_.contacts, model_, *other) : Vector6d::Zero();
    move_with_contacts(to_body);
    const BlockScatter scatter = scatter_between_blocks(fit_.contacts, model_);
    fit_.covariance = {scatter.covariance(), model_.centre};
    // Ground that has moved has pulled the start.
    if (fit_.moved.empty() && to_body.isZero(0))
      weigh_against_start(scatter.between_blocks, travelled_ + step);
    if (other) {
      fit_.moved = other->contacts;
      fit_.is_mingled = true;
      fit_.covariance.matrix.noalias() += other->step * other->step.transpose() / 4;
    }
    return fit_.covariance.matrix.allFinite() ? std::optional(std::move(fit_)) : std::nullopt;
  }

 private:
  bool has_enough() const { return fit_.contacts.size() >= kSolveLimits.fewest_contacts; }

  /// Scans that are a little distorted must be fitted as a whole, and not by the part that happens to meet
  /// the noise.
  void widen_to_misfit() {
    fit_.misfit = misfit_of(fit_.contacts, model_);
    for (SurfaceContact& contact : fit_.contacts)
      contact.deviation *= static_cast<float>(std::max(1.0, fit_.misfit));
  }

  /// The solve took the contacts as independent. Where the blocks show that they hold less, the voxels' pose
  /// gets its due.
  void weigh_against_start(const Matrix6d& covariance, const Vector6d& travelled) {
    const Matrix6d start = model_.start_covariance();
    const Vector6d back = -covariance * (covariance + start).llt().solve(travelled);
    fit_.target_from_source = motion_about(model_.centre, back) * fit_.target_from_source;
  }

  void move_by(const Vector6d& step) {
    travelled_ += step;
    fit_.target_from_source = motion_about(model_.centre, step) * fit_.target_from_source;
    fit_.contacts = finder_.at(fit_.target_from_source);
  }

  /// To first order, with no new search for patches.
  void move_with_contacts(const Vector6d& step) {
    fit_.target_from_source = motion_about(model_.centre, step) * fit_.target_from_source;
    for (SurfaceContact& contact : fit_.contacts)
      contact.gap += static_cast<float>(model_.jacobian(contact).dot(step));
  }

  void close_in(double slack) {
    for (int round = 0; round < kSolveLimits.rounds && has_enough();
         ++round, slack *= kSolveLimits.narrowing) {
      widen_to_misfit();
      const double noise = fit_.contacts[fit_.contacts.size() / 2].deviation;
      const Vector6d step = robust_step(fit_.contacts, model_, slack, travelled_);
      move_by(step);
      if (slack < noise / 2 && model_.size_of(step) < noise / 10) break;
    }
  }

  ContactFinder& finder_;
  double voxel_;
  PreciseFit fit_;
  MotionModel model_;
  Vector6d travelled_ = Vector6d::Zero();
};

}  // namespace

std::optional<PreciseFit> fit_precisely(const PreparedPair& pair, ContactFinder& finder, const Pose& start,
                                        bool keep_level) {
  return PreciseSolver(finder, start, pair.fine().voxel(), keep_level).solve();
}

Residuals residuals_of(std::span<const SurfaceContact> contacts) {
  // A gap that a tenth of the overlap shows is the result's; a smaller one is an object that the other scan
  // lacks.
  constexpr float kBeyondMost = 3;
  const bool has_exact = std::cmp_greater_equal(std::ranges::count(contacts, true, &SurfaceContact::is_exact),
                                                kSolveLimits.fewest_contacts / 2);
  std::vector<float> sizes;
  for (const SurfaceContact& contact : contacts) {
    if (contact.is_exact || !has_exact) sizes.push_back(std::abs(contact.gap + contact.scatter));
  }
  const float limit = kBeyondMost * quantile(sizes, 0.9);
  std::erase_if(sizes, [limit](float size) { return size > limit; });
  return summarise_residuals(std::move(sizes));
}

double differing_share(std::span<const SurfaceContact> contacts, double least_gap) {
  const auto differs = [&](const SurfaceContact& contact) {
    return std::abs(contact.gap) > std::max(least_gap, kChangeLimits.differing * contact.deviation);
  };
  return static_cast<double>(std::ranges::count_if(contacts, differs)) /
         static_cast<double>(std::max<size_t>(1, contacts.size()));
}

}  // namespace backsight
