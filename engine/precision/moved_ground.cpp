#include "engine/precision/moved_ground.hpp"

#include "engine/core/statistics.hpp"
#include "engine/precision/blocks.hpp"
#include "engine/precision/limits.hpp"

namespace backsight {

namespace {

/// The step at which the contacts fit to about their noise, if there is one.
std::optional<Vector6d> step_of_whole(std::span<const SurfaceContact> contacts, const MotionModel& model) {
  constexpr int kRounds = 5;

  if (contacts.size() < kSolveLimits.fewest_contacts) return std::nullopt;
  std::vector<float> sizes(contacts.size());
  std::ranges::transform(contacts, sizes.begin(),
                         [](const SurfaceContact& contact) { return std::abs(contact.gap); });
  const double slack = quantile(sizes, 0.5);
  Vector6d step = Vector6d::Zero();
  for (int round = 0; round < kRounds; ++round)
    step =
        robust_step(contacts, model, slack * std::pow(kSolveLimits.narrowing, round), Vector6d::Zero(), step);
  return misfit_of(contacts, model, step) < kChangeLimits.about_noise ? std::optional(step) : std::nullopt;
}

/// About how many blocks fit to their noise throughout. Where only walls hold a direction, a pose that
/// follows the moved ones leaves most gaps as they are, and spoils every block that has both a wall and
/// ground.
double clean_blocks(std::span<const SurfaceContact> contacts, std::span<const uint32_t> blocks,
                    const MotionModel& model, const Vector6d& step) {
  constexpr int kStrictness = 6;
  std::vector<Eigen::Array2d> counts(size_t{1} << kSolveLimits.block_halvings, Eigen::Array2d::Zero());
  for (size_t i = 0; i < contacts.size(); ++i) {
    const bool fits = std::abs(contacts[i].gap + model.jacobian(contacts[i]).dot(step)) <
                      kChangeLimits.differing * contacts[i].deviation;
    counts[blocks[i]] += Eigen::Array2d(fits ? 1 : 0, 1);
  }
  double clean = 0;
  for (const Eigen::Array2d& count : counts) clean += std::pow(count[0] / count[1], kStrictness);
  return clean;
}

}  // namespace

std::optional<Vector6d> step_to_stable_part(std::span<const SurfaceContact> contacts,
                                            const MotionModel& model, double slack) {
  constexpr size_t kEnoughContacts = 1600;
  constexpr int kHalvings = 3;
  constexpr int kRounds = 4;
  std::vector<SurfaceContact> some;
  for (size_t i = 0; i < contacts.size(); i += 1 + contacts.size() / kEnoughContacts)
    some.push_back(contacts[i]);
  if (some.size() < kSolveLimits.fewest_contacts << kHalvings) return std::nullopt;
  const std::vector<uint32_t> blocks = blocks_of(some, kSolveLimits.block_halvings);

  std::optional<Vector6d> best;
  double least = misfit_of(some, model) / kChangeLimits.clearly_better;
  double cleanest = clean_blocks(some, blocks, model, Vector6d::Zero()) + kChangeLimits.more_clean_blocks;
  for (int depth = 1; depth <= kHalvings; ++depth) {
    std::vector<std::vector<SurfaceContact>> parts(size_t{1} << depth);
    for (size_t i = 0; i < some.size(); ++i)
      parts[blocks[i] >> (kSolveLimits.block_halvings - depth)].push_back(some[i]);
    for (const std::vector<SurfaceContact>& part : parts) {
      Vector6d step = Vector6d::Zero();
      for (int round = 0; round < kRounds; ++round)
        step =
            robust_step(part, model, slack * std::pow(kSolveLimits.narrowing, round), Vector6d::Zero(), step);
      // A part holds some directions poorly; whatever else fits it settles those.
      step = robust_step(some, model, 0, Vector6d::Zero(), step);
      const double misfit = misfit_of(some, model, step);
      const double clean = clean_blocks(some, blocks, model, step);
      if (misfit < least || (clean > cleanest && misfit < kChangeLimits.about_noise)) {
        least = std::min(least, misfit);
        cleanest = std::max(cleanest, clean);
        best = step;
      }
    }
  }
  return best;
}

std::vector<SurfaceContact> split_off_moved(std::vector<SurfaceContact>& contacts, const MotionModel& model) {
  constexpr int kHalvings = 6;
  constexpr size_t kFewestInBlock = 15;
  if (contacts.size() < kFewestInBlock << kHalvings) return {};
  const std::vector<uint32_t> blocks = blocks_of(contacts, kHalvings);
  std::vector<std::vector<float>> sizes(size_t{1} << kHalvings);
  for (size_t i = 0; i < contacts.size(); ++i)
    sizes[blocks[i]].push_back(std::abs(contacts[i].gap) / contacts[i].deviation);
  std::vector<float> medians(sizes.size());
  std::ranges::transform(sizes, medians.begin(),
                         [](std::vector<float>& block) { return quantile(block, 0.5); });
  std::vector<float> ranked = medians;
  // Where the scans fit better than their noise, the noise still sets the limit.
  constexpr float kMedianOfNoise = 0.67F;
  const double limit =
      kChangeLimits.moved_block * std::max(kMedianOfNoise, quantile(ranked, kChangeLimits.rated_share));

  std::vector<SurfaceContact> stable;
  std::vector<SurfaceContact> moved;
  for (size_t i = 0; i < contacts.size(); ++i)
    (medians[blocks[i]] > limit ? moved : stable).push_back(contacts[i]);
  if (const std::optional<Vector6d> step = step_of_whole(moved, model)) {
    std::vector<double> preferences(medians.size());
    for (size_t i = 0; i < contacts.size(); ++i) {
      const SurfaceContact& contact = contacts[i];
      const auto fitting = [&](double gap) {
        return contact_weight(gap, contact.deviation, 0) * contact.deviation * contact.deviation;
      };
      preferences[blocks[i]] +=
          fitting(contact.gap + model.jacobian(contact).dot(*step)) - fitting(contact.gap);
    }
    stable.clear();
    moved.clear();
    for (size_t i = 0; i < contacts.size(); ++i)
      (medians[blocks[i]] > limit || preferences[blocks[i]] > 0 ? moved : stable).push_back(contacts[i]);
  }
  contacts = std::move(stable);
  return moved;
}

std::optional<OtherPart> mingled_part(std::span<const SurfaceContact> contacts, const MotionModel& model) {
  std::vector<SurfaceContact> off;
  std::ranges::copy_if(contacts, std::back_inserter(off), [](const SurfaceContact& contact) {
    return contact_weight(contact.gap, contact.deviation, 0) == 0;
  });
  const auto is_many = [&] {
    return static_cast<double>(off.size()) > kChangeLimits.least_share * static_cast<double>(contacts.size());
  };
  const std::optional<Vector6d> step = is_many() ? step_of_whole(off, model) : std::nullopt;
  if (!step) return std::nullopt;
  std::erase_if(off, [&](const SurfaceContact& contact) {
    return std::abs(contact.gap + model.jacobian(contact).dot(*step)) > 2 * contact.deviation;
  });
  return is_many() ? std::optional(OtherPart{off, *step}) : std::nullopt;
}

}  // namespace backsight
