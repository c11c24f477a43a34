#include "engine/network/assembly/group_evidence.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/side_by_side.hpp"
#include "engine/core/statistics.hpp"
#include "engine/network/limits.hpp"

namespace backsight {

float GroupEvidence::score() const {
  return Evidence{agreeing * (1 - contradiction), agreeing * contradiction, 0, support}.score();
}

bool GroupEvidence::is_far_cleaner_than(const GroupEvidence& other) const {
  return other.contradiction > kGroupLimits.spotless &&
         contradiction < other.contradiction / kGroupLimits.cleaner;
}

Evidence weigh_placed(const StationSet& stations, const PlacedStation& first, const PlacedStation& second) {
  // Later onto earlier, as pairs are searched, so that the same levels serve.
  if (first.index < second.index) return weigh_placed(stations, second, first);
  const PreparedPair pair = stations.pair(first.index, second.index);
  return weigh_evidence(pair.fine(), pair.fine(), second.frame_from_local.inverse() * first.frame_from_local,
                        kGroupLimits.scrutiny);
}

GroupEvidence weigh_groups(const StationSet& stations, std::span<const PlacedStation> first,
                           std::span<const PlacedStation> second) {
  std::vector<std::pair<const PlacedStation*, const PlacedStation*>> pairs;
  std::vector<double> nearness;
  for (const PlacedStation& one : first) {
    const Eigen::Vector3d eye = one.frame_from_local * stations.eye(one.index);
    for (const PlacedStation& other : second) {
      const double apart = (other.frame_from_local * stations.eye(other.index) - eye).norm();
      if (apart > stations.reach(one.index) + stations.reach(other.index) && first.size() + second.size() > 2)
        continue;
      pairs.emplace_back(&one, &other);
      nearness.push_back(-apart);
    }
  }
  const std::vector<uint32_t> nearest = highest(nearness, kGroupLimits.most_pairs);
  pairs = pick(pairs, nearest);
  nearness = pick(nearness, nearest);
  std::vector<Evidence> found(pairs.size());
  side_by_side(pairs.size(), "", {}, [&](size_t i, const Progress& /*quiet*/) {
    found[i] = weigh_placed(stations, *pairs[i].first, *pairs[i].second);
  });
  GroupEvidence sum;
  Evidence weighted;
  for (size_t i = 0; i < found.size(); ++i) {
    const Evidence& each = found[i];
    const float weight = std::pow(each.agreeing + 0.01F, 3.0F);
    weighted.agreeing += weight * each.agreeing;
    weighted.contradicting += weight * each.contradicting;
    sum.agreeing += each.agreeing;
    sum.contradicting += each.contradicting;
    sum.support += each.support * each.tightness() * each.tightness();
    const float tolerated = tolerated_contradiction(each, kGroupLimits.allowance);
    const auto farness =
        static_cast<float>(std::min(1.0, -nearness[i] / std::max(stations.reach(pairs[i].first->index),
                                                                 stations.reach(pairs[i].second->index))));
    sum.excess = std::max(
        sum.excess, each.contradicting / (kGroupLimits.stray * (1 + farness) + tolerated * each.agreeing));
  }
  sum.contradiction = weighted.contradiction();
  return sum;
}

}  // namespace backsight
