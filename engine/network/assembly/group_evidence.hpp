#pragma once

#include "engine/network/station_set.hpp"

namespace backsight {

/// What speaks for and against two groups of stations lying as they do, summed over their nearest pairs.
struct GroupEvidence {
  float agreeing = 0;
  float contradicting = 0;
  float support = 0;
  /// As a share, of the pairs that overlap most above all: sparse rays from afar slip past what is there.
  float contradiction = 0;
  /// The most that any pair is contradicted, in what a true pair may be.
  float excess = 0;

  bool is_contradicted() const { return excess > 1; }
  /// Much agreement must not buy off contradiction: that is how one half of a symmetric site folds onto the
  /// other.
  bool is_far_cleaner_than(const GroupEvidence& other) const;
  /// Ranks the placements of the same two groups.
  float score() const;
};

struct PlacedStation {
  size_t index;
  /// Into a frame that all those compared share.
  Pose frame_from_local;
};

/// For one pair, leniently enough for poses that have come through several links.
Evidence weigh_placed(const StationSet& stations, const PlacedStation& first, const PlacedStation& second);

GroupEvidence weigh_groups(const StationSet& stations, std::span<const PlacedStation> first,
                           std::span<const PlacedStation> second);

}  // namespace backsight
