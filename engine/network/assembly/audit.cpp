#include "engine/network/assembly/audit.hpp"

#include <fmt/format.h>

#include "engine/core/side_by_side.hpp"

namespace backsight {
namespace {

constexpr size_t kMostChoices = 4;

OpenJoin::Choice choice_of(const Placement& placement, bool is_taken) {
  const Claim& tie = placement.tie();
  return {tie.source, tie.target, tie.target_from_source, placement.weighing, is_taken};
}

std::string link_name(const StationSet& stations, const Claim& claim) {
  return stations[claim.source].name + " → " + stations[claim.target].name;
}

Reason rival_place(const StationSet& stations, const Placement& rival) {
  return {"rival_place", fmt::format("The link {} would put it elsewhere, and is about as likely.",
                                     link_name(stations, rival.tie()))};
}

Reason differing_place(const StationSet& stations, const Placement& placement) {
  return {"differs", fmt::format("The walls fit by the link {}, but about {:.0f} things would have to have "
                                 "moved: it is another place like this one, or another day.",
                                 link_name(stations, placement.tie()), placement.weighing.things)};
}

class Auditor {
 public:
  Auditor(const StationSet& stations, const std::vector<Claim>& claims, const Layout& layout,
          const SiteTraits& traits, const Weigher& weigher)
      : stations_(stations), layout_(layout), traits_(traits), weigher_(weigher) {
    for (const Claim& claim : claims) {
      if (layout.group_of(claim.source) == layout.group_of(claim.target))
        (layout.bears_out(claim) ? agreeing_ : differing_).push_back(&claim);
    }
  }

  /// `tie` is null for one station among its neighbours. Only stations of `among` have a say.
  std::optional<Finding> question(std::vector<size_t> part, const Claim* tie,
                                  const std::vector<size_t>& among) const {
    std::ranges::sort(part);
    std::vector<size_t> rest;
    std::ranges::copy_if(among, std::back_inserter(rest),
                         [&](size_t i) { return !std::ranges::binary_search(part, i); });
    const Sides sides(std::move(part), std::move(rest), layout_.size());
    Placement now{&layout_, &sides, Pose::Identity(), across(agreeing_, sides)};
    if (now.claims.empty()) return std::nullopt;
    std::vector<Placement> rivals =
        placements_from(layout_, sides, across(differing_, sides), kMostAtFirstSight);
    if (tie == nullptr && rivals.empty()) return std::nullopt;
    weigher_.weigh(now);
    if (now.tie().footing == Footing::kMarked) rivals.clear();
    weigher_.weigh_all(rivals,
                       now.total() + kAssemblyLimits.hopelessly_behind - kAssemblyLimits.sure_margin - 1);

    const float margin =
        rivals.empty() ? std::numeric_limits<float>::infinity() : now.total() - rivals.front().total();
    std::optional<Reason> doubt = tie == nullptr ? std::nullopt : doubt_about(now);
    if (margin < kAssemblyLimits.sure_margin) doubt = rival_place(stations_, rivals.front());
    if (!doubt) return std::nullopt;
    Finding finding{{sides.moving, *doubt, {choice_of(now, true)}}, tie, now.claims, margin};
    for (const Placement& rival : std::span(rivals).first(std::min(rivals.size(), kMostChoices - 1))) {
      if (rival.total() > std::min(0.0F, now.total() - kAssemblyLimits.sure_margin))
        finding.join.choices.push_back(choice_of(rival, false));
    }
    // A pose that could slide is no place to move to.
    if (margin < 0 && !rivals.front().is_held()) finding.margin = 0;
    return finding;
  }

 private:
  static std::vector<const Claim*> across(const std::vector<const Claim*>& claims, const Sides& sides) {
    std::vector<const Claim*> found;
    std::ranges::copy_if(claims, std::back_inserter(found),
                         [&](const Claim* claim) { return sides.are_across(claim->source, claim->target); });
    return found;
  }

  /// Whether the place could not just as well be a twin that no link has shown.
  bool is_unique(const Placement& now) const {
    const AssemblyLimits& limits = kAssemblyLimits;
    const Weighing& weighing = now.weighing;
    const std::optional<SiteTraits::Twin>& twin = traits_.twin();
    if (!twin || weighing.priors >= limits.proving_priors) return true;
    if (weighing.same_spot < -limits.sure_margin) return false;
    if (std::ranges::any_of(now.claims, &Claim::is_by_targets)) return true;
    if (twin->moved + weighing.moved >= limits.cleaner_than_twin) return true;
    if (weighing.moved < -limits.sure_margin) return false;
    if (now.contents > limits.proving_contents + limits.more_than_twin * twin->contents) return true;
    // The next station nearly always overlaps the last. That will do for stations without twins, or where the
    // one has been told from its own. An order that stacks stations was only imagined.
    return weighing.order > 0 && !traits_.is_stacked() &&
           std::ranges::any_of(now.claims, [&](const Claim* claim) {
             const std::array twins = {traits_.twin_of(claim->source), traits_.twin_of(claim->target)};
             const bool is_told_apart = weighing.things == 0 && std::max(twins[0], twins[1]) > 2;
             return claim->footing >= Footing::kSound &&
                    traits_.order().gap(claim->source, claim->target) == 1 &&
                    (is_told_apart || (!twins[0] && !twins[1]));
           });
  }

  std::optional<Reason> doubt_about(const Placement& now) const {
    const Weighing& weighing = now.weighing;
    const std::string link = link_name(stations_, now.tie());
    if (now.tie().footing == Footing::kMarked) {
      if (now.excess <= 1) return std::nullopt;
      return Reason{
          "marked_against_evidence",
          "It is tied by a link that you marked as right, but lies in space that other stations saw empty."};
    }
    if (weighing.priors <= -kWeighingLimits.priors_broken / 3)
      return Reason{"prior_overruled", fmt::format("The link {} puts it where its prior does not.", link)};
    if (seem_to_differ(now)) return differing_place(stations_, now);
    // The order of scanning may choose between links, and cannot make a thin one sound.
    const bool has_sound_link =
        weighing.surface > kWeighingLimits.green_fit - kAssemblyLimits.toss_up ||
        std::ranges::any_of(now.claims, [](const Claim* claim) { return claim->footing >= Footing::kSound; });
    if (now.total() - (has_sound_link ? 0 : std::max(0.0F, weighing.order)) < kAssemblyLimits.sure)
      return Reason{
          "weak_link",
          fmt::format("It depends on the link {}, which is doubtful and has nothing to confirm it.", link)};
    if (is_unique(now)) return std::nullopt;
    return Reason{"site_repeats",
                  fmt::format("The site repeats, and nothing shows that the link {} joins neighbours and not "
                              "two places that look alike. Rough positions (priors) would settle it.",
                              link)};
  }

  const StationSet& stations_;
  const Layout& layout_;
  const SiteTraits& traits_;
  const Weigher& weigher_;
  /// The claims within groups, best first.
  std::vector<const Claim*> agreeing_;
  std::vector<const Claim*> differing_;
};

/// A tie may have passed for sure on the word of stations whose own place is not. It is questioned again
/// among those that sure ties hold, until no more fall.
void question_within_parts(const Auditor& auditor, const Layout& layout, std::vector<Finding>& findings,
                           const Progress& progress) {
  std::map<size_t, size_t> sizes_questioned;
  for (size_t before = 0; std::exchange(before, findings.size()) < findings.size();) {
    const std::vector<size_t> part_of = parts_between(layout, findings);
    std::map<size_t, std::vector<size_t>> parts;
    for (size_t i = 0; i < layout.size(); ++i) parts[part_of[i]].push_back(i);
    for (size_t i = 0; i < layout.size(); ++i) {
      const std::vector<size_t>& part = parts[part_of[i]];
      if (layout.tie_of(i) == nullptr || part_of[i] != part_of[layout.parent_of(i)] ||
          part.size() == layout.members(layout.group_of(i)).size() ||
          std::exchange(sizes_questioned[i], part.size()) == part.size())
        continue;
      progress.throw_if_cancelled();
      const std::vector<size_t> branch = layout.branch_of(i);
      std::vector<size_t> side = branch;
      std::erase_if(side, [&](size_t other) { return part_of[other] != part_of[i]; });
      std::optional<Finding> finding = auditor.question(side, layout.tie_of(i), part);
      if (!finding) continue;
      finding->join.stations = branch;
      std::ranges::sort(finding->join.stations);
      // Against the whole it has no better rival, so it stays where it is.
      finding->margin = std::max(finding->margin, kAssemblyLimits.toss_up);
      findings.push_back(std::move(*finding));
    }
  }
}

Reason why_not_taken(const StationSet& stations, const std::vector<Placement>& placements) {
  const Placement& best = placements.front();
  const std::string link = link_name(stations, best.tie());
  if (best.weighing.priors < 0)
    return {"against_priors",
            fmt::format("The link {} fits, but not where the priors have these stations.", link)};
  if (best.weighing.moved < -kAssemblyLimits.differing) return differing_place(stations, best);
  if (placements.size() > 1 && best.total() > kAssemblyLimits.sure &&
      best.total() - placements[1].total() < kAssemblyLimits.sure_margin)
    return {"rival_place", "It fits in several places about equally well."};
  return {"weak_link", fmt::format("The link {} is the best there is, and too weak to tie it.", link)};
}

}  // namespace

std::vector<size_t> parts_between(const Layout& layout, const std::vector<Finding>& findings) {
  std::set<const Claim*> unsure;
  for (const Finding& finding : findings) unsure.insert(finding.tie);
  std::vector<size_t> part_of(layout.size());
  for (size_t root = 0; root < layout.size(); ++root) {
    if (layout.tie_of(root) != nullptr) continue;
    // The roots of one group are its locked stations.
    part_of[root] = layout.is_locked(layout.group_of(root)) ? layout.group_of(root) : root;
    for (const size_t i : layout.branch_of(root)) {
      if (i != root) part_of[i] = unsure.contains(layout.tie_of(i)) ? i : part_of[layout.parent_of(i)];
    }
  }
  return part_of;
}

std::vector<Finding> audit_layout(const StationSet& stations, const std::vector<Claim>& claims,
                                  const Layout& layout, const SiteTraits& traits, const Weigher& weigher,
                                  const Progress& progress) {
  const Auditor auditor(stations, claims, layout, traits, weigher);
  std::vector<std::array<std::optional<Finding>, 2>> by_station(stations.size());
  side_by_side(stations.size(), "Questioning the place of station", progress,
               [&](size_t i, const Progress& /*quiet*/) {
                 if (stations[i].locked) return;
                 const size_t group = layout.group_of(i);
                 const std::vector<size_t> branch = layout.branch_of(i);
                 if (layout.tie_of(i) != nullptr)
                   by_station[i][0] = auditor.question(branch, layout.tie_of(i), layout.members(group));
                 if (branch.size() > 1 && layout.members(group).size() > 2)
                   by_station[i][1] = auditor.question({i}, nullptr, layout.members(group));
               });
  std::vector<Finding> findings;
  for (auto& both : by_station) {
    for (std::optional<Finding>& finding : both) {
      if (finding) findings.push_back(std::move(*finding));
    }
  }
  if (traits.twin()) question_within_parts(auditor, layout, findings, progress);
  return findings;
}

std::vector<Finding> offers_between_groups(const StationSet& stations, const std::vector<Claim>& claims,
                                           const Layout& layout, size_t main_group, const Weigher& weigher,
                                           const Progress& progress) {
  std::map<size_t, std::map<size_t, std::vector<const Claim*>>> by_groups;
  const auto rank_of = [&](size_t group) {
    return std::tuple(group == main_group, layout.members(group).size(), ~group);
  };
  for (const Claim& claim : claims) {
    const auto [lesser, greater] =
        std::ranges::minmax({layout.group_of(claim.source), layout.group_of(claim.target)}, {}, rank_of);
    if (lesser != greater) by_groups[lesser][greater].push_back(&claim);
  }
  std::vector<Finding> findings;
  for (const auto& [group, others] : by_groups) {
    progress.throw_if_cancelled();
    std::list<Sides> all_sides;
    std::vector<Placement> placements;
    for (const auto& [other, across] : others) {
      const Sides& sides =
          all_sides.emplace_back(layout.members(group), layout.members(other), layout.size());
      std::ranges::copy(placements_from(layout, sides, across, kMostAtFirstSight),
                        std::back_inserter(placements));
    }
    // Twins that look good at first sight must not crowd out a weak link that is true.
    weigher.weigh_all(placements, -std::numeric_limits<float>::infinity(), kMostAtFirstSight);
    std::erase_if(placements, [](const Placement& each) {
      return each.weighing.surface + each.weighing.empty_space < 1;
    });
    if (placements.empty()) continue;
    Finding& finding =
        findings.emplace_back(Finding{{layout.members(group), why_not_taken(stations, placements), {}}});
    for (const Placement& each : std::span(placements).first(std::min(placements.size(), kMostChoices)))
      finding.join.choices.push_back(choice_of(each, false));
  }
  return findings;
}

}  // namespace backsight
