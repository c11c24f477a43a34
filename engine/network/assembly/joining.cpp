#include "engine/network/assembly/joining.hpp"

namespace backsight {
namespace {

class Joiner {
 public:
  Joiner(const StationSet& stations, const Weigher& weigher, std::vector<bool>& overruled)
      : layout_(stations), weigher_(weigher), overruled_(overruled), claims_of_(stations.size()) {}

  void add(const Claim& claim) {
    for (const size_t end : {claim.source, claim.target}) claims_of_[end].push_back(&claim);
  }

  bool try_to_join(const Claim& claim, AssemblyLimits::Stage stage) {
    size_t moving = layout_.group_of(claim.source);
    size_t fixed = layout_.group_of(claim.target);
    if (moving == fixed) return false;
    const auto weight_of = [&](size_t group) {
      return std::tuple(layout_.is_locked(group), layout_.members(group).size(), ~group);
    };
    if (weight_of(moving) > weight_of(fixed)) std::swap(moving, fixed);
    const auto [entry, is_new] =
        offers_.try_emplace({moving, layout_.members(moving).size(), fixed, layout_.members(fixed).size()});
    if (is_new) entry->second = best_offer(moving, fixed);
    const Offer& offer = entry->second;
    if (offer.tie == nullptr || offer.total < stage.total || offer.margin < stage.margin) return false;
    if (offer.breaks_priors && layout_.members(moving).size() == 1)
      overruled_[likelier_slip(moving, fixed)] = true;
    layout_.join(*offer.tie,
                 layout_.group_of(offer.tie->source) == moving ? offer.tie->source : offer.tie->target);
    return true;
  }

  Layout finish() && { return std::move(layout_); }

 private:
  struct Offer {
    const Claim* tie = nullptr;
    float total = 0;
    float margin = 0;
    bool breaks_priors = false;
  };

  /// Of two lone stations, the one whose prior fewer links have been sought by.
  size_t likelier_slip(size_t moving, size_t fixed) const {
    return layout_.members(fixed).size() == 1 && claims_of_[fixed].size() < claims_of_[moving].size()
               ? fixed
               : moving;
  }

  Offer best_offer(size_t moving, size_t fixed) const {
    constexpr float kBeyondDoubt = 1000;
    const Sides sides(layout_.members(moving), layout_.members(fixed), layout_.size());
    std::vector<const Claim*> across;
    for (const size_t member : sides.moving)
      std::ranges::copy_if(claims_of_[member], std::back_inserter(across), [&](const Claim* claim) {
        return sides.are_across(claim->source, claim->target);
      });
    // They lie in memory best first.
    std::ranges::sort(across);
    if (across.front()->footing == Footing::kMarked) return {across.front(), kBeyondDoubt, kBeyondDoubt};
    std::vector<Placement> placements = placements_from(layout_, sides, across, kMostAtFirstSight);
    weigher_.weigh_all(placements, kAssemblyLimits.stages.back().total + kAssemblyLimits.hopelessly_behind -
                                       kAssemblyLimits.sure_margin);
    if (placements.empty()) return {};
    const Placement& best = placements.front();
    const bool breaks_priors = best.weighing.priors <= -kWeighingLimits.priors_broken / 3;
    if (!best.is_held() || seem_to_differ(best) || (breaks_priors && weigher_.are_priors_binding()))
      return {};
    return {&best.tie(), best.total(),
            placements.size() > 1 ? best.total() - placements[1].total() : kBeyondDoubt, breaks_priors};
  }

  Layout layout_;
  const Weigher& weigher_;
  std::vector<bool>& overruled_;
  std::vector<std::vector<const Claim*>> claims_of_;
  /// By two groups, each with its size at the time.
  std::map<std::array<size_t, 4>, Offer> offers_;
};

}  // namespace

bool seem_to_differ(const Placement& placement) {
  return placement.sides->moving.size() > 1 && placement.sides->fixed.size() > 1 &&
         placement.weighing.moved < -kAssemblyLimits.differing &&
         placement.weighing.priors < kAssemblyLimits.proving_priors;
}

Layout join_stations(const StationSet& stations, const std::vector<Claim>& claims,
                     const std::set<const Claim*>& set_aside, const Weigher& weigher,
                     std::vector<bool>& overruled, const Progress& progress) {
  Joiner joiner(stations, weigher, overruled);
  std::vector<const Claim*> open;
  for (const Claim& claim : claims) {
    if (!set_aside.contains(&claim)) joiner.add(*open.emplace_back(&claim));
  }
  // Whatever a lower stage has joined may settle others beyond doubt, so they get their turn again.
  for (size_t stage = 0; stage < kAssemblyLimits.stages.size();) {
    bool has_joined = false;
    for (const Claim* claim : open) {
      progress.throw_if_cancelled();
      if ((claim->footing == Footing::kLoose && stage + 1 < kAssemblyLimits.stages.size()) ||
          !joiner.try_to_join(*claim, kAssemblyLimits.stages.at(stage)))
        continue;
      has_joined = true;
      if (stage > 1) break;
    }
    stage = has_joined ? 0 : stage + 1;
  }
  return std::move(joiner).finish();
}

}  // namespace backsight
