#include "engine/solvers/consensus.hpp"

#include <optional>

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"
#include "engine/solvers/rigid_fit.hpp"

namespace backsight {
namespace {

PointBatch ends_of(PointSpan points, std::span<const Match> matches, uint32_t Match::* end) {
  PointBatch batch;
  // GCC 14 warns of a branch of vector::resize that an empty vector never takes.
#pragma GCC diagnostic push
#if __GNUC__ >= 14
#pragma GCC diagnostic ignored "-Warray-bounds"
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#endif
  batch.resize(matches.size());
#pragma GCC diagnostic pop
  for (size_t i = 0; i < matches.size(); ++i) {
    const Point& point = points[matches[i].*end];
    batch.x[i] = point.x();
    batch.y[i] = point.y();
    batch.z[i] = point.z();
  }
  return batch;
}

struct Clique {
  std::vector<uint32_t> members;
  uint32_t strength = 0;
};

Clique grow_clique(const CompatibilityGraph& graph, uint32_t seed) {
  constexpr size_t kLargest = 16;
  constexpr size_t kMostTried = 256;
  Clique clique{{seed}};
  std::vector<uint64_t> open(graph.row(seed).begin(), graph.row(seed).end());
  while (clique.members.size() < kLargest) {
    uint32_t best = seed;
    uint32_t best_common = 0;
    size_t tried = 0;
    for_each_bit(open, [&](uint32_t other) {
      if (++tried > kMostTried) return;
      const uint32_t common = 1 + common_bits(open, graph.row(other));
      if (common > best_common) {
        best = other;
        best_common = common;
      }
    });
    if (best == seed) break;
    clique.members.push_back(best);
    clique.strength += best_common;
    for (size_t word = 0; word < open.size(); ++word) open[word] &= graph.row(best)[word];
  }
  return clique;
}

}  // namespace

CompatibilityGraph compatibility_of(PointSpan source, PointSpan target, std::span<const Match> matches,
                                    float tolerance, float shortest) {
  return {ends_of(source, matches, &Match::source), ends_of(target, matches, &Match::target), tolerance,
          shortest};
}

std::vector<Pose> consensus_poses(PointSpan source, PointSpan target, std::span<const Match> matches,
                                  float tolerance, size_t seeds, const Progress& progress) {
  const CompatibilityGraph graph = compatibility_of(source, target, matches, tolerance, 2 * tolerance);
  seeds = std::min(seeds, graph.size());
  std::vector<std::optional<Pose>> fits(seeds);
  for_each_index(seeds, 8, [&](size_t i) {
    progress.throw_if_cancelled();
    const Clique clique = grow_clique(graph, static_cast<uint32_t>(i * graph.size() / seeds));
    if (clique.members.size() < 4) return;
    Points from;
    Points to;
    for (const uint32_t member : clique.members) {
      from.push_back(source[matches[member].source]);
      to.push_back(target[matches[member].target]);
    }
    fits[i] = fit_rigid(from, to);
  });
  std::vector<Pose> poses;
  for (const std::optional<Pose>& fit : fits) {
    if (fit) poses.push_back(*fit);
  }
  return poses;
}

}  // namespace backsight
