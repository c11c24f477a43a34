#include "engine/features/advanced_matching.hpp"

#include "engine/core/random.hpp"

namespace backsight {

std::vector<uint32_t> spread_indices(size_t count, size_t most) {
  std::vector<uint32_t> indices(std::min(count, most));
  for (size_t i = 0; i < indices.size(); ++i) indices[i] = static_cast<uint32_t>(i * count / indices.size());
  return indices;
}

std::vector<Match> two_way_matches(const Descriptors& source, const Descriptors& target, size_t most_queries,
                                   const Progress& progress) {
  std::vector<Match> matches;
  matches.reserve(std::min(source.size() + target.size(), 2 * most_queries));
  const std::vector<uint32_t> sources = spread_indices(source.size(), most_queries);
  const std::vector<uint32_t> forward = nearest_descriptors(source.rows(sources), target, progress);
  for (size_t i = 0; i < forward.size(); ++i) matches.push_back({sources[i], forward[i]});
  const std::vector<uint32_t> targets = spread_indices(target.size(), most_queries);
  const std::vector<uint32_t> backward = nearest_descriptors(target.rows(targets), source, progress);
  for (size_t i = 0; i < backward.size(); ++i) matches.push_back({backward[i], targets[i]});
  return without_repeats(std::move(matches));
}

std::vector<Match> mutual_matches(const Descriptors& source, const Descriptors& target, size_t most_queries,
                                  const Progress& progress) {
  const bool source_asks = source.size() <= target.size();
  const Descriptors& asking = source_asks ? source : target;
  const Descriptors& answering = source_asks ? target : source;
  // Only a descriptor that was somebody's nearest can be in a mutual pair, so the others need not ask back.
  const std::vector<uint32_t> queries = spread_indices(asking.size(), most_queries);
  const std::vector<uint32_t> partners = nearest_descriptors(asking.rows(queries), answering, progress);
  std::vector<uint32_t> chosen = partners;
  std::sort(chosen.begin(), chosen.end());
  chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
  const std::vector<uint32_t> replies = nearest_descriptors(answering.rows(chosen), asking, progress);

  std::vector<Match> matches;
  for (size_t i = 0; i < partners.size(); ++i) {
    if (replies[std::lower_bound(chosen.begin(), chosen.end(), partners[i]) - chosen.begin()] == queries[i])
      matches.push_back(source_asks ? Match{queries[i], partners[i]} : Match{partners[i], queries[i]});
  }
  return matches;
}

std::vector<Match> matches_in_like_triangles(PointSpan source, PointSpan target,
                                             std::span<const Match> matches, uint64_t seed) {
  constexpr size_t kTrialsPerMatch = 100;
  constexpr size_t kMostTriples = 1000;
  constexpr float kSquaredRatio = 0.95F * 0.95F;
  const auto alike = [&](const Match& first, const Match& second) {
    const float a = (source[first.source] - source[second.source]).squaredNorm();
    const float b = (target[first.target] - target[second.target]).squaredNorm();
    return kSquaredRatio * a < b && kSquaredRatio * b < a;
  };
  Random random(seed);
  const auto draw = [&] { return matches[random.below(matches.size())]; };
  std::vector<Match> kept;
  for (size_t trial = 0; trial < kTrialsPerMatch * matches.size() && kept.size() < 3 * kMostTriples;
       ++trial) {
    const Match first = draw();
    const Match second = draw();
    if (!alike(first, second)) continue;
    const Match third = draw();
    if (alike(first, third) && alike(second, third)) kept.insert(kept.end(), {first, second, third});
  }
  return kept;
}

std::vector<Match> without_repeats(std::vector<Match> matches) {
  std::sort(matches.begin(), matches.end());
  matches.erase(std::unique(matches.begin(), matches.end()), matches.end());
  return matches;
}

}  // namespace backsight
