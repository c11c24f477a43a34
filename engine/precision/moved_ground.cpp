#include "engine/precision/moved_ground.hpp"

#include "engine/core/statistics.hpp"
#include "engine/geometry/kd_tree.hpp"
#include "engine/precision/blocks.hpp"
#include "engine/precision/limits.hpp"

namespace backsight {

namespace {

/// A robust fit whose kernel starts `slack` wide.
Vector6d narrowing_step(std::span<const SurfaceContact> contacts, const MotionModel& model, double slack,
                        int rounds) {
  Vector6d step = Vector6d::Zero();
  for (int round = 0; round < rounds; ++round)
    step =
        robust_step(contacts, model, slack * std::pow(kSolveLimits.narrowing, round), Vector6d::Zero(), step);
  return step;
}

/// Tukey's weight after `step`: one for no residual, and zero for an outlier.
double inlier_weight(const SurfaceContact& contact, const MotionModel& model, const Vector6d& step) {
  return contact_weight(contact.gap + model.jacobian(contact).dot(step), contact.deviation, 0) *
         contact.deviation * contact.deviation;
}

/// The step at which the contacts fit to about their noise, if there is one.
std::optional<Vector6d> step_of_whole(std::span<const SurfaceContact> contacts, const MotionModel& model) {
  constexpr int kRounds = 5;

  if (contacts.size() < kSolveLimits.fewest_contacts) return std::nullopt;
  std::vector<float> sizes(contacts.size());
  std::ranges::transform(contacts, sizes.begin(),
                         [](const SurfaceContact& contact) { return std::abs(contact.gap); });
  const Vector6d step = narrowing_step(contacts, model, quantile(sizes, 0.5), kRounds);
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

/// The overlap as two rigid bodies, each made of whole blocks.
struct TwoBodies {
  std::vector<size_t> body_of_block;
  std::array<Vector6d, 2> steps{};
  /// The sum of the inlier weights.
  double inliers = 0;
};

/// As in k-means: each body is fitted to its blocks, and each block goes to the body that fits it better.
void settle_bodies(TwoBodies& bodies, std::span<const SurfaceContact> contacts,
                   std::span<const uint32_t> blocks, const MotionModel& model, double slack) {
  constexpr int kAlternations = 3;
  for (int round = 0; round < kAlternations; ++round) {
    std::array<std::vector<SurfaceContact>, 2> members;
    for (size_t i = 0; i < contacts.size(); ++i)
      members[bodies.body_of_block[blocks[i]]].push_back(contacts[i]);
    std::vector<std::array<double, 2>> inliers(bodies.body_of_block.size());
    for (size_t body = 0; body < 2; ++body) {
      bodies.steps[body] = narrowing_step(members[body], model, slack, kSolveLimits.rounds);
      for (size_t i = 0; i < contacts.size(); ++i)
        inliers[blocks[i]][body] += inlier_weight(contacts[i], model, bodies.steps[body]);
    }
    bodies.inliers = 0;
    for (size_t block = 0; block < inliers.size(); ++block) {
      bodies.body_of_block[block] = inliers[block][1] > inliers[block][0] ? 1 : 0;
      bodies.inliers += inliers[block][bodies.body_of_block[block]];
    }
  }
}

/// The best of the fits that start from each half, quarter and eighth against the rest.
TwoBodies best_two_bodies(std::span<const SurfaceContact> contacts, std::span<const uint32_t> blocks,
                          const MotionModel& model, double slack) {
  constexpr int kHalvings = 3;
  TwoBodies best;
  for (int depth = 1; depth <= kHalvings; ++depth) {
    for (size_t part = 0; part < size_t{1} << depth; ++part) {
      TwoBodies bodies;
      for (size_t block = 0; block < size_t{1} << kSolveLimits.block_halvings; ++block)
        bodies.body_of_block.push_back(block >> (kSolveLimits.block_halvings - depth) == part ? 1 : 0);
      settle_bodies(bodies, contacts, blocks, model, slack);
      if (bodies.inliers >= best.inliers) best = std::move(bodies);
    }
  }
  return best;
}

/// In proportion to the surface that each contact stands for. Their number says little of that, since the
/// sample favours dense points and rare normals.
std::vector<float> areas_of(std::span<const SurfaceContact> contacts) {
  Points places(contacts.size());
  std::ranges::transform(contacts, places.begin(), &SurfaceContact::place);
  const KdTree tree(places);
  std::vector<float> areas(places.size());
  std::ranges::transform(places, areas.begin(), [&](const Point& place) {
    return (places[tree.nearest_several(place, 2).back()] - place).squaredNorm();
  });
  // A lone contact's neighbour lies across a gap, and not across its surface.
  std::vector<float> ranked = areas;
  const float largest = quantile(ranked, 0.95);
  for (float& area : areas) area = std::min(area, largest);
  return areas;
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
      Vector6d step = narrowing_step(part, model, slack, kRounds);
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
    for (size_t i = 0; i < contacts.size(); ++i)
      preferences[blocks[i]] +=
          inlier_weight(contacts[i], model, *step) - inlier_weight(contacts[i], model, Vector6d::Zero());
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

Vector6d step_to_larger_body(std::span<const SurfaceContact> contacts, const MotionModel& model,
                             OtherPart& other) {
  const std::vector<uint32_t> blocks = blocks_of(contacts, kSolveLimits.block_halvings);
  const TwoBodies bodies = best_two_bodies(contacts, blocks, model, model.size_of(other.step));
  const std::vector<float> areas = areas_of(contacts);
  std::array<double, 2> body_areas{};
  double present_inliers = 0;
  for (size_t i = 0; i < contacts.size(); ++i) {
    const size_t body = bodies.body_of_block[blocks[i]];
    // Surface that fits both poses could belong to either body.
    body_areas[body] +=
        areas[i] * std::max(0.0, inlier_weight(contacts[i], model, bodies.steps[body]) -
                                     inlier_weight(contacts[i], model, bodies.steps[1 - body]));
    present_inliers += inlier_weight(contacts[i], model, Vector6d::Zero());
  }
  // Whole blocks must explain most of what does not fit now.
  if (bodies.inliers - present_inliers < static_cast<double>(other.contacts.size()) / 2)
    return Vector6d::Zero();

  const size_t larger = body_areas[1] > body_areas[0] ? 1 : 0;
  other = {{}, bodies.steps[1 - larger] - bodies.steps[larger]};
  for (size_t i = 0; i < contacts.size(); ++i) {
    if (bodies.body_of_block[blocks[i]] == larger) continue;
    other.contacts.push_back(contacts[i]);
    other.contacts.back().gap += static_cast<float>(model.jacobian(contacts[i]).dot(bodies.steps[larger]));
  }
  return bodies.steps[larger];
}

}  // namespace backsight
