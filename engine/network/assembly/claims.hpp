#pragma once

#include "engine/network/assembly/pair_looks.hpp"

namespace backsight {

/// How far a claim goes by itself.
enum class Footing : uint8_t {
  kLoose,   ///< It could slide, so it can contest a place and cannot give one alone.
  kThin,    ///< It needs another link or the priors.
  kSound,   ///< It would be aligned, if it had no rival.
  kMarked,  ///< The user says that it is right.
};

/// A pose that a link puts forward, its own or a rival, weighed afresh: a stored verdict is not taken on
/// trust.
struct Claim {
  size_t link = 0;
  size_t source = 0;
  size_t target = 0;
  /// Between local coordinates.
  Pose target_from_source = Pose::Identity();
  Footing footing = Footing::kLoose;
  /// As in `Constraint`, of the motion that is held least.
  double hold = 0;
  /// Its points for `Weighing::surface`.
  float fit = 0;
  Evidence evidence{};
  const PairLook* look = nullptr;
  /// How far off it may be if it is right.
  PoseError error{};
  /// The pair's coarse voxel size, and its source.
  float voxel = 0;
  Spread spread{};
  bool is_by_targets = false;

  /// Whether a pose says the same, but for `drift`.
  bool agrees_with(const Pose& pose, double drift = 0) const {
    return separation(target_from_source, pose, spread) < voxel + drift;
  }
};

/// The claims of a run's links. Each link is weighed once.
class ClaimBook {
 public:
  ClaimBook(const StationSet& stations, const PairLooks& looks) : stations_(stations), looks_(looks) {}

  /// Takes in the links that were appended since the last call. Marked claims come first, then the best.
  const std::vector<Claim>& update(const std::vector<Link>& links, const Progress& progress);

 private:
  std::vector<Claim> claims_of(const Link& link, size_t index) const;

  const StationSet& stations_;
  const PairLooks& looks_;
  size_t links_read_ = 0;
  std::vector<Claim> claims_;
};

}  // namespace backsight
