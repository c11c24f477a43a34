#include "engine/network/assembly/assembly.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/core/units.hpp"
#include "engine/network/assembly/claims.hpp"
#include "engine/network/limits.hpp"

namespace backsight {
namespace {

class Assembler {
 public:
  Assembler(const StationSet& stations, const std::vector<Claim>& claims,
            const std::set<const Claim*>& banned, const Progress& progress)
      : stations_(stations),
        progress_(progress),
        members_(stations.size()),
        group_of_(stations.size()),
        poses_(stations.size(), Pose::Identity()) {
    std::optional<size_t> locked_group;
    for (size_t i = 0; i < stations.size(); ++i) {
      if (stations[i].locked) {
        locked_group = locked_group.value_or(i);
        poses_[i] = *stations[i].locked * stations.scan(i).file_from_local();
      }
      group_of_[i] = stations[i].locked ? *locked_group : i;
      members_[group_of_[i]].push_back(i);
    }
    locked_group_ = locked_group;
    for (const Claim& claim : claims) {
      if (!banned.contains(&claim)) claims_.push_back(&claim);
    }
    join_all();
  }

  void tie_weakly() {
    const size_t sound_ties = ties_.size();
    ties_weakly_ = true;
    weighed_.clear();
    join_all();
    for (const Claim* tie : std::span(ties_).subspan(sound_ties)) {
      if (!weak_ties_.contains(tie)) continue;
      doubt_lesser_side(
          sides_of(*tie, tie->source),
          {"weak_link",
           fmt::format("It hangs on the link {} → {}, which is doubtful and has nothing to confirm it.",
                       stations_[tie->source].name, stations_[tie->target].name)});
    }
  }

  /// Looks at green links that the groups do not bear out: might one be right, and a tie wrong? Returns a tie
  /// that is clearly the worse, or else notes the doubts.
  const Claim* question_ties() {
    for (const Claim* claim : claims_) {
      if (!claim->is_green || group_of_[claim->source] != group_of_[claim->target]) continue;
      std::vector<const Claim*> path = ties_between(claim->target, claim->source);
      if (agrees_with(*claim, poses_[claim->target].inverse() * poses_[claim->source], path.size())) continue;
      std::erase_if(path, [](const Claim* tie) { return tie->is_marked; });
      std::sort(path.begin(), path.end(), [](const Claim* a, const Claim* b) { return a > b; });
      path.resize(std::min(path.size(), kAssemblyLimits.most_questioned));
      for (const Claim* tie : path) {
        if (is_beaten(*tie, *claim)) return tie;
      }
    }
    return nullptr;
  }

  Assembly finish() const {
    Assembly assembly{{}, std::vector<size_t>(stations_.size()), poses_, {}, doubts_};
    for (std::vector<size_t> members : members_) {
      std::sort(members.begin(), members.end());
      if (!members.empty()) assembly.groups.push_back(members);
    }
    const auto order_of = [&](const std::vector<size_t>& members) {
      return std::tuple(group_of_[members[0]] != locked_group_, -std::ssize(members), members[0]);
    };
    std::sort(assembly.groups.begin(), assembly.groups.end(),
              [&](const auto& a, const auto& b) { return order_of(a) < order_of(b); });
    for (size_t group = 0; group < assembly.groups.size(); ++group) {
      for (const size_t member : assembly.groups[group]) assembly.group_of[member] = group;
    }
    for (const Claim* tie : ties_) assembly.ties.push_back({tie->link, tie->source, tie->target});
    return assembly;
  }

 private:
  /// One way for a group to lie in another's frame, and the claims that say so.
  struct Placement {
    Pose fixed_from_moving;
    std::vector<const Claim*> claims;
    GroupEvidence evidence{};
  };

  using Sides = std::array<std::vector<size_t>, 2>;

  void join_all() {
    // A pair of groups that is undecided may be decided once either has grown.
    for (size_t before = ties_.size() + 1; before != ties_.size();) {
      before = ties_.size();
      for (const Claim* claim : claims_) try_to_join(group_of_[claim->source], group_of_[claim->target]);
    }
  }

  std::vector<PlacedStation> placed(const std::vector<size_t>& members,
                                    const Pose& frame_from_group = Pose::Identity()) const {
    std::vector<PlacedStation> all;
    all.reserve(members.size());
    for (const size_t member : members) all.push_back({member, frame_from_group * poses_[member]});
    return all;
  }

  /// The motion of the source's group that makes a claim true.
  Pose motion_for(const Claim& claim) const {
    return poses_[claim.target] * claim.target_from_source * poses_[claim.source].inverse();
  }

  std::vector<Placement> placements_of(size_t moving, size_t fixed) const {
    std::vector<Placement> placements;
    for (const Claim* claim : claims_) {
      if (std::minmax(group_of_[claim->source], group_of_[claim->target]) != std::minmax(moving, fixed))
        continue;
      const bool moves_source = group_of_[claim->source] == moving;
      const auto same = std::find_if(placements.begin(), placements.end(), [&](const Placement& each) {
        const Pose motion = moves_source ? each.fixed_from_moving : each.fixed_from_moving.inverse();
        return agrees_with(*claim, poses_[claim->target].inverse() * motion * poses_[claim->source], 1);
      });
      if (same != placements.end()) {
        same->claims.push_back(claim);
      } else if (placements.size() < kAssemblyLimits.most_placements) {
        placements.push_back({moves_source ? motion_for(*claim) : motion_for(*claim).inverse(), {claim}});
      }
    }
    return placements;
  }

  static bool is_backed(const Placement& placement, bool Claim::* quality) {
    return std::any_of(placement.claims.begin(), placement.claims.end(), std::mem_fn(quality));
  }

  /// The twins in a symmetric site agree with each other too, so links that are contradicted count only if
  /// `is_lenient`.
  static bool has_agreeing_links(const Placement& placement, bool is_lenient) {
    std::set<size_t> firm_links;
    for (const Claim* claim : placement.claims) {
      if (claim->is_firm && (is_lenient || !claim->is_contradicted)) firm_links.insert(claim->link);
    }
    return firm_links.size() >= 2 && placement.evidence.agreeing > kAssemblyLimits.enough_shared;
  }

  static bool is_vouched_for(const Placement& placement) {
    const auto vouches = [](const Claim* claim) {
      return claim->is_marked || ((claim->is_green || claim->is_only_contested) && !claim->is_contradicted);
    };
    return std::any_of(placement.claims.begin(), placement.claims.end(), vouches) ||
           has_agreeing_links(placement, false);
  }

  /// Null if there is none, or another fits about as well.
  static const Placement* clear_best(std::vector<Placement>& placements) {
    std::erase_if(placements, [all = placements](const Placement& each) {
      return std::any_of(all.begin(), all.end(), [&](const Placement& other) {
        return is_vouched_for(other) && (is_backed(other, &Claim::is_green) || !is_vouched_for(each)) &&
               other.evidence.is_far_cleaner_than(each.evidence);
      });
    });
    std::stable_sort(placements.begin(), placements.end(), [](const Placement& a, const Placement& b) {
      return a.evidence.score() > b.evidence.score();
    });
    if (placements.empty()) return nullptr;
    const GroupEvidence& best = placements.front().evidence;
    const bool is_contested =
        std::any_of(placements.begin() + 1, placements.end(), [&](const Placement& other) {
          return other.evidence.score() > kAssemblyLimits.rival * best.score() ||
                 (is_vouched_for(other) && other.evidence.is_far_cleaner_than(best));
        });
    return is_contested ? nullptr : placements.data();
  }

  /// Whether the priors, which the search knew only as one distance, bear the placement out as a whole.
  bool fits_priors(const Placement& placement, size_t moving, size_t fixed) const {
    size_t distances = 0;
    for (const PlacedStation& one : placed(members_[moving], placement.fixed_from_moving)) {
      for (const size_t other : members_[fixed]) {
        const std::array priors = {stations_.expected_position(one.index),
                                   stations_.expected_position(other)};
        if (!priors[0] || !priors[1]) continue;
        const double expected = (*priors[0] - *priors[1]).norm();
        const double found =
            (one.frame_from_local * stations_.eye(one.index) - poses_[other] * stations_.eye(other)).norm();
        if (std::abs(found - expected) > stations_.prior_radius_at(expected)) return false;
        distances +=
            stations_.expected_world_from_scan(one.index) && stations_.expected_world_from_scan(other) ? 3
                                                                                                       : 1;
      }
    }
    return distances >= 3;
  }

  void try_to_join(size_t moving, size_t fixed) {
    if (moving == fixed) return;
    if (moving == locked_group_ ||
        (fixed != locked_group_ && members_[moving].size() > members_[fixed].size()))
      std::swap(moving, fixed);
    if (!weighed_
             .insert(std::minmax(
                 {std::pair(moving, members_[moving].size()), std::pair(fixed, members_[fixed].size())}))
             .second)
      return;
    progress_.throw_if_cancelled();
    std::vector<Placement> placements = placements_of(moving, fixed);
    const bool is_marked = placements.front().claims.front()->is_marked;
    if (is_marked) placements.resize(1);
    for (Placement& each : placements)
      each.evidence =
          weigh_groups(stations_, placed(members_[moving], each.fixed_from_moving), placed(members_[fixed]));
    if (is_marked && placements.front().evidence.is_contradicted()) {
      for (const size_t member : members_[moving])
        doubts_[member].push_back({"marked_against_evidence",
                                   "It is tied by a link that you marked as right, but lies in space that "
                                   "other stations saw empty."});
    }
    if (!is_marked)
      std::erase_if(placements, [](const Placement& each) { return each.evidence.is_contradicted(); });
    const Placement* const best = clear_best(placements);
    if (best == nullptr) return;
    // Priors say nothing of a lone station's heading, but they do of a group's.
    const bool is_likely = is_backed(*best, &Claim::is_green) || is_backed(*best, &Claim::is_redundant) ||
                           has_agreeing_links(*best, true);
    const bool is_clean = members_[moving].size() > 1 && is_backed(*best, &Claim::is_clean);
    const bool is_sound =
        is_vouched_for(*best) || ((is_likely || is_clean) && fits_priors(*best, moving, fixed));
    if (!is_sound && !(is_likely && ties_weakly_)) return;

    for (const size_t member : std::exchange(members_[moving], {})) {
      poses_[member] = best->fixed_from_moving * poses_[member];
      group_of_[member] = fixed;
      members_[fixed].push_back(member);
    }
    ties_.push_back(best->claims.front());
    if (!is_sound) weak_ties_.insert(ties_.back());
  }

  /// For each station that can be reached without `cut`, the tie by which it was. Locked stations reach each
  /// other.
  std::map<size_t, std::pair<size_t, const Claim*>> walk_from(size_t start, const Claim* cut) const {
    std::map<size_t, std::pair<size_t, const Claim*>> reached = {{start, {start, nullptr}}};
    std::vector<size_t> queue = {start};
    for (size_t next = 0; next < queue.size(); ++next) {
      const size_t here = queue[next];
      const auto step = [&](size_t there, const Claim* tie) {
        if (reached.emplace(there, std::pair(here, tie)).second) queue.push_back(there);
      };
      for (const Claim* tie : ties_) {
        if (tie != cut && (tie->source == here || tie->target == here))
          step(tie->source + tie->target - here, tie);
      }
      for (size_t other = 0; stations_[here].locked && other < stations_.size(); ++other) {
        if (stations_[other].locked) step(other, nullptr);
      }
    }
    return reached;
  }

  std::vector<const Claim*> ties_between(size_t from, size_t to) const {
    const auto reached = walk_from(from, nullptr);
    std::vector<const Claim*> path;
    for (size_t here = to; here != from; here = reached.at(here).first) {
      if (reached.at(here).second != nullptr) path.push_back(reached.at(here).second);
    }
    return path;
  }

  /// The group as it would fall apart without `tie`; first the part with `station`.
  Sides sides_of(const Claim& tie, size_t station) const {
    const auto reached = walk_from(station, &tie);
    Sides sides;
    for (const size_t member : members_[group_of_[station]])
      sides[reached.contains(member) ? 0 : 1].push_back(member);
    return sides;
  }

  void doubt_lesser_side(const Sides& sides, const Reason& reason) {
    const auto weight_of = [&](const std::vector<size_t>& side) {
      return std::pair(
          std::any_of(side.begin(), side.end(), [&](size_t i) { return stations_[i].locked.has_value(); }),
          side.size());
    };
    for (const size_t member : sides[weight_of(sides[0]) <= weight_of(sides[1]) ? 0 : 1]) {
      if (doubts_[member].empty()) doubts_[member].push_back(reason);
    }
  }

  bool is_beaten(const Claim& tie, const Claim& challenger) {
    progress_.throw_if_cancelled();
    const Sides sides = sides_of(tie, challenger.source);
    const GroupEvidence instead =
        weigh_groups(stations_, placed(sides[0], motion_for(challenger)), placed(sides[1]));
    if (instead.is_contradicted()) return false;
    const GroupEvidence now = weigh_groups(stations_, placed(sides[0]), placed(sides[1]));
    const float strength = instead.score() / std::max(1e-12F, now.score());
    const bool is_cleaner = instead.is_far_cleaner_than(now);
    if (is_cleaner && !challenger.is_contradicted) return true;
    if (now.is_far_cleaner_than(instead)) return false;
    if (strength > 1 / kAssemblyLimits.rival) return true;
    if (strength < kAssemblyLimits.rival && !is_cleaner) return false;
    doubt_lesser_side(
        sides,
        {"rival_place", fmt::format("The link {} → {} would put it elsewhere, and fits about as well.",
                                    stations_[challenger.source].name, stations_[challenger.target].name)});
    return false;
  }

  const StationSet& stations_;
  const Progress& progress_;
  /// Best first, as they lie in memory.
  std::vector<const Claim*> claims_;
  /// A group is known by the station that it began with.
  std::vector<std::vector<size_t>> members_;
  std::vector<size_t> group_of_;
  std::optional<size_t> locked_group_;
  std::vector<Pose> poses_;
  std::vector<const Claim*> ties_;
  bool ties_weakly_ = false;
  std::set<const Claim*> weak_ties_;
  std::vector<std::vector<Reason>> doubts_{stations_.size()};
  /// Pairs of groups, each with its size at the time.
  std::set<std::pair<std::pair<size_t, size_t>, std::pair<size_t, size_t>>> weighed_;
};

}  // namespace

Pose local_pose_of(const StationSet& stations, const Link& link) {
  return to_local(*link.result->target_from_source, stations.scan(link.source), stations.scan(link.target));
}

Assembly assemble(const StationSet& stations, const std::vector<Link>& links, bool at_last_resort,
                  const Progress& progress) {
  const std::vector<Claim> claims = gather_claims(stations, links, progress);
  std::set<const Claim*> banned;
  while (true) {
    Assembler assembler(stations, claims, banned, progress);
    const Claim* const beaten = assembler.question_ties();
    if (beaten == nullptr && at_last_resort) assembler.tie_weakly();
    if (beaten == nullptr) return assembler.finish();
    banned.insert(beaten);
  }
}

}  // namespace backsight
