#include "engine/network/pairing/derived_links.hpp"

#include "engine/core/statistics.hpp"
#include "engine/network/network_run.hpp"

namespace backsight {

std::set<StationPair> overlapping_pairs(const StationSet& stations, const PairLooks& looks,
                                        const Assembly& assembly, size_t nearest, const Progress& progress) {
  std::vector<std::vector<size_t>> neighbours;
  std::vector<StationPair> near;
  for (size_t station = 0; station < stations.size(); ++station) {
    for (const size_t other : neighbours.emplace_back(nearest_in_group(stations, assembly, station)))
      near.push_back(later_onto_earlier(station, other));
  }
  const auto share_of = [&](const StationPair& pair) {
    return looks.at(pair.first, pair.second, assembly.target_from_source(pair.first, pair.second))
        .evidence.agreeing;
  };
  sweep_pairs(near, "Comparing neighbours", progress,
              [&](size_t i, const Progress& /*quiet*/) { share_of(near[i]); });
  std::set<StationPair> pairs;
  for (size_t station = 0; station < stations.size(); ++station) {
    const std::vector<size_t>& others = neighbours[station];
    std::vector<float> shares;
    shares.reserve(others.size());
    for (const size_t other : others) {
      if (shares.size() < nearest) pairs.insert(later_onto_earlier(station, other));
      shares.push_back(share_of(later_onto_earlier(station, other)));
    }
    for (const uint32_t i : highest(shares, kAdjustmentLimits.neighbours_linked)) {
      if (shares[i] >= kAdjustmentLimits.worth_a_link) pairs.insert(later_onto_earlier(station, others[i]));
    }
  }
  return pairs;
}

std::vector<Link> links_as_placed(const StationSet& stations, const Assembly& assembly,
                                  const std::set<StationPair>& wanted, const Progress& progress) {
  const std::vector<StationPair> pairs(wanted.begin(), wanted.end());
  std::vector<Link> found(pairs.size());
  sweep_pairs(pairs, "Measuring pair", progress, [&](size_t i, const Progress& quiet) {
    const auto [source, target] = pairs[i];
    const Pose pose =
        to_files(assembly.target_from_source(source, target), stations.scan(source), stations.scan(target));
    const PairRequest usual = stations.request(source, target);
    PairResult result = confirm_pose(*stations.prepared(source), *stations.prepared(target), pose,
                                     {.start = pose, .common = usual.common}, quiet);
    // Shown like any other link, with its source also where it lay before.
    result.start = usual.start;
    result.moved = pose_error(result.target_from_source.value_or(pose), result.start,
                              stations.scan(source).origin + stations.eye(source));
    found[i] = {source, target, kept_for_link(std::move(result))};
  });
  return found;
}

std::shared_ptr<const PairResult> kept_for_link(PairResult result) {
  return std::make_shared<const PairResult>(as_link(std::move(result)));
}

}  // namespace backsight
