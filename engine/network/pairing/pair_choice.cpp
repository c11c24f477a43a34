#include "engine/network/pairing/pair_choice.hpp"

#include <set>

#include "engine/core/statistics.hpp"
#include "engine/network/limits.hpp"
#include "engine/network/pairing/signature.hpp"

namespace backsight {
namespace {

StationPair later_onto_earlier(size_t first, size_t second) {
  return {std::max(first, second), std::min(first, second)};
}

/// Those that were searched, and those that the user has ruled on.
std::set<StationPair> settled_pairs(const std::vector<Link>& links) {
  std::set<StationPair> pairs;
  for (const Link& link : links) {
    if (!link.is_derived || link.trust != Trust::kByVerdict)
      pairs.insert(later_onto_earlier(link.source, link.target));
  }
  return pairs;
}

/// Lowers each entry to the rank that `nearness` gives it within its row, stretched and shifted.
void merge_ranks(const Eigen::MatrixXf& nearness, float stretch, float handicap, Eigen::MatrixXf& ranks) {
  for (Eigen::Index i = 0; i < ranks.rows(); ++i) {
    const std::vector<float> row(nearness.col(i).begin(), nearness.col(i).end());
    float place = handicap;
    for (const uint32_t j : highest(row, row.size())) {
      if (j == i || std::isinf(row[j])) continue;
      ranks(i, j) = std::min(ranks(i, j), place);
      place += stretch;
    }
  }
}

bool follows_order(const std::vector<Link>& links) {
  int balance = 0;
  for (const Link& link : links) {
    if (!link.is_derived && std::max(link.source, link.target) - std::min(link.source, link.target) == 1)
      balance += link.result->judgement.verdict == Verdict::kAligned ? 2 : -1;
  }
  return balance >= 0;
}

/// A group grows at its rim.
std::vector<float> handicaps_within_groups(const Assembly& assembly) {
  std::vector<int> ties(assembly.group_of.size());
  std::vector<float> handicaps(ties.size(), 1);
  for (const Assembly::Tie& tie : assembly.ties) {
    for (const size_t station : {tie.source, tie.target}) {
      if (++ties[station] > 1) handicaps[station] = kPairingLimits.inner_handicap;
    }
  }
  return handicaps;
}

}  // namespace

PairChoice::PairChoice(const StationSet& stations, const Progress& progress) : stations_(stations) {
  const auto count = static_cast<Eigen::Index>(stations.size());
  ranks_.setConstant(count, count, 1e9F);
  std::vector<std::optional<Eigen::Vector3d>> positions;
  for (size_t i = 0; i < stations.size(); ++i) positions.push_back(stations.expected_position(i));
  Eigen::MatrixXf nearness = Eigen::MatrixXf::Constant(count, count, -std::numeric_limits<float>::infinity());
  for (Eigen::Index i = 0; i < count; ++i) {
    for (Eigen::Index j = 0; j < count && positions[i]; ++j) {
      if (positions[j]) nearness(i, j) = -static_cast<float>((*positions[i] - *positions[j]).norm());
    }
  }
  merge_ranks(nearness, 1, 0, ranks_);

  const float handicap = std::count(positions.begin(), positions.end(), std::nullopt) == 0
                             ? kPairingLimits.signature_handicap
                             : 0;
  const Likeness likeness = compare_signatures(stations, progress);
  merge_ranks(likeness.by_gaps, 1.5F, handicap, ranks_);
  merge_ranks(likeness.by_shape, 3, handicap + 0.5F, ranks_);
}

float PairChoice::rank_of(size_t station, size_t other, bool trusts_order) const {
  const auto i = static_cast<Eigen::Index>(station);
  const auto j = static_cast<Eigen::Index>(other);
  const float by_looks =
      0.75F * std::min(ranks_(i, j), ranks_(j, i)) + 0.02F * std::max(ranks_(i, j), ranks_(j, i));
  return trusts_order ? std::min(by_looks + 1, static_cast<float>(std::abs(i - j)) - 1.1F) : by_looks;
}

std::vector<StationPair> PairChoice::first_pairs(const std::vector<Link>& links) const {
  std::vector<bool> has_link(stations_.size());
  for (const Link& link : links) has_link[link.source] = has_link[link.target] = true;
  std::set<StationPair> pairs;
  for (size_t i = 0; i < stations_.size(); ++i) {
    if (has_link[i] || stations_[i].locked) continue;
    if (i > 0) pairs.emplace(i, i - 1);
    const auto row = ranks_.row(static_cast<Eigen::Index>(i));
    std::vector<float> merits(stations_.size());
    std::transform(row.begin(), row.end(), merits.begin(), std::negate());
    for (const uint32_t other : highest(merits, std::min(kPairingLimits.first_tries, stations_.size() - 1)))
      pairs.insert(later_onto_earlier(i, other));
  }
  return {pairs.begin(), pairs.end()};
}

std::vector<StationPair> PairChoice::bridging_pairs(const std::vector<Link>& links,
                                                    const Assembly& assembly) const {
  const std::set<StationPair> settled = settled_pairs(links);
  const bool trusts_order = follows_order(links);
  const std::vector<float> handicaps = handicaps_within_groups(assembly);
  std::set<StationPair> pairs;
  // The main group is reached from the others.
  for (size_t group = 1; group < assembly.groups.size(); ++group) {
    const std::vector<size_t>& members = assembly.groups[group];
    const auto spent =
        static_cast<size_t>(std::count_if(settled.begin(), settled.end(), [&](const StationPair& pair) {
          return (assembly.group_of[pair.first] == group) != (assembly.group_of[pair.second] == group);
        }));
    if (spent >=
        std::min(kPairingLimits.most_tries,
                 kPairingLimits.tries_of_station + kPairingLimits.tries_per_member * (members.size() - 1)))
      continue;
    std::vector<StationPair> open;
    std::vector<float> merits;
    for (const size_t member : members) {
      for (size_t other = 0; other < stations_.size(); ++other) {
        if (assembly.group_of[other] == group || settled.contains(later_onto_earlier(member, other)))
          continue;
        open.push_back(later_onto_earlier(member, other));
        merits.push_back(-rank_of(member, other, trusts_order));
      }
    }
    for (const uint32_t best : highest(merits, 1)) pairs.insert(open[best]);
    for (size_t i = 0; i < open.size() && !trusts_order; ++i)
      merits[i] = (merits[i] - 1) * handicaps[open[i].first] * handicaps[open[i].second];
    for (const uint32_t best : highest(merits, kPairingLimits.tries_each_round)) pairs.insert(open[best]);
  }
  return {pairs.begin(), pairs.end()};
}

}  // namespace backsight
