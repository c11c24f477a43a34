#pragma once

#include "engine/verdict/tolerated_contradiction.hpp"

namespace backsight {

// The thresholds of a station set's run. Shares are as in `Evidence`.

struct PairingLimits {
  /// Pairs that are tried at first for each station, besides the one before it.
  size_t first_tries = 2;
  /// Pairs that a group tries in each round; in all, for a lone station; and for each further member, up to
  /// the most.
  size_t tries_each_round = 3;
  size_t tries_of_station = 20;
  size_t tries_per_member = 4;
  size_t most_tries = 40;
  /// Ranks: where every station has a prior, signatures only make up for one that is wrong.
  float signature_handicap = 6;
  /// Factor on the rank of a station with two ties: those beside it account for most of what it sees.
  float inner_handicap = 6;
  /// Priors come from steps or wheels, whose error grows by this share of the way.
  double prior_drift = 0.1;
};
inline constexpr PairingLimits kPairingLimits;

struct ClaimLimits {
  /// Shares that agree: for a claim at all, and for one that may join groups by itself.
  float some_agreement = 0.025F;
  float sound_agreement = 0.05F;
  /// Contradiction: beyond any claim, and next to none.
  float hopeless = 0.3F;
  float clean = 0.02F;
  /// Upright planes that meet exactly: more than it takes to fix a pose, which a corner in another corner has
  /// not.
  size_t redundant_planes = 5;
  /// Where the green links show a site without people or doors, a contradiction this many times the usual
  /// gives a twin away. The usual is this quantile of so many links, and a little is always fine.
  float times_usual = 6;
  double usual_quantile = 0.4;
  size_t fewest_usual = 3;
  float always_fine = 0.015F;
  /// Coarse voxels that a pose may drift with each link.
  double drift_per_link = 0.05;
};
inline constexpr ClaimLimits kClaimLimits;

struct GroupLimits {
  /// Lenient, for poses that have come through several links.
  Scrutiny scrutiny = {1500, 0.8F};
  ContradictionAllowance allowance = {0.03F, 0.2F};
  /// Share: a door that was opened, or a pane of glass, contradicts this much of stations that share nothing
  /// else; twice that if they stand far apart.
  float stray = 0.02F;
  /// The nearest pairs of stations that are weighed.
  size_t most_pairs = 24;
  /// A placement with more contradiction than `spotless` loses to one that is `cleaner` times as clean.
  float spotless = 0.01F;
  float cleaner = 3;
  /// Contradicting over agreeing surface: something that moved stays below, and a misplaced station does not.
  float misplaced = 0.05F;
};
inline constexpr GroupLimits kGroupLimits;

struct AssemblyLimits {
  /// A placement's score over that of the best, from which it is a rival.
  float rival = 0.6F;
  /// Placements of two groups that are weighed, and ties that one green link may challenge.
  size_t most_placements = 12;
  size_t most_questioned = 3;
  /// Share that two doubtful links must agree on to count as one sound link.
  float enough_shared = 0.1F;
};
inline constexpr AssemblyLimits kAssemblyLimits;

struct AdjustmentLimits {
  /// Coarse voxels by which a link may differ from the network: while long loops are open, once they are
  /// closed, and at the end.
  double off_with_open_loops = 4;
  double off_with_closed_loops = 1;
  double off_when_adjusted = 0.5;
  /// Of a station's nearest neighbours, so many are weighed and so many get a link, if this share agrees.
  size_t neighbours_weighed = 10;
  size_t neighbours_linked = 5;
  float worth_a_link = 0.06F;
};
inline constexpr AdjustmentLimits kAdjustmentLimits;

}  // namespace backsight
