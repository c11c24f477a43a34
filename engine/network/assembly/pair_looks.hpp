#pragma once

#include "engine/network/station_set.hpp"
#include "engine/verdict/changes.hpp"

namespace backsight {

/// What two stations show of each other at one pose.
struct PairLook {
  /// Leniently enough for a pose that has come through several links.
  Evidence evidence;
  /// How much it is contradicted, in what a true pair may be.
  float excess = 0;
  Changes changes;
  /// Square metres of furniture, cars and the like that they share.
  float contents = 0;
};

/// Compares stations, and remembers what it found from one round of a run to the next.
class PairLooks {
 public:
  explicit PairLooks(const StationSet& stations) : stations_(stations), contents_(stations.size()) {}

  /// Between local coordinates. Safe from any thread; the look lives as long as this.
  const PairLook& at(size_t source, size_t target, const Pose& target_from_source) const;

 private:
  /// A sample of a station's surface that stands clear of its large planes.
  struct Contents {
    Surface surface;
    float area_of_each = 0;
  };

  Contents contents_of(size_t station) const;
  PairLook look(size_t source, size_t target, const Pose& target_from_source) const;

  const StationSet& stations_;
  std::vector<Lazy<Contents>> contents_;
  /// By the two stations and the rounded pose. The look is made at that, so that it does not matter who asks
  /// first.
  Cache<std::array<int64_t, 8>, PairLook> looks_;
};

}  // namespace backsight
