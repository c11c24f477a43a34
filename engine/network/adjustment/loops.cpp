#include "engine/network/adjustment/loops.hpp"

#include <set>

namespace backsight {
namespace {

constexpr size_t kBetweenLocked = ~size_t{0};

struct Leg {
  size_t from;
  size_t to;
  size_t link;
};

/// Empty if there is no way but by `avoided`.
std::vector<Leg> shortest_way(const std::vector<std::vector<Leg>>& legs_from, size_t from, size_t to,
                              size_t avoided) {
  std::map<size_t, Leg> reached_by = {{from, {}}};
  std::vector<size_t> queue = {from};
  for (size_t next = 0; next < queue.size() && !reached_by.contains(to); ++next) {
    for (const Leg& leg : legs_from[queue[next]]) {
      if (leg.link != avoided && reached_by.emplace(leg.to, leg).second) queue.push_back(leg.to);
    }
  }
  std::vector<Leg> way;
  for (size_t here = to; reached_by.contains(to) && here != from; here = way.front().from)
    way.insert(way.begin(), reached_by.at(here));
  return way;
}

Loop loop_along(const StationSet& stations, const std::vector<Link>& links, const Assembly& assembly,
                const std::vector<Leg>& legs) {
  Loop loop;
  Pose here_from_first = Pose::Identity();
  for (const Leg& leg : legs) {
    Pose step = assembly.target_from_source(leg.from, leg.to);
    loop.stations.push_back(leg.from);
    loop.length += (step * stations.eye(leg.from) - stations.eye(leg.to)).norm();
    if (leg.link != kBetweenLocked) {
      const Pose measured = local_pose_of(stations, links[leg.link]);
      step = links[leg.link].source == leg.from ? measured : measured.inverse();
    }
    here_from_first = step * here_from_first;
  }
  loop.misclosure = pose_error(here_from_first, Pose::Identity(), stations.eye(legs.front().from));
  return loop;
}

}  // namespace

void close_loops(const StationSet& stations, const std::vector<Link>& links, const Assembly& assembly,
                 NetworkOutcome& outcome) {
  std::vector<std::vector<Leg>> legs_from(stations.size());
  const auto add = [&](size_t first, size_t second, size_t link) {
    legs_from[first].push_back({first, second, link});
    legs_from[second].push_back({second, first, link});
  };
  for (size_t i = 0; i < links.size(); ++i) {
    if (outcome.links[i].is_used() && !links[i].result->judgement.is_loose)
      add(links[i].source, links[i].target, i);
  }
  for (size_t i = 0; i < stations.size(); ++i) {
    for (size_t j = 0; stations[i].locked && j < i; ++j) {
      if (stations[j].locked) add(i, j, kBetweenLocked);
    }
  }
  std::set<std::set<size_t>> known;
  for (size_t i = 0; i < links.size(); ++i) {
    if (!outcome.links[i].is_used()) continue;
    std::vector<Leg> legs = shortest_way(legs_from, links[i].target, links[i].source, i);
    if (legs.empty()) continue;
    outcome.links[i].state = LinkState::kChecked;
    legs.push_back({links[i].source, links[i].target, i});
    Loop loop = loop_along(stations, links, assembly, legs);
    if (!links[i].result->judgement.is_loose &&
        known.emplace(loop.stations.begin(), loop.stations.end()).second)
      outcome.loops.push_back(std::move(loop));
  }
  std::stable_sort(outcome.loops.begin(), outcome.loops.end(), [](const Loop& a, const Loop& b) {
    return a.misclosure.distance > b.misclosure.distance;
  });
}

}  // namespace backsight
