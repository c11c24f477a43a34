#include "engine/network/assembly/assembly.hpp"

#include "engine/core/statistics.hpp"
#include "engine/network/assembly/audit.hpp"
#include "engine/network/assembly/conclusion.hpp"

namespace backsight {
namespace {

/// Sets aside what holds stations where another placement is better, the worst first. Its neighbours may only
/// look bad because of it, and wait for the next pass.
bool set_beaten_aside(std::vector<Finding> findings, std::set<const Claim*>& set_aside) {
  std::ranges::stable_sort(findings, {}, &Finding::margin);
  std::set<size_t> touched;
  const size_t before = set_aside.size();
  for (const Finding& finding : findings) {
    if (finding.margin > -kAssemblyLimits.toss_up) break;
    if (std::ranges::any_of(finding.backing, [&](const Claim* claim) {
          return touched.contains(claim->source) || touched.contains(claim->target);
        }))
      continue;
    for (const Claim* claim : finding.backing) {
      touched.insert({claim->source, claim->target});
      set_aside.insert(claim);
    }
  }
  return set_aside.size() > before;
}

/// Without the ties that are no better than a rival: nothing is guessed by the toss of a coin.
Layout without_toss_ups(const StationSet& stations, const Layout& layout, std::vector<Finding>& findings) {
  std::set<const Claim*> cut;
  for (const Finding& finding : findings) {
    if (finding.tie != nullptr && finding.margin < kAssemblyLimits.toss_up) cut.insert(finding.tie);
  }
  Layout kept(stations);
  for (size_t root = 0; root < layout.size(); ++root) {
    if (layout.tie_of(root) != nullptr) continue;
    for (const size_t station : layout.branch_of(root)) {
      if (station != root && !cut.contains(layout.tie_of(station)))
        kept.join(*layout.tie_of(station), station);
    }
  }
  std::erase_if(findings, [&](const Finding& finding) { return cut.contains(finding.tie); });
  return kept;
}

}  // namespace

Pose local_pose_of(const StationSet& stations, const Link& link) {
  return to_local(*link.result->target_from_source, stations.scan(link.source), stations.scan(link.target));
}

Assembly Assembler::assemble(const std::vector<Link>& links, const Progress& progress) {
  const std::vector<Claim>& claims = book_.update(links, progress.part(0, 0.5));
  SiteTraits traits(stations_, claims);
  std::vector<bool> overruled;
  const Weigher weigher(stations_, looks_, traits, overruled);
  std::set<const Claim*> set_aside;
  const auto join_anew = [&] {
    overruled.assign(stations_.size(), false);
    Layout layout = join_stations(stations_, claims, set_aside, weigher, overruled, progress);
    traits.learn(layout);
    return layout;
  };
  // The first time only shows what the site is like.
  Layout layout = join_anew();
  std::vector<Finding> findings;
  for (size_t pass = 1; pass < kAssemblyLimits.most_passes; ++pass) {
    layout = join_anew();
    findings = audit_layout(stations_, claims, layout, traits, weigher, progress.part(0.5, 1));
    if (!set_beaten_aside(findings, set_aside)) break;
  }
  layout = without_toss_ups(stations_, layout, findings);
  return conclude_assembly({stations_, claims, layout, traits, weigher, overruled}, std::move(findings),
                           progress);
}

std::vector<size_t> nearest_in_group(const StationSet& stations, const Assembly& assembly, size_t station) {
  const auto position_of = [&](size_t i) { return (assembly.group_from_local[i] * stations.eye(i)).eval(); };
  std::vector<size_t> others = assembly.groups[assembly.group_of[station]];
  std::erase(others, station);
  std::vector<double> nearness;
  nearness.reserve(others.size());
  for (const size_t other : others) nearness.push_back(-(position_of(other) - position_of(station)).norm());
  return pick(others, highest(nearness, kAdjustmentLimits.neighbours_weighed));
}

}  // namespace backsight
