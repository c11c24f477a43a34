#include "engine/network/assembly/weigher.hpp"

#include <set>

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"

namespace backsight {
namespace {

struct Compared {
  size_t source = 0;
  size_t target = 0;
  /// Null if the two may have drifted too far to be compared.
  const PairLook* look = nullptr;
  bool is_exact = false;
};

/// Something that several stations saw through has moved once.
float distinct_things(const std::vector<Compared>& pairs, float same_within) {
  std::vector<std::pair<size_t, MovedThing>> things;
  float count = 0;
  for (const Compared& pair : pairs) {
    for (size_t side = 0; pair.is_exact && side < 2; ++side) {
      const size_t station = side == 0 ? pair.source : pair.target;
      for (const MovedThing& thing : pair.look->changes.things[side]) {
        if (std::ranges::any_of(things, [&](const auto& known) {
              return known.first == station && (known.second.place - thing.place).norm() < same_within;
            }))
          continue;
        things.emplace_back(station, thing);
        count += thing.count;
      }
    }
  }
  return count;
}

float surface_points(const Placement& placement) {
  const WeighingLimits& limits = kWeighingLimits;
  const Claim* const best = *std::ranges::max_element(placement.claims, {}, &Claim::fit);
  std::set<size_t> links = {best->link};
  float further = 0;
  for (const Claim* claim : placement.claims) {
    if (links.insert(claim->link).second) further += std::min(limits.further_link, claim->fit / 2);
  }
  // Enough thin links that agree are worth a green one.
  return best->fit + std::min(further, std::max(limits.further_links, limits.green_fit - best->fit));
}

}  // namespace

float Weigher::weigh_order(const Placement& placement) const {
  const std::optional<double> long_step = traits_.long_step();
  if (!long_step) return 0;
  const ScanningOrder& order = traits_.order();
  const float successive = kWeighingLimits.successive;
  float gained = 0;
  for (const Claim* claim : placement.claims) {
    const size_t gap = order.gap(claim->source, claim->target);
    // Successive stations are always tried, so a thin fit between them is as likely to be chance as any
    // other.
    const float belief =
        claim->footing >= Footing::kSound ? 1 : std::clamp(claim->fit / kWeighingLimits.full_fit, 0.0F, 1.0F);
    if (gap <= 2) gained = std::max(gained, belief * successive / static_cast<float>(gap));
  }
  float far = 0;
  float all = 0;
  for (const size_t station : placement.sides->moving) {
    for (const size_t place : {order.places[station] - 1, order.places[station] + 1}) {
      if (place >= stations_.size() || !placement.sides->are_across(station, order.stations[place])) continue;
      all += 1;
      far += (placement.position(station) - placement.position(order.stations[place])).norm() > *long_step
                 ? 1
                 : 0;
    }
  }
  return gained - successive * far / std::max(all, 1.0F);
}

bool Weigher::are_priors_binding() const {
  return (traits_.twin() && traits_.twin()->moved < kAssemblyLimits.cleaner_than_twin) ||
         stations_.has_file_priors() || stations_.options().placed != Placed::kNo;
}

void Weigher::weigh_at_first_sight(Placement& placement) const {
  const WeighingLimits& limits = kWeighingLimits;
  const PriorModel& priors = traits_.priors();
  const size_t at_stake =
      std::min({placement.sides->moving.size(), placement.sides->fixed.size(), limits.most_overruled});

  const float most_lost = are_priors_binding()
                              ? limits.priors_broken * static_cast<float>(limits.most_overruled)
                              : (priors.is_usable() ? limits.priors_broken * static_cast<float>(at_stake)
                                                    : limits.priors_broken / 3);
  placement.weighing = {.surface = surface_points(placement),
                        .priors = priors.weigh(placement, overruled_, most_lost),
                        .order = weigh_order(placement)};
}

Weigher::Neighbours Weigher::nearest_pairs(const Placement& placement) const {
  constexpr size_t kNearTie = 8;
  constexpr size_t kSpreadOut = 16;
  constexpr size_t kEach = 4;
  const Layout& layout = *placement.layout;
  const Sides& sides = *placement.sides;
  const auto nearest_of = [&](const std::vector<size_t>& stations, const Eigen::Vector3d& place,
                              size_t count) {
    std::vector<double> nearness;
    nearness.reserve(stations.size());
    for (const size_t station : stations)
      nearness.push_back(-(layout.position(station) - place).squaredNorm());
    return pick(stations, highest(nearness, count));
  };
  // A side that is folded onto the other meets it far from the tie too.
  const std::vector<size_t> near =
      nearest_of(sides.moving, layout.position(sides.moving_end(placement.tie())), kNearTie);
  std::set<size_t> chosen(near.begin(), near.end());
  for (size_t i = 0; i < sides.moving.size(); i += sides.moving.size() / kSpreadOut + 1)
    chosen.insert(sides.moving[i]);
  Neighbours pairs;
  std::vector<double> nearness;
  for (const size_t station : chosen) {
    for (const size_t other : nearest_of(sides.fixed, placement.position(station), kEach)) {
      const double apart = (placement.position(station) - layout.position(other)).norm();
      if (apart > stations_.reach(station) + stations_.reach(other)) continue;
      pairs.push_back({station, other});
      nearness.push_back(-apart);
    }
  }
  return pick(pairs, highest(nearness, kWeighingLimits.most_pairs));
}

void Weigher::look_closely(Placement& placement) const {
  // Coarse voxels of drift up to which two stations can be compared at all, and at their own resolution.
  constexpr double kComparable = 0.5;
  constexpr double kExact = 0.15;
  const WeighingLimits& limits = kWeighingLimits;
  Weighing& weighing = placement.weighing;
  std::vector<Compared> pairs;
  for (const Claim* claim :
       std::span(placement.claims).first(std::min(placement.claims.size(), limits.most_pairs)))
    pairs.push_back({claim->source, claim->target, claim->look, true});
  const size_t claimed = pairs.size();
  std::map<size_t, float> spots;
  for (const auto& [station, other] : nearest_pairs(placement)) {
    spots[station] = std::max(
        spots[station],
        traits_.same_spot(station, other, (placement.position(station) - placement.position(other)).norm()));
    const Compared pair{std::max(station, other), std::min(station, other)};
    if (std::ranges::none_of(pairs, [&](const Compared& each) {
          return std::max(each.source, each.target) == pair.source &&
                 std::min(each.source, each.target) == pair.target;
        }))
      pairs.push_back(pair);
  }
  for_each_index(pairs.size() - claimed, 1, [&](size_t i) {
    Compared& pair = pairs[claimed + i];
    const double drift =
        (placement.drift(pair.source) + placement.drift(pair.target)) / placement.tie().voxel;
    pair.is_exact = drift < kExact;
    if (drift < kComparable)
      pair.look = &looks_.at(pair.source, pair.target,
                             placement.pose(pair.target).inverse() * placement.pose(pair.source));
  });
  std::erase_if(pairs, [](const Compared& pair) { return pair.look == nullptr; });

  // The pairs that overlap most count most: sparse rays from afar slip past what is there.
  Evidence weighted;
  float compared = 0;
  for (const Compared& pair : pairs) {
    const PairLook& look = *pair.look;
    const float weight = std::pow(look.evidence.agreeing + 0.01F, 3.0F);
    weighted.agreeing += weight * look.evidence.agreeing;
    weighted.contradicting += weight * look.evidence.contradicting;
    placement.excess = std::max(placement.excess, look.excess);
    placement.contents = std::max(placement.contents, look.contents);
    compared += pair.is_exact ? look.changes.compared : 0;
  }
  const float usual = std::max(limits.least_contradiction, 2 * traits_.usual_contradiction());
  weighing.empty_space = -limits.contradiction * std::log(std::max(1.0F, weighted.contradiction() / usual)) -
                         limits.excess * std::max(0.0F, placement.excess - limits.excess_from);
  weighing.things = distinct_things(pairs, static_cast<float>(0.7 / stations_.metres_per_unit()));
  weighing.moved = -traits_.cost_of(weighing.things, compared, placement.tie().evidence);
  // One such pair among many stations is a loop that has closed.
  const auto at_stake = static_cast<float>(
      std::min({placement.sides->moving.size(), placement.sides->fixed.size(), limits.most_pairs}));
  for (const auto& spot : spots) weighing.same_spot -= limits.same_spot * spot.second / std::cbrt(at_stake);
  // Priors that put them there know better.
  weighing.same_spot = weighing.priors >= kAssemblyLimits.proving_priors
                           ? 0
                           : std::max(weighing.same_spot, -2 * limits.same_spot);
}

void Weigher::weigh(Placement& placement) const {
  weigh_at_first_sight(placement);
  look_closely(placement);
}

void Weigher::weigh_all(std::vector<Placement>& placements, float to_beat, size_t most) const {
  const auto hope_of = [&](const Placement& each) { return each.total() - traits_.cost_of(each.tie()) / 2; };
  for (Placement& each : placements) weigh_at_first_sight(each);
  std::ranges::stable_sort(placements, std::greater(), hope_of);
  size_t weighed = 0;
  for (; weighed < std::min(placements.size(), most); ++weighed) {
    if (hope_of(placements[weighed]) < to_beat - kAssemblyLimits.hopelessly_behind) break;
    look_closely(placements[weighed]);
    to_beat = std::max(to_beat, placements[weighed].total());
  }
  placements.resize(weighed);
  std::ranges::stable_sort(placements, std::greater(), &Placement::total);
}

}  // namespace backsight
