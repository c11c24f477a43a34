#pragma once

#include "engine/network/assembly/prior_model.hpp"

namespace backsight {

/// What a site is like, as its own links show it. Placements are weighed against this.
class SiteTraits {
 public:
  /// The cleanest pose that is wrong, or has two set-ups on one spot.
  struct Twin {
    /// The points that it loses to moved things.
    float moved = 0;
    /// The most contents that any such pose shares.
    float contents = 0;
    size_t source = 0;
    size_t target = 0;
  };

  SiteTraits(const StationSet& stations, const std::vector<Claim>& claims);

  /// Corrects the first impression by how the stations have been assembled.
  void learn(const Layout& layout);

  const PriorModel& priors() const { return priors_; }
  const ScanningOrder& order() const { return order_; }
  /// Absent unless the links bear the order out: how far successive stations stand apart at most, as a rule.
  std::optional<double> long_step() const { return long_step_; }
  float usual_contradiction() const { return usual_contradiction_; }
  /// Absent unless the site is seen to repeat.
  const std::optional<Twin>& twin() const { return twin_; }
  /// Whether several tripods have come to stand on the spots of others, as when twins have been joined.
  bool is_stacked() const { return is_stacked_; }
  /// The least that a twin of this station loses to moved things. Absent if it has none.
  std::optional<float> twin_of(size_t station) const { return twins_[station]; }

  /// The points that so many moved things lose, in so many square metres.
  float cost_of(float things, float compared, const Evidence& fit) const;
  float cost_of(const Claim& claim) const {
    return cost_of(claim.look->changes.count(), claim.look->changes.compared, claim.evidence);
  }
  /// From one for the very same spot, to zero.
  float same_spot(size_t first, size_t second, double apart) const;

 private:
  void find_usual(const Layout* layout);
  void test_order(const Layout* layout);
  void find_twins(const Layout& layout);

  const StationSet* stations_;
  const std::vector<Claim>* claims_;
  ScanningOrder order_;
  PriorModel priors_;
  std::optional<double> long_step_;
  float things_per_area_ = 0;
  float usual_contradiction_ = 0;
  bool is_stacked_ = false;
  std::optional<Twin> twin_;
  std::vector<std::optional<float>> twins_;
};

}  // namespace backsight
