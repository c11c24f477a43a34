#include "engine/network/assembly/placement.hpp"

#include <set>

namespace backsight {

Sides::Sides(std::vector<size_t> moving_stations, std::vector<size_t> fixed_stations, size_t count)
    : moving(std::move(moving_stations)), fixed(std::move(fixed_stations)), side_(count) {
  for (const size_t station : moving) side_[station] = 1;
  for (const size_t station : fixed) side_[station] = -1;
}

bool Placement::is_held() const {
  // As little as a pair that fits to the noise may have.
  constexpr double kWeakHold = 0.003;
  if (tie().footing != Footing::kLoose) return true;
  std::set<size_t> links;
  size_t holding = 0;
  for (const Claim* claim : claims)
    holding += links.insert(claim->link).second && claim->hold > kWeakHold ? 1 : 0;
  return links.size() >= 3 && holding >= 2;
}

std::vector<Placement> placements_from(const Layout& layout, const Sides& sides,
                                       std::span<const Claim* const> claims, size_t most) {
  // No drift turns a group by this many degrees, and most twins are turned by more.
  constexpr double kMostBending = 40;
  std::vector<Placement> placements;
  for (const Claim* claim : claims) {
    const auto same = std::ranges::find_if(placements, [&](const Placement& each) {
      const Pose pose = each.pose(claim->target).inverse() * each.pose(claim->source);
      return claim->agrees_with(pose) ||
             (pose_error(pose, claim->target_from_source).degrees < kMostBending &&
              claim->agrees_with(pose, each.drift(claim->source) + each.drift(claim->target)));
    });
    if (same != placements.end()) {
      same->claims.push_back(claim);
    } else if (placements.size() < most) {
      placements.push_back({&layout, &sides, layout.motion_for(*claim, sides.moving_end(*claim)), {claim}});
    }
  }
  return placements;
}

}  // namespace backsight
