#pragma once

#include "engine/network/assembly/site_traits.hpp"

namespace backsight {

/// Weighs whole placements. It is the one place where evidence becomes points.
class Weigher {
 public:
  /// Stations that are `overruled` count as without a prior. The list may change while this lives.
  Weigher(const StationSet& stations, const PairLooks& looks, const SiteTraits& traits,
          const std::vector<bool>& overruled)
      : stations_(stations), looks_(looks), traits_(traits), overruled_(overruled) {}

  /// One prior may be a slip of the pen, but not where clean twins are known, or in a registered job.
  bool are_priors_binding() const;

  void weigh(Placement& placement) const;
  /// Best first. Those that are hopelessly behind the others at first sight, or behind `to_beat`, are
  /// dropped, and so are all beyond the `most` likeliest.
  void weigh_all(std::vector<Placement>& placements, float to_beat,
                 size_t most = kAssemblyLimits.most_placements) const;

 private:
  using Neighbours = std::vector<std::array<size_t, 2>>;

  /// By all that needs no further look at the scans. Looking can only lower the total.
  void weigh_at_first_sight(Placement& placement) const;
  void look_closely(Placement& placement) const;
  float weigh_order(const Placement& placement) const;
  /// A moving and a fixed station each, nearest first.
  Neighbours nearest_pairs(const Placement& placement) const;

  const StationSet& stations_;
  const PairLooks& looks_;
  const SiteTraits& traits_;
  const std::vector<bool>& overruled_;
};

}  // namespace backsight
