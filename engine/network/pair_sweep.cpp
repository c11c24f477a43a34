#include "engine/network/pair_sweep.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace backsight {

std::vector<size_t> in_sweeping_order(const std::vector<StationPair>& pairs) {
  std::map<size_t, std::vector<size_t>> neighbours;
  for (const auto& [source, target] : pairs) {
    neighbours[source].push_back(target);
    neighbours[target].push_back(source);
  }
  // Breadth first, so that only the front of the search has to stay in memory.
  std::map<size_t, size_t> turns;
  for (const auto& entry : neighbours) {
    if (!turns.try_emplace(entry.first, turns.size()).second) continue;
    std::vector<size_t> queue = {entry.first};
    for (size_t next = 0; next < queue.size(); ++next) {
      for (const size_t other : neighbours.at(queue[next])) {
        if (turns.try_emplace(other, turns.size()).second) queue.push_back(other);
      }
    }
  }
  std::vector<size_t> order(pairs.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](size_t i) { return std::min(turns[pairs[i].first], turns[pairs[i].second]); });
  return order;
}

void sweep_pairs(const std::vector<StationPair>& pairs, std::string_view step, const Progress& progress,
                 const std::function<void(size_t index, const Progress& quiet)>& job) {
  const std::vector<size_t> order = in_sweeping_order(pairs);
  side_by_side(order.size(), step, progress, [&](size_t i, const Progress& quiet) { job(order[i], quiet); });
}

}  // namespace backsight
