#include "plugins/wall-planes/placements.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"
#include "plugins/wall-planes/height_vote.hpp"
#include "plugins/wall-planes/wall_offsets.hpp"

namespace backsight::wall_planes {
namespace {

using Knows = StartPrior::Knows;

/// Where the source's scanner may stand: in a disc about `position`, or in a ring through it.
struct Region {
  Eigen::Vector3d position;
  bool is_ring = false;
  double slack = 0;

  double ring_radius() const { return position.head<2>().norm(); }
  bool holds(const Eigen::Vector2d& place) const {
    return (is_ring ? std::abs(place.norm() - ring_radius()) : (place - position.head<2>()).norm()) <= slack;
  }
};

Region region_of(const StationPair& pair) {
  const PairInput& input = pair.input;
  const Eigen::Vector3d scanner = input.start * pair.source.station_from_scan.inverse().translation();
  const double slack = input.prior.knows == Knows::kNothing
                           ? std::numeric_limits<double>::infinity()
                           : std::max<double>(input.prior.radius, pair.lengths.overlap_distance);
  if (input.prior.knows != Knows::kDistance) return {pair.target.station_from_scan * scanner, false, slack};
  // Not levelled: along a bearing that means nothing, the target's tilt would turn distance into height.
  return {scanner - pair.target.station_from_scan.inverse().translation(), true, slack};
}

std::vector<double> headings_to_try(const StationPair& pair) {
  std::vector<double> headings = four_headings(pair.target.reference, pair.source.reference);
  if (pair.options.search == Search::kPublished) return headings;
  if (pair.options.headings == Headings::kAllWalls) {
    for (const double turn : pair.target.azimuths.turns_from(pair.source.azimuths)) {
      const auto is_same = [&](double heading) { return angle_between(heading, turn) < to_radians(2); };
      if (std::none_of(headings.begin(), headings.end(), is_same)) headings.push_back(turn);
    }
  }
  if (pair.input.prior.knows == Knows::kPose) {
    const double start = std::atan2(pair.input.start(1, 0), pair.input.start(0, 0));
    // Over an eighth of a turn, so that one of the four always stays.
    std::erase_if(headings, [&](double heading) { return angle_between(heading, start) > to_radians(50); });
  }
  return headings;
}

/// The prior position itself or, on a ring, bearings so close that one lies well within the score's reach.
std::vector<Placement> at_the_prior(const StationPair& pair, const Region& region, double heading) {
  if (!region.is_ring) return {{heading, region.position}};
  const double steps = 2 * std::numbers::pi * region.ring_radius() / (pair.lengths.overlap_distance / 2);
  const auto count = static_cast<int>(std::clamp(std::ceil(steps), 1.0, 720.0));
  std::vector<Placement> placements;
  placements.reserve(count);
  for (int i = 0; i < count; ++i)
    placements.push_back({heading, turn_about_z(2 * std::numbers::pi * i / count) * region.position});
  return placements;
}

/// The place on the line `axis . place = length` that the prior favours: two on a ring. Where no wall tells
/// how far along a corridor a scan lies, these are all there is.
std::vector<Eigen::Vector2d> favoured_on_line(const Region& region, const Eigen::Vector2d& axis,
                                              double length) {
  const Eigen::Vector2d along(-axis.y(), axis.x());
  if (!region.is_ring) return {length * axis + along.dot(region.position.head<2>()) * along};
  const double rest = std::sqrt(std::max(0.0, std::pow(region.ring_radius(), 2) - length * length));
  return {length * axis + rest * along, length * axis - rest * along};
}

/// Where the likely shifts along two wall directions cross.
std::vector<Placement> by_correlation(const StationPair& pair, const Region& region,
                                      const std::array<double, 2>& azimuths, double heading) {
  constexpr size_t kMostCrossings = 150;
  Eigen::Matrix2d axes;
  std::array<std::vector<Shift>, 2> shifts;
  for (int k = 0; k < 2; ++k) {
    axes.row(k) << std::cos(azimuths[k]), std::sin(azimuths[k]);
    const double centre = region.is_ring ? 0 : axes.row(k).dot(region.position.head<2>());
    const double reach = region.slack + (region.is_ring ? region.ring_radius() : 0);
    shifts[k] = likely_shifts(pair, heading, azimuths[k], centre - reach, centre + reach);
  }

  std::vector<Placement> placements;
  std::vector<double> strengths;
  const auto add = [&](const Eigen::Vector2d& place, double strength) {
    if (!region.holds(place)) return;
    placements.push_back({heading, {place.x(), place.y(), region.position.z()}});
    strengths.push_back(strength);
  };
  add(region.position.head<2>(), 2);
  for (int k = 0; k < 2; ++k) {
    for (const Shift& shift : std::span(shifts[k]).first(std::min<size_t>(3, shifts[k].size()))) {
      for (const Eigen::Vector2d& place : favoured_on_line(region, axes.row(k), shift.length))
        add(place, shift.strength);
    }
  }
  const Eigen::Matrix2d place_from_shifts = axes.inverse();
  for (const Shift& first : shifts[0]) {
    for (const Shift& second : shifts[1])
      add(place_from_shifts * Eigen::Vector2d(first.length, second.length), first.strength * second.strength);
  }
  return pick(placements, highest(strengths, kMostCrossings));
}

}  // namespace

Placement slid_to_prior(const StationPair& pair, Placement placement, const Eigen::Vector2d& across) {
  const Eigen::Vector2d from = placement.position.head<2>();
  const std::vector<Eigen::Vector2d> places = favoured_on_line(region_of(pair), across, across.dot(from));
  const bool is_first_nearer = (places.front() - from).norm() < (places.back() - from).norm();
  placement.position.head<2>() = is_first_nearer ? places.front() : places.back();
  return placement;
}

std::vector<Placement> find_placements(const StationPair& pair) {
  const Region region = region_of(pair);
  const std::vector<double> headings = headings_to_try(pair);
  std::vector<std::vector<Placement>> by_heading(headings.size());
  if (pair.options.search == Search::kPublished) {
    for (size_t i = 0; i < headings.size(); ++i) by_heading[i] = at_the_prior(pair, region, headings[i]);
  } else {
    const std::array<double, 2> azimuths{pair.target.reference,
                                         pair.target.azimuths.second_axis(pair.target.reference)};
    const HeightVote vote(pair);
    // A start that is only a hint may be off by any height; scanners seldom are.
    const bool trusts_height =
        pair.input.prior.knows != Knows::kNothing || pair.options.height == Height::kPrior;
    for_each_index(headings.size(), 1, [&](size_t i) {
      pair.input.progress.throw_if_cancelled();
      by_heading[i] = by_correlation(pair, region, azimuths, headings[i]);
      for (Placement& placement : by_heading[i]) {
        if (!trusts_height) placement.position.z() = 0;
        placement.position.z() = vote.height_of(placement, region.slack);
      }
    });
  }
  std::vector<Placement> placements;
  for (const std::vector<Placement>& some : by_heading)
    placements.insert(placements.end(), some.begin(), some.end());
  return placements;
}

}  // namespace backsight::wall_planes
