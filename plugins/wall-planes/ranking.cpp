#include "plugins/wall-planes/ranking.hpp"

#include "engine/core/statistics.hpp"
#include "engine/verdict/evidence.hpp"
#include "plugins/wall-planes/overlap.hpp"
#include "plugins/wall-planes/placements.hpp"

namespace backsight::wall_planes {
namespace {

constexpr size_t kFinalSamples = 8000;

using Scorer = std::function<double(const Placement&)>;

bool are_alike(const Placement& first, const Placement& second, double distance) {
  return angle_between(first.heading, second.heading) < to_radians(3) &&
         (first.position - second.position).norm() < distance;
}

/// The `count` best, no two of them within `apart`.
std::vector<Placement> best_by(const StationPair& pair, const std::vector<Placement>& placements,
                               size_t count, double apart, const Scorer& score) {
  std::vector<double> scores(placements.size());
  for_each_index(placements.size(), 1, [&](size_t i) {
    pair.input.progress.throw_if_cancelled();
    scores[i] = score(placements[i]);
  });
  std::vector<Placement> best;
  for (const uint32_t i : highest(scores, scores.size())) {
    if (best.size() == count) break;
    const auto is_alike = [&](const Placement& kept) { return are_alike(kept, placements[i], apart); };
    if (std::none_of(best.begin(), best.end(), is_alike)) best.push_back(placements[i]);
  }
  return best;
}

/// The paper's four are scored on all wall points. More are sifted on samples first.
std::vector<Placement> best_by_overlap(const StationPair& pair, std::vector<Placement> placements,
                                       size_t count) {
  const float distance = pair.lengths.overlap_distance;
  const auto on = [&](size_t samples) -> Scorer {
    return [&pair, distance, samples](const Placement& placement) {
      return overlap_score(pair.source.walls, pair.target.walls, placement.pose(), distance, samples,
                           pair.input.progress);
    };
  };
  if (placements.size() <= 4) return best_by(pair, placements, count, 0, on(kAllPoints));
  placements = best_by(pair, placements, 24, 0, on(100));
  return best_by(pair, placements, count, distance, on(1500));
}

/// Overlap alone prefers one room laid on another to two rooms that share a door. Free space does not.
std::vector<Placement> best_by_evidence(const StationPair& pair, std::vector<Placement> placements,
                                        size_t count) {
  const PreparedPair& scans = pair.input.pair;
  const auto on = [&](size_t samples) -> Scorer {
    return [&pair, &scans, samples](const Placement& placement) {
      return weigh_evidence(scans.coarse(), scans.fine(), pair.target_from_source(placement), {samples, 0.5F})
          .score(3);
    };
  };
  placements = best_by(pair, placements, 48, 0, on(300));
  return best_by(pair, placements, count, pair.lengths.overlap_distance / 2, on(2000));
}

Finalist fit_and_weigh(const StationPair& pair, const Placement& start) {
  const LevelPair& fine = pair.input.pair.fine();
  const auto from = [&](const Placement& placement) {
    const LevelFit fit = fit_patches(pair, placement, {800, std::min(15, pair.options.max_iterations), 5e-4});
    return Finalist{fit,
                    weigh_evidence(fine, fine, pair.target_from_source(fit.placement), {3000, 0.5F}).score()};
  };
  Finalist found = from(start);
  if (!found.fit.slides_in_plan) return found;
  // Along bare walls the evidence only draws the scanners together. A door frame must speak clearly.
  const Finalist slid = from(slid_to_prior(pair, found.fit.placement, found.fit.firmest));
  return slid.fit.iterations > 0 && slid.merit > found.merit / 2 ? slid : found;
}

std::vector<Finalist> best_after_fitting(const StationPair& pair, const std::vector<Placement>& placements) {
  constexpr size_t kMostFinalists = 4;
  constexpr double kCloseRival = 0.1;

  std::vector<Finalist> all(placements.size());
  std::vector<double> merits(placements.size());
  for_each_index(placements.size(), 1, [&](size_t i) {
    all[i] = fit_and_weigh(pair, placements[i]);
    merits[i] = all[i].merit;
  });
  std::vector<Finalist> finalists;
  for (const Finalist& each : pick(all, highest(merits, merits.size()))) {
    const auto is_alike = [&](const Finalist& kept) {
      return are_alike(kept.fit.placement, each.fit.placement, pair.lengths.overlap_distance / 2);
    };
    if (each.fit.iterations == 0 || std::any_of(finalists.begin(), finalists.end(), is_alike)) continue;
    if (finalists.size() == kMostFinalists ||
        (!finalists.empty() && each.merit < kCloseRival * finalists[0].merit))
      break;
    finalists.push_back(each);
  }
  return finalists;
}

}  // namespace

std::vector<Finalist> rank_placements(const StationPair& pair, const std::vector<Placement>& placements) {
  const IcpEffort full{kFinalSamples, pair.options.max_iterations};
  if (pair.options.ranking == Ranking::kPublished) {
    const Placement best = best_by_overlap(pair, placements, 1)[0];
    const LevelFit fit = fit_patches(pair, best, full);
    if (fit.iterations == 0) return {};
    return {{fit, 1}};
  }

  std::vector<Placement> shortlist = placements;
  if (placements.size() > 8) {
    // Without a search for the shift, placements are too rough for their evidence to mean much.
    const bool is_rough = pair.options.search == Search::kPublished;
    shortlist = best_by_evidence(pair, placements, is_rough ? 2 : 6);
    for (const Placement& each : best_by_overlap(pair, placements, is_rough ? 6 : 2))
      shortlist.push_back(each);
  }
  std::vector<Finalist> finalists = best_after_fitting(pair, shortlist);
  // All of them, since the pipeline may prefer a rival.
  for_each_index(finalists.size(), 1, [&](size_t i) {
    const LevelFit fit = fit_patches(pair, finalists[i].fit.placement, full);
    if (fit.iterations > 0) finalists[i].fit = fit;
  });
  return finalists;
}

}  // namespace backsight::wall_planes
