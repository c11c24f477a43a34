#include "engine/network/adjustment/target_ties.hpp"

#include <fmt/format.h>

#include "engine/core/units.hpp"
#include "engine/pipeline/target_pose.hpp"
#include "engine/targets/layouts.hpp"
#include "engine/targets/limits.hpp"

namespace backsight {
namespace {

/// A station, and one of its targets.
using Sighting = std::pair<size_t, size_t>;

class TargetTracker {
 public:
  TargetTracker(const StationSet& stations, const Assembly& assembly)
      : stations_(stations), assembly_(assembly) {
    for (size_t i = 0; i < stations.size(); ++i) {
      for (size_t k = 0; k < stations[i].targets.size(); ++k) {
        if (stations[i].targets[k].is_disabled) continue;
        track_of_[{i, k}] = tracks_.size();
        tracks_.push_back({{i, k}});
      }
    }
  }

  void follow(const Link& link) {
    const double doubt = link.result->accuracy.value_or(Accuracy()).distance_at_range;
    for (size_t k = 0; k < stations_[link.source].targets.size(); ++k) {
      const Sighting one(link.source, k);
      const std::optional<Sighting> other = nearest(one, link.target);
      if (!other || nearest(*other, link.source) != one) continue;
      const double gap = (place_of(one) - place_of(*other)).norm();
      if (gap < (kMatchLimits.deviations + 1) * std::hypot(sigma_of(one), sigma_of(*other)) + doubt) {
        join(track_of_.at(one), track_of_.at(*other));
      } else if (gap * stations_.metres_per_unit() < kMatchLimits.moved && target_of(one).is_sure &&
                 target_of(*other).is_sure) {
        moves_.emplace_back(*other, one);
      }
    }
  }

  /// A point for each target that a station is sure of, without a name unless the user has given one.
  std::vector<ControlPoint> points() const {
    std::vector<ControlPoint> points;
    for (const std::vector<Sighting>& track : tracks_) {
      if (std::ranges::none_of(track, [&](const Sighting& each) { return target_of(each).is_sure; }))
        continue;
      ControlPoint& point =
          points.emplace_back(ControlPoint{"", Eigen::Vector3d::Zero(), false, {}, false, false});
      for (const Sighting& each : track) {
        point.picks.push_back({each.first, target_of(each).centre, {}, false, each.second, sigma_of(each)});
        point.world += place_of(each) / static_cast<double>(track.size());
        if (point.name.empty()) point.name = target_of(each).name;
      }
      point.description = name_of(target_of(track.front()).kind);
    }
    return points;
  }

  void note_moves(const std::vector<ControlPoint>& points, NetworkOutcome& outcome) const {
    std::map<Sighting, std::string> names;
    for (const ControlPoint& point : points) {
      for (const ControlPoint::Pick& pick : point.picks) {
        if (pick.target) names[{pick.station, *pick.target}] = point.name;
      }
    }
    std::set<std::pair<size_t, size_t>> noted;
    for (const auto& [before, after] : moves_) {
      if (track_of_.at(before) == track_of_.at(after) ||
          !noted.insert(std::minmax(track_of_.at(before), track_of_.at(after))).second)
        continue;
      outcome.notes.push_back(fmt::format(
          "The target {} was moved by {} between {} and {}. In its new place it counts as {}.", names[before],
          length_text((place_of(before) - place_of(after)).norm(), stations_.metres_per_unit()),
          stations_[before.first].name, stations_[after.first].name, names[after]));
    }
  }

 private:
  const Target& target_of(const Sighting& each) const { return stations_[each.first].targets[each.second]; }
  Eigen::Vector3d place_of(const Sighting& each) const {
    return assembly_.group_from_local[each.first] *
           (target_of(each).centre - stations_.scan(each.first).origin).eval();
  }
  double sigma_of(const Sighting& each) const {
    return whole_sigma(target_of(each), stations_.scan(each.first).origin + stations_.eye(each.first),
                       stations_.metres_per_unit());
  }

  std::optional<Sighting> nearest(const Sighting& to, size_t station) const {
    std::optional<Sighting> best;
    for (Sighting each(station, 0); each.second < stations_[station].targets.size(); ++each.second) {
      if (are_alike(target_of(to), target_of(each)) &&
          (!best || (place_of(each) - place_of(to)).norm() < (place_of(*best) - place_of(to)).norm()))
        best = each;
    }
    return best;
  }

  void join(size_t first, size_t second) {
    const auto [kept, emptied] = std::minmax({first, second});
    const auto is_seen_twice = [&, kept = kept](const Sighting& each) {
      return std::ranges::count(tracks_[kept], each.first, &Sighting::first) > 0;
    };
    if (std::ranges::any_of(tracks_[emptied], is_seen_twice)) return;
    for (const Sighting& each : std::exchange(tracks_[emptied], {}))
      track_of_[tracks_[kept].emplace_back(each)] = kept;
  }

  const StationSet& stations_;
  const Assembly& assembly_;
  std::map<Sighting, size_t> track_of_;
  std::vector<std::vector<Sighting>> tracks_;
  std::vector<std::pair<Sighting, Sighting>> moves_;
};

/// Moves the picks of a group's targets to the control points that they prove to be.
void match_to_control(std::span<ControlPoint* const> targets, std::vector<ControlPoint>& control,
                      double metres_per_unit, NetworkOutcome& outcome) {
  std::vector<ControlPoint*> surveyed;
  std::array<std::vector<Eigen::Vector3d>, 2> places;
  for (ControlPoint& point : control) {
    if (point.has_plan && point.has_height) places[0].push_back(surveyed.emplace_back(&point)->world);
  }
  if (surveyed.size() < 3 ||
      std::ranges::all_of(surveyed, [](const ControlPoint* point) { return !point->picks.empty(); }))
    return;
  for (const ControlPoint* target : targets) places[1].push_back(target->world);
  std::vector<LayoutMatch> matches = match_layouts(
      {places[0], places[1],
       [&](size_t /*point*/, size_t /*target*/) { return kMatchLimits.control_slack / metres_per_unit; },
       kMatchLimits.control_share});
  // Three points fit any triangle like theirs, so they must also leave the scanners upright.
  std::erase_if(matches, [](const LayoutMatch& match) {
    return match.second_from_first(2, 2) < (match.pairs.size() > 3 ? -2 : 0.9999);
  });
  const auto is_upright = [](const LayoutMatch& match) { return match.second_from_first(2, 2) > 0; };
  if (std::ranges::any_of(matches, is_upright)) std::erase_if(matches, std::not_fn(is_upright));
  if (matches.empty()) return;
  if (matches.size() > 1 && matches[1].pairs.size() == matches[0].pairs.size()) {
    outcome.notes.emplace_back(
        "The targets match the control in more than one way. Give two or more of them their points' names.");
    return;
  }
  // Fitted to the rest, a point with a blunder still lies nearest to its target, and the adjustment names it.
  for (size_t i = 0; i < surveyed.size(); ++i) {
    const Eigen::Vector3d expected = matches[0].second_from_first * places[0][i];
    ControlPoint& target = **std::ranges::min_element(
        targets, {}, [&](const ControlPoint* each) { return (each->world - expected).norm(); });
    const bool is_matched = std::ranges::count(matches[0].pairs, i, &std::pair<size_t, size_t>::first) > 0;
    if (surveyed[i]->picks.empty() &&
        (is_matched || (target.world - expected).norm() * metres_per_unit < kMatchLimits.moved))
      surveyed[i]->picks = std::exchange(target.picks, {});
  }
}

}  // namespace

std::vector<ControlPoint> tie_by_targets(const StationSet& stations, const std::vector<Link>& links,
                                         const std::vector<size_t>& used, const Assembly& assembly,
                                         std::vector<ControlPoint> control, NetworkOutcome& outcome) {
  TargetTracker tracker(stations, assembly);
  for (const size_t link : used) tracker.follow(links[link]);
  std::vector<ControlPoint> targets = tracker.points();
  std::map<size_t, std::vector<ControlPoint*>> by_group;
  for (ControlPoint& target : targets) {
    const auto named = std::ranges::find(control, target.name, &ControlPoint::name);
    if (named != control.end() && named->picks.empty()) {
      named->picks = std::exchange(target.picks, {});
    } else {
      by_group[assembly.group_of[target.picks.front().station]].push_back(&target);
    }
  }
  for (const auto& [group, own] : by_group)
    match_to_control(own, control, stations.metres_per_unit(), outcome);
  std::set<std::string> names;
  for (const ControlPoint& point : control) names.insert(point.name);
  int number = 0;
  for (ControlPoint& target : targets) {
    if (target.picks.empty()) continue;
    while (target.name.empty() || !names.insert(target.name).second)
      target.name = fmt::format("T{}", ++number);
    target.world.setZero();
    control.push_back(target);
  }
  tracker.note_moves(control, outcome);
  return control;
}

}  // namespace backsight
