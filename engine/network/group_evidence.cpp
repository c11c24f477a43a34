#include "engine/network/group_evidence.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"
#include "engine/network/side_by_side.hpp"

namespace backsight {

float GroupEvidence::score() const {
  return Evidence{agreeing, contradicting, 0, support}.score();
}

Evidence weigh_placed(const StationSet& stations, const PlacedStation& first, const PlacedStation& second) {
  // Later onto earlier, as pairs are searched, so that the same levels serve.
  if (first.index < second.index) return weigh_placed(stations, second, first);
  const PreparedPair pair = stations.pair(first.index, second.index);
  return weigh_evidence(pair.fine(), pair.fine(), second.frame_from_local.inverse() * first.frame_from_local,
                        {1500, 0.8F});
}

GroupEvidence weigh_groups(const StationSet& stations, std::span<const PlacedStation> first,
                           std::span<const PlacedStation> second) {
  constexpr size_t kMostPairs = 24;
  // A door that was opened, or a pane of glass, contradicts this much of stations that share nothing else.
  constexpr float kStray = 0.02F;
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
  pairs = pick(pairs, highest(nearness, kMostPairs));
  std::vector<Evidence> found(pairs.size());
  side_by_side(pairs.size(), "", {}, [&](size_t i, const Progress& /*quiet*/) {
    found[i] = weigh_placed(stations, *pairs[i].first, *pairs[i].second);
  });
  GroupEvidence sum;
  for (const Evidence& each : found) {
    sum.agreeing += each.agreeing;
    sum.contradicting += each.contradicting;
    sum.support += each.support * each.tightness() * each.tightness();
    const float tolerated = 0.03F + 0.2F * (1 - each.tightness());
    sum.excess = std::max(sum.excess, each.contradicting / (kStray + tolerated * each.agreeing));
  }
  return sum;
}

}  // namespace backsight
