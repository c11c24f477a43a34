#include "engine/network/placed_job.hpp"

#include <fmt/format.h>

#include <numeric>

#include "engine/core/units.hpp"

namespace backsight {

Assembly as_given(const StationSet& stations) {
  Assembly assembly;
  assembly.group_of.resize(stations.size());
  std::vector<size_t>& members = assembly.groups.emplace_back(stations.size());
  std::iota(members.begin(), members.end(), 0);
  for (const size_t i : members)
    assembly.group_from_local.push_back(*stations.expected_world_from_scan(i) *
                                        stations.scan(i).file_from_local());
  return assembly;
}

std::vector<size_t> check_as_given(const StationSet& stations, Assembly& assembly) {
  assembly.group_from_local = as_given(stations).group_from_local;
  const double tolerance = stations.options().tolerance / stations.metres_per_unit();
  const auto miss_of = [&](const Assembly::Bond& bond) {
    return separation(bond.target_from_source, assembly.target_from_source(bond.source, bond.target),
                      stations.spread(bond.source));
  };
  // Stations that agree with each other form a block, and the largest block of a group is taken for right.
  std::vector<size_t> block_of(stations.size());
  std::iota(block_of.begin(), block_of.end(), 0);
  std::vector<size_t> kept;
  for (const Assembly::Bond& bond : assembly.bonds) {
    if (miss_of(bond) > tolerance) continue;
    kept.push_back(bond.link);
    const std::array blocks = {block_of[bond.source], block_of[bond.target]};
    std::ranges::replace(block_of, blocks[0], blocks[1]);
  }
  std::vector<size_t> firm_blocks;
  firm_blocks.reserve(assembly.groups.size());
  for (const std::vector<size_t>& members : assembly.groups)
    firm_blocks.push_back(block_of[*std::ranges::max_element(
        members, {}, [&](size_t i) { return std::ranges::count(block_of, block_of[i]); })]);

  std::vector<Assembly::Bond> worst_first = assembly.bonds;
  std::ranges::stable_sort(worst_first, std::greater(), miss_of);
  std::vector<bool> is_blamed(stations.size());
  for (const Assembly::Bond& bond : worst_first) {
    if (miss_of(bond) <= tolerance) break;
    const Reason reason{
        "misplaced",
        fmt::format(
            "The link {} → {} has a residual of {} at the given poses, which is beyond the tolerance.",
            stations[bond.source].name, stations[bond.target].name,
            length_text(miss_of(bond), stations.metres_per_unit()))};
    const bool is_within_block = block_of[bond.source] == block_of[bond.target];
    for (const size_t end : {bond.source, bond.target}) {
      const bool is_firm = block_of[end] == firm_blocks[assembly.group_of[end]] &&
                           std::ranges::count(block_of, block_of[end]) > 1;
      for (const size_t i : assembly.groups[assembly.group_of[end]]) {
        if (is_blamed[i] || !(is_firm ? is_within_block && i == end : block_of[i] == block_of[end])) continue;
        is_blamed[i] = true;
        assembly.doubts[i].insert(assembly.doubts[i].begin(), reason);
      }
    }
  }
  return kept;
}

std::optional<std::string> farthest_move(const StationSet& stations, const NetworkOutcome& outcome) {
  std::pair<double, size_t> farthest;
  for (size_t i = 0; i < stations.size(); ++i) {
    if (const std::optional<Eigen::Vector3d> given = stations.expected_position(i))
      farthest = std::max(farthest, {(outcome.stations[i].position - *given).norm(), i});
  }
  if (outcome.groups.front().is_on_control ||
      farthest.first * stations.metres_per_unit() <= stations.options().tolerance)
    return std::nullopt;
  return fmt::format("The stations have moved from the poses that they came with: {} the most, by {}.",
                     stations[farthest.second].name, length_text(farthest.first, stations.metres_per_unit()));
}

}  // namespace backsight
