#include "engine/network/pairing/pair_choice.hpp"

#include <set>

#include "engine/core/statistics.hpp"
#include "engine/network/limits.hpp"
#include "engine/network/pairing/signature.hpp"

namespace backsight {
namespace {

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

/// For each two stations, how many distances between their targets they share; minus infinity unless those
/// could form a triangle.
Eigen::MatrixXf shared_distances(const StationSet& stations) {
  const double slack = 0.006 / stations.metres_per_unit();
  std::vector<std::pair<double, Eigen::Index>> distances;
  for (size_t station = 0; station < stations.size(); ++station) {
    const Targets& targets = stations[station].targets;
    for (size_t i = 0; i < targets.size(); ++i) {
      for (size_t j = 0; j < i; ++j)
        distances.emplace_back((targets[i].centre - targets[j].centre).norm(), station);
    }
  }
  std::ranges::sort(distances);
  const auto count = static_cast<Eigen::Index>(stations.size());
  Eigen::MatrixXf shared = Eigen::MatrixXf::Zero(count, count);
  for (size_t i = 0; i < distances.size(); ++i) {
    for (size_t j = i + 1; j < distances.size() && distances[j].first - distances[i].first < slack; ++j) {
      shared(distances[i].second, distances[j].second) += 1;
      shared(distances[j].second, distances[i].second) += 1;
    }
  }
  return (shared.array() < 3).select(-std::numeric_limits<float>::infinity(), shared);
}

/// A group grows at its rim.
std::vector<float> handicaps_within_groups(const Assembly& assembly) {
  std::vector<int> ties(assembly.group_of.size());
  std::vector<float> handicaps(ties.size(), 1);
  for (const Assembly::Bond& bond : assembly.bonds) {
    for (const size_t station : {bond.source, bond.target}) {
      if (bond.is_tie && ++ties[station] > 1) handicaps[station] = kPairingLimits.inner_handicap;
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

  const float handicap =
      std::count(positions.begin(), positions.end(), std::nullopt) == 0 && !stations.has_file_priors()
          ? kPairingLimits.signature_handicap
          : 0;
  merge_ranks(shared_distances(stations), 1, -0.5F, ranks_);
  const Likeness likeness = compare_signatures(stations, progress);
  merge_ranks(likeness.by_gaps, 1.5F, handicap, ranks_);
  merge_ranks(likeness.by_shape, 3, handicap + 0.5F, ranks_);
  order_ = best_order(possible_orders(stations), [&](size_t first, size_t second) {
    return -std::log1p(std::max(0.0F, rank_of(first, second, false)));
  });
}

float PairChoice::rank_of(size_t station, size_t other, bool trusts_order) const {
  const auto i = static_cast<Eigen::Index>(station);
  const auto j = static_cast<Eigen::Index>(other);
  const float by_looks =
      0.75F * std::min(ranks_(i, j), ranks_(j, i)) + 0.02F * std::max(ranks_(i, j), ranks_(j, i));
  return trusts_order ? std::min(by_looks + 1, static_cast<float>(order_.gap(station, other)) - 1.1F)
                      : by_looks;
}

std::vector<StationPair> PairChoice::first_pairs(const std::vector<Link>& links) const {
  std::vector<bool> has_link(stations_.size());
  for (const Link& link : links) has_link[link.source] = has_link[link.target] = true;
  std::set<StationPair> pairs;
  for (size_t i = 0; i < stations_.size(); ++i) {
    if (has_link[i] || stations_[i].locked) continue;
    if (order_.places[i] > 0) pairs.insert(later_onto_earlier(i, order_.stations[order_.places[i] - 1]));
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
  const bool trusts_order = assembly.order.has_value();
  const std::vector<float> handicaps = handicaps_within_groups(assembly);
  const std::vector<size_t>& part_of = assembly.part_of;
  std::map<size_t, std::vector<size_t>> parts;
  for (size_t i = 0; i < part_of.size(); ++i) parts[part_of[i]].push_back(i);
  std::vector<size_t> spent(part_of.size());
  for (const auto& [first, second] : settled) {
    if (part_of[first] == part_of[second]) continue;
    ++spent[part_of[first]];
    ++spent[part_of[second]];
  }
  // The largest part of each group speaks for it.
  std::vector<size_t> leaders;
  leaders.reserve(assembly.groups.size());
  for (const std::vector<size_t>& members : assembly.groups)
    leaders.push_back(
        part_of[*std::ranges::max_element(members, {}, [&](size_t i) { return parts[part_of[i]].size(); })]);

  std::set<StationPair> pairs;
  const auto add_if_new = [&](size_t first, size_t second) {
    if (!settled.contains(later_onto_earlier(first, second))) pairs.insert(later_onto_earlier(first, second));
  };
  for (const auto& [part, members] : parts) {
    // The main group is reached from the others.
    if (part == leaders.front()) continue;
    const bool is_leader = part == leaders[assembly.group_of[part]];
    const size_t share = (is_leader ? kPairingLimits.tries_of_station : kPairingLimits.tries_of_unsure) +
                         kPairingLimits.tries_per_member * (members.size() - 1);
    if (spent[part] >=
        std::min(is_leader ? kPairingLimits.most_tries : kPairingLimits.tries_of_station, share))
      continue;
    std::vector<StationPair> open;
    std::vector<float> merits;
    for (const size_t member : members) {
      for (size_t other = 0; other < stations_.size(); ++other) {
        if (part_of[other] == part || settled.contains(later_onto_earlier(member, other))) continue;
        open.push_back(later_onto_earlier(member, other));
        merits.push_back(-rank_of(member, other, trusts_order));
      }
    }
    for (const uint32_t best : highest(merits, 1)) pairs.insert(open[best]);
    for (size_t i = 0; i < open.size() && !trusts_order; ++i)
      merits[i] = (merits[i] - 1) * handicaps[open[i].first] * handicaps[open[i].second];
    for (const uint32_t best : highest(merits, kPairingLimits.tries_each_round)) pairs.insert(open[best]);
  }
  // A twin may have taken the place of the true link, which after a visit to a room is with the last station
  // but one.
  for (size_t place = 2;
       assembly.repeats && trusts_order && !assembly.has_usable_priors && place < stations_.size(); ++place)
    add_if_new(order_.stations[place], order_.stations[place - 2]);
  for (const auto& [first, second] : assembly.open_loops) add_if_new(first, second);
  return {pairs.begin(), pairs.end()};
}

std::set<StationPair> settled_pairs(const std::vector<Link>& links) {
  std::set<StationPair> pairs;
  for (const Link& link : links) {
    if (!link.is_derived || link.trust != Trust::kByVerdict)
      pairs.insert(later_onto_earlier(link.source, link.target));
  }
  return pairs;
}

}  // namespace backsight
