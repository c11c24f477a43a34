#include "engine/network/assembly/conclusion.hpp"

#include <fmt/format.h>

#include "engine/core/units.hpp"

namespace backsight {
namespace {

void sort_into_groups(const StationSet& stations, const Layout& layout, Assembly& assembly) {
  for (size_t i = 0; i < layout.size(); ++i) {
    assembly.group_from_local.push_back(layout.pose(i));
    if (!layout.members(i).empty()) std::ranges::sort(assembly.groups.emplace_back(layout.members(i)));
  }
  std::ranges::sort(assembly.groups, {}, [&](const std::vector<size_t>& members) {
    return std::tuple(!layout.is_locked(layout.group_of(members[0])), -std::ssize(members), members[0]);
  });
  // The main group is what is exported under the job's name, so it must stay the one in the job's frame.
  const auto main = std::ranges::max_element(assembly.groups, {}, [&](const std::vector<size_t>& members) {
    return std::pair(layout.is_locked(layout.group_of(members[0])),
                     std::ranges::count_if(members, [&](size_t i) {
                       return stations[i].saved && stations[i].saved->group == 0;
                     }));
  });
  std::rotate(assembly.groups.begin(), main, main + 1);
  assembly.group_of.resize(layout.size());
  for (size_t group = 0; group < assembly.groups.size(); ++group) {
    for (const size_t member : assembly.groups[group]) assembly.group_of[member] = group;
  }
}

/// Returns for each group its firm part: the one with the locked stations, or the largest.
std::vector<size_t> sort_into_parts(const LastPass& pass, const std::vector<Finding>& findings,
                                    Assembly& assembly) {
  const Layout& layout = pass.layout;
  assembly.part_of = parts_between(layout, findings);
  std::vector<size_t> sizes(layout.size());
  for (size_t i = 0; i < layout.size(); ++i)
    sizes[assembly.part_of[i]] += pass.stations[i].locked ? layout.size() : 1;
  std::vector<size_t> firm_parts;
  firm_parts.reserve(assembly.groups.size());
  for (const std::vector<size_t>& members : assembly.groups)
    firm_parts.push_back(assembly.part_of[*std::ranges::max_element(
        members, {}, [&](size_t i) { return sizes[assembly.part_of[i]]; })]);
  return firm_parts;
}

/// Makes each finding about the side that is away from the firm part, and gives its stations the doubt
/// nearest to them.
void hand_out_doubts(const LastPass& pass, const std::vector<size_t>& firm_parts,
                     std::vector<Finding>& findings, Assembly& assembly) {
  assembly.doubts.resize(pass.layout.size());
  for (Finding& finding : findings) {
    std::vector<size_t>& stations = finding.join.stations;
    if (finding.tie == nullptr) continue;
    const size_t group = assembly.group_of[finding.tie->source];
    std::erase_if(stations, [&](size_t i) { return assembly.group_of[i] != group; });
    if (!std::ranges::binary_search(stations, firm_parts[group])) continue;
    std::vector<size_t> others;
    std::ranges::set_difference(assembly.groups[group], stations, std::back_inserter(others));
    stations = others;
  }
  std::ranges::stable_sort(findings, {}, [](const Finding& finding) {
    return std::pair(finding.join.stations.size(), finding.tie == nullptr);
  });
  for (const Finding& finding : findings) {
    for (const size_t station : finding.join.stations) {
      if (assembly.doubts[station].empty()) assembly.doubts[station].push_back(finding.join.reason);
    }
  }
  // A firm part of one station is tied to nothing for sure.
  for (const Finding& finding : findings) {
    if (finding.tie == nullptr) continue;
    for (const size_t end : {finding.tie->source, finding.tie->target}) {
      if (assembly.doubts[end].empty() && !pass.stations[end].locked &&
          std::ranges::count(assembly.part_of, assembly.part_of[end]) == 1)
        assembly.doubts[end].push_back(finding.join.reason);
    }
  }
}

void name_overruled_priors(const LastPass& pass, Assembly& assembly) {
  constexpr size_t kMostNamed = 8;
  std::vector<std::string> names;
  for (size_t i = 0; i < pass.overruled.size(); ++i) {
    if (!pass.overruled[i] || assembly.groups[assembly.group_of[i]].size() == 1) continue;
    assembly.doubts[i].insert(
        assembly.doubts[i].begin(),
        {"prior_overruled", "Its links put it where its prior does not. Correct or clear the prior."});
    names.push_back(pass.stations[i].name);
  }
  if (!names.empty() && pass.traits.priors().is_usable())
    assembly.notes.push_back(
        fmt::format("The prior of {}{} seems to be wrong, and the links were followed instead.",
                    fmt::join(std::span(names).first(std::min(names.size(), kMostNamed)), ", "),
                    names.size() > kMostNamed ? ", …" : ""));
}

void describe_site(const LastPass& pass, Assembly& assembly) {
  const StationSet& stations = pass.stations;
  const PriorModel& priors = pass.traits.priors();
  assembly.has_usable_priors = priors.is_usable();
  assembly.repeats = pass.traits.twin().has_value();
  if (pass.traits.long_step()) assembly.order = pass.traits.order();
  if (priors.kind() == PriorModel::Kind::kUnfit)
    assembly.notes.emplace_back(
        "Hardly a link agrees with the priors. Check their unit and which station each row names, or allow "
        "them a larger radius.");
  if (priors.kind() == PriorModel::Kind::kNone && stations.has_file_priors() && stations.scan(0).scanner)
    assembly.notes.emplace_back(
        "The poses in the files do not agree with the scans, so the stations were placed anew.");
  const bool matters =
      std::ranges::any_of(assembly.doubts, [](const auto& doubts) { return !doubts.empty(); });
  if (const std::optional<SiteTraits::Twin>& twin = pass.traits.twin(); twin && matters)
    assembly.notes.push_back(
        fmt::format("The site repeats: {} and {} also fit where they do not seem to belong.",
                    stations[twin->source].name, stations[twin->target].name));
}

void find_open_loops(const LastPass& pass, Assembly& assembly) {
  const Layout& layout = pass.layout;
  for (size_t i = 0; i < layout.size(); ++i) {
    std::optional<std::pair<double, size_t>> nearest;
    for (const size_t other : layout.members(layout.group_of(i))) {
      const double apart = (layout.position(i) - layout.position(other)).norm();
      if (apart > pass.stations.reach(i) || (nearest && apart > nearest->first)) continue;
      if (layout.drift(other, i) > std::max(2.0 * pass.stations.natural_voxel(i), apart / 4))
        nearest = {apart, other};
    }
    if (nearest) assembly.open_loops.emplace_back(i, nearest->second);
  }
}

}  // namespace

Assembly conclude_assembly(const LastPass& pass, std::vector<Finding> findings, const Progress& progress) {
  const Layout& layout = pass.layout;
  Assembly assembly;
  assembly.overruled = pass.overruled;
  sort_into_groups(pass.stations, layout, assembly);
  hand_out_doubts(pass, sort_into_parts(pass, findings, assembly), findings, assembly);
  name_overruled_priors(pass, assembly);
  describe_site(pass, assembly);
  find_open_loops(pass, assembly);
  for (const Claim& claim : pass.claims) {
    const bool is_tie = layout.tie_of(claim.source) == &claim || layout.tie_of(claim.target) == &claim;
    if (is_tie || (claim.footing >= Footing::kSound && layout.bears_out(claim)))
      assembly.bonds.push_back({claim.link, claim.source, claim.target, claim.target_from_source, is_tie});
  }

  // Groups that are not placed at all come first, then what the most stations hang on.
  std::vector<Finding> apart = offers_between_groups(
      pass.stations, pass.claims, layout, layout.group_of(assembly.groups[0][0]), pass.weigher, progress);
  for (std::vector<Finding>* some : {&apart, &findings}) {
    std::ranges::stable_sort(*some, {}, [](const Finding& finding) {
      return std::pair(-std::ssize(finding.join.stations), finding.margin);
    });
    for (Finding& finding : *some) {
      OpenJoin& join = finding.join;
      if (join.stations.empty() ||
          (!assembly.joins.empty() && assembly.joins.back().stations == join.stations))
        continue;
      std::ranges::sort(join.stations);
      for (OpenJoin::Choice& choice : join.choices)
        choice.target_from_source = to_files(choice.target_from_source, pass.stations.scan(choice.source),
                                             pass.stations.scan(choice.target));
      assembly.joins.push_back(std::move(join));
    }
  }
  return assembly;
}

}  // namespace backsight
