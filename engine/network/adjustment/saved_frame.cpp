#include "engine/network/adjustment/saved_frame.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/core/units.hpp"
#include "engine/io/digest.hpp"
#include "engine/network/adjustment/datum.hpp"

namespace backsight {
namespace {

void extend(SiteMove& most, const SiteMove& move) {
  most = {std::max(most.distance, move.distance), std::max(most.degrees, move.degrees)};
}

void offer_georeferenced_frame(const StationSet& stations, std::span<const size_t> members,
                               NetworkOutcome& outcome) {
  const auto lies_as_in_file = [&](size_t i) {
    return move_between(stations, i, Pose::Identity(), outcome.stations[i].world_from_scan).distance <
           stations.reach(i);
  };
  std::vector<size_t> georeferenced;
  std::ranges::copy_if(members, std::back_inserter(georeferenced),
                       [&](size_t i) { return is_georeferenced(stations.scan(i)); });
  const auto found = std::ranges::find_if(georeferenced, [&](size_t i) {
    return !stations[i].saved && outcome.stations[i].verdict == Verdict::kAligned;
  });
  if (found == georeferenced.end() || std::ranges::any_of(georeferenced, lies_as_in_file)) return;
  const Pose grid_from_world = outcome.stations[*found].world_from_scan.inverse();
  FrameOffer& offer = outcome.offer.emplace(FrameOffer{*found});
  for (const size_t i : members) {
    const Pose& pose = outcome.stations[i].world_from_scan;
    extend(offer.move, move_between(stations, i, pose, grid_from_world * pose));
  }
  outcome.notes.push_back(fmt::format(
      "The scan {} is georeferenced, but the job has kept the frame that it was saved in. Making that "
      "scan the datum would move the site by {}.",
      stations[*found].name, move_text(offer.move, stations.metres_per_unit())));
}

}  // namespace

std::vector<size_t> frame_keepers(const StationSet& stations, const Assembly& assembly, size_t group) {
  std::vector<size_t> saved;
  std::ranges::copy_if(assembly.groups[group], std::back_inserter(saved),
                       [&](size_t i) { return stations[i].saved.has_value(); });
  if (saved.empty()) return {};
  const auto precedence = [&](size_t i) {
    return std::tuple(stations[i].saved->group, stations[i].saved->has_changed,
                      stations[i].saved->is_unverified);
  };
  const std::tuple first = precedence(std::ranges::min(saved, {}, precedence));
  std::erase_if(saved, [&](size_t i) { return precedence(i) != first; });

  // Sorted into blocks along their neighbours, since a long traverse may bend a little at every step.
  const auto saved_from_local = [&](size_t i) {
    return Pose(stations[i].saved->world_from_scan * stations.scan(i).file_from_local());
  };
  const auto lie_as_saved = [&](size_t a, size_t b) {
    return separation(saved_from_local(b).inverse() * saved_from_local(a), assembly.target_from_source(a, b),
                      stations.spread(a)) <
           kAdjustmentLimits.off_when_adjusted *
               std::max(stations.natural_voxel(a), stations.natural_voxel(b));
  };
  std::vector<std::vector<size_t>> blocks;
  while (!saved.empty()) {
    std::vector<size_t>& block = blocks.emplace_back(1, saved.front());
    saved.erase(saved.begin());
    for (size_t next = 0; next < block.size(); ++next) {
      const auto joined =
          std::ranges::stable_partition(saved, [&](size_t i) { return !lie_as_saved(i, block[next]); });
      block.insert(block.end(), joined.begin(), joined.end());
      saved.erase(joined.begin(), joined.end());
    }
  }
  std::vector<size_t> keepers = std::ranges::max(blocks, {}, [&](const std::vector<size_t>& block) {
    return std::tuple(std::ranges::count_if(block, [&](size_t i) { return stations[i].saved->was_aligned; }),
                      std::ranges::any_of(block, [&](size_t i) { return stations[i].saved->was_anchor; }),
                      block.size());
  });
  std::ranges::sort(keepers);
  return keepers;
}

SiteMove move_between(const StationSet& stations, size_t station, const Pose& from, const Pose& to) {
  const Pose file_from_local = stations.scan(station).file_from_local();
  return {separation(from * file_from_local, to * file_from_local, stations.spread(station)),
          pose_error(from, to).degrees};
}

SiteMove move_from_saved(const StationSet& stations, std::span<const size_t> some,
                         const NetworkOutcome& outcome) {
  SiteMove most;
  for (const size_t i : some)
    extend(most, move_between(stations, i, stations[i].saved->world_from_scan,
                              outcome.stations[i].world_from_scan));
  return most;
}

uint64_t control_digest(std::span<const ControlPoint> control, const NetworkOptions& options) {
  std::set<std::string> points;
  for (const ControlPoint& point : control) {
    if (point.is_control() && !point.picks.empty())
      points.insert(fmt::format("{} {} {} {} {} {} {}\n", point.name, point.role(), point.world.x(),
                                point.world.y(), point.world.z(),
                                point.deviations.plan.value_or(options.control_plan),
                                point.deviations.height.value_or(options.control_height)));
  }
  Digest digest;
  for (const std::string& point : points) digest.add(point);
  return digest.value();
}

bool has_left_saved_frame(const StationSet& stations, std::span<const size_t> keepers,
                          const NetworkOutcome& outcome) {
  const uint64_t control = outcome.groups[outcome.stations[keepers.front()].group].control;
  const double unit = stations.metres_per_unit();
  const size_t moved = std::ranges::count_if(keepers, [&](size_t i) {
    const SavedPose& saved = *stations[i].saved;
    const double allowed =
        saved.control == control ? std::min(saved.bound, stations.options().tolerance / unit) : 0;
    return move_from_saved(stations, {&i, 1}, outcome).distance >
           std::max(allowed, kSurveyLimits.unmoved / unit);
  });
  return 2 * moved > keepers.size();
}

std::string move_text(const SiteMove& move, std::optional<double> metres_per_unit) {
  const double metres = move.distance * metres_per_unit.value_or(1);
  return fmt::format("up to {}, with a rotation of {}",
                     metres < 1e4 ? length_text(metres) : fmt::format("{:.0f} km", metres / 1000),
                     angle_text(move.degrees));
}

void report_frame(const StationSet& stations, const Assembly& assembly, FrameRequest request,
                  NetworkOutcome& outcome) {
  const std::vector<size_t>& members = assembly.groups.front();
  std::vector<size_t> saved;
  std::ranges::copy_if(members, std::back_inserter(saved), [&](size_t i) {
    return stations[i].saved && stations[i].saved->group == 0 && !stations[i].saved->has_changed;
  });
  const GroupOutcome& group = outcome.groups.front();
  if (!saved.empty()) {
    outcome.moved = move_from_saved(stations, saved, outcome);
    const size_t farthest = std::ranges::max(
        saved, {}, [&](size_t i) { return move_from_saved(stations, {&i, 1}, outcome).distance; });
    const double worth_a_note =
        request == FrameRequest::kNone ? stations.options().tolerance : kSurveyLimits.unmoved;
    if (outcome.moved->distance * stations.metres_per_unit() > worth_a_note)
      outcome.notes.push_back(
          fmt::format("Stations have moved from where the job had them, {} the most: by {}.",
                      stations[farthest].name, move_text(*outcome.moved, stations.metres_per_unit())));
  } else if (group.keeps_saved_frame) {
    outcome.notes.emplace_back(
        "Every scan that held the job's frame has changed. They were put where the old ones lay, which is "
        "right only if they were exported in the same coordinates.");
  }
  if (group.keeps_saved_frame && !group.is_on_control && !outcome.offer)
    offer_georeferenced_frame(stations, members, outcome);
}

}  // namespace backsight
