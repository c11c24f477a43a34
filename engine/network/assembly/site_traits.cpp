#include "engine/network/assembly/site_traits.hpp"

#include <set>

#include "engine/core/statistics.hpp"

namespace backsight {
namespace {

ScanningOrder order_by_claims(const StationSet& stations, const std::vector<Claim>& claims) {
  std::set<std::pair<size_t, size_t>> linked;
  for (const Claim& claim : claims) {
    if (claim.footing >= Footing::kSound) linked.insert(std::minmax(claim.source, claim.target));
  }
  return best_order(possible_orders(stations), [&](size_t first, size_t second) {
    return linked.contains(std::minmax(first, second)) ? 1 : 0;
  });
}

/// Where all stations overlap, links bear out any order. In the true one the next station is nearer than
/// later ones.
bool is_scattered(const Layout& layout, const ScanningOrder& order) {
  constexpr size_t kLater = 3;
  constexpr size_t kFewest = 5;
  size_t nearer = 0;
  size_t all = 0;
  for (size_t place = 0; place + 1 < layout.size(); ++place) {
    const size_t here = order.stations[place];
    const size_t next = order.stations[place + 1];
    for (size_t later = place + kLater; later < std::min(layout.size(), place + 3 * kLater); ++later) {
      const size_t other = order.stations[later];
      if (layout.group_of(here) != layout.group_of(next) || layout.group_of(here) != layout.group_of(other))
        continue;
      ++all;
      nearer += (layout.position(next) - layout.position(here)).norm() <
                        (layout.position(other) - layout.position(here)).norm()
                    ? 1
                    : 0;
    }
  }
  return all >= kFewest && 20 * nearer < 11 * all;
}

}  // namespace

SiteTraits::SiteTraits(const StationSet& stations, const std::vector<Claim>& claims)
    : stations_(&stations),
      claims_(&claims),
      order_(order_by_claims(stations, claims)),
      priors_(stations, order_, claims),
      twins_(stations.size()) {
  find_usual(nullptr);
  test_order(nullptr);
}

void SiteTraits::learn(const Layout& layout) {
  priors_.learn(layout);
  test_order(&layout);
  find_usual(&layout);
  find_twins(layout);
}

/// From the links that priors or the order vouch for. Without those, from each station's cleanest, since most
/// of its others may be twins.
void SiteTraits::find_usual(const Layout* layout) {
  const auto dirt = [](const Claim* claim) {
    return (claim->look->changes.count() + 0.3F) / (claim->look->changes.compared + 1);
  };
  std::map<size_t, const Claim*> cleanest;
  std::vector<const Claim*> usual;
  for (const Claim& claim : *claims_) {
    if (claim.footing < Footing::kSound || priors_.rules_out(claim)) continue;
    if (layout != nullptr && layout->bears_out(claim) &&
        (priors_.is_usable() || (long_step_ && order_.gap(claim.source, claim.target) == 1)))
      usual.push_back(&claim);
    for (const size_t end : {claim.source, claim.target}) {
      const Claim*& known = cleanest.try_emplace(end, &claim).first->second;
      if (dirt(&claim) < dirt(known)) known = &claim;
    }
  }
  if (usual.empty())
    std::ranges::transform(cleanest, std::back_inserter(usual), [](const auto& each) { return each.second; });
  if (usual.empty()) return;
  // The worst fifth may be twins all the same.
  std::ranges::stable_sort(usual, {}, [](const Claim* claim) { return claim->look->changes.count(); });
  usual.resize(usual.size() - usual.size() / 5);
  float things = 0;
  float compared = 1;
  std::vector<float> contradictions;
  for (const Claim* claim : usual) {
    things += claim->look->changes.count();
    compared += claim->look->changes.compared;
    contradictions.push_back(claim->look->evidence.contradiction());
  }
  things_per_area_ = things / compared;
  usual_contradiction_ = quantile(contradictions, 0.5);
}

void SiteTraits::test_order(const Layout* layout) {
  std::map<size_t, double> steps;
  std::vector<double> reaches;
  for (const Claim& claim : *claims_) {
    if (order_.gap(claim.source, claim.target) != 1 || claim.footing < Footing::kSound ||
        (layout != nullptr && !layout->bears_out(claim)))
      continue;
    steps.try_emplace(
        std::min(order_.places[claim.source], order_.places[claim.target]),
        (claim.target_from_source * stations_->eye(claim.source) - stations_->eye(claim.target)).norm());
    reaches.push_back(stations_->reach(claim.source));
  }
  long_step_.reset();
  if (steps.empty() || 5 * steps.size() < 2 * (stations_->size() - 1) ||
      (layout != nullptr && is_scattered(*layout, order_)))
    return;
  std::vector<double> lengths;
  lengths.reserve(steps.size());
  for (const auto& step : steps) lengths.push_back(step.second);
  long_step_ = std::max(3 * quantile(lengths, 0.5), quantile(reaches, 0.5));
}

void SiteTraits::find_twins(const Layout& layout) {
  constexpr float kOnOneSpot = 0.5F;
  const auto is_on_one_spot = [&](const Claim& claim) {
    const double apart =
        (claim.target_from_source * stations_->eye(claim.source) - stations_->eye(claim.target)).norm();
    return claim.footing == Footing::kSound && same_spot(claim.source, claim.target, apart) > kOnOneSpot &&
           !(priors_.is_usable() && layout.bears_out(claim));
  };
  // A loop may well end where it began, or the next day begin where the last ended.
  const auto on_one_spot = static_cast<size_t>(std::ranges::count_if(*claims_, is_on_one_spot));
  const bool are_spots_telling = 8 * on_one_spot > layout.size();
  const auto stacked = static_cast<size_t>(std::ranges::count_if(
      *claims_, [&](const Claim& claim) { return is_on_one_spot(claim) && layout.bears_out(claim); }));
  is_stacked_ = 20 * stacked > layout.size();
  twin_.reset();
  twins_.assign(layout.size(), std::nullopt);
  for (const Claim& claim : *claims_) {
    const Evidence& evidence = claim.evidence;
    if (claim.footing == Footing::kMarked || evidence.agreeing < kAssemblyLimits.twin_agreement ||
        evidence.tightness() < kClaimLimits.tight || claim.look->excess > 1)
      continue;
    const bool is_wrong =
        !layout.bears_out(claim) &&
        (layout.group_of(claim.source) == layout.group_of(claim.target) || priors_.rules_out(claim));
    if (!is_wrong && !(are_spots_telling && is_on_one_spot(claim))) continue;
    const float moved = cost_of(claim);
    if (moved > kAssemblyLimits.cleaner_than_twin + kAssemblyLimits.differing) continue;
    const float contents = std::max(twin_ ? twin_->contents : 0,
                                    moved < kAssemblyLimits.cleaner_than_twin ? claim.look->contents : 0);
    if (!twin_ || moved < twin_->moved) twin_ = {moved, 0, claim.source, claim.target};
    twin_->contents = contents;
    for (const size_t end : {claim.source, claim.target})
      twins_[end] = std::min(moved, twins_[end].value_or(moved));
  }
}

/// As if their number had a geometric distribution. Things move together, so the tenth says less than the
/// first.
float SiteTraits::cost_of(float things, float compared, const Evidence& fit) const {
  const WeighingLimits& limits = kWeighingLimits;
  const float expected = limits.fewest_things + 1.5F * things_per_area_ * compared;
  const float sharpness =
      std::clamp((fit.tightness() - limits.blurred) / (limits.sharp - limits.blurred), 0.0F, 1.0F);
  return sharpness * std::log1p(1 / expected) * (limits.many_things + expected) *
         std::log1p(std::max(0.0F, things - expected / 2) / (limits.many_things + expected));
}

float SiteTraits::same_spot(size_t first, size_t second, double apart) const {
  const WeighingLimits& limits = kWeighingLimits;
  if (!stations_->is_set_up(first) || !stations_->is_set_up(second)) return 0;
  const double radius =
      std::min(limits.spot_metres / stations_->metres_per_unit(),
               limits.spot_of_reach * std::min(stations_->reach(first), stations_->reach(second)));
  // A scan is sometimes repeated at once.
  return static_cast<float>(std::max(0.0, 1 - apart / radius) * (order_.gap(first, second) == 1 ? 0.5 : 1));
}

}  // namespace backsight
