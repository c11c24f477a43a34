#pragma once

#include <array>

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
  /// A station that is placed, but not surely, gets this many tries in all.
  size_t tries_of_unsure = 6;
  /// Priors come from steps or wheels, whose error grows by this share of the way.
  double prior_drift = 0.1;
};
inline constexpr PairingLimits kPairingLimits;

struct ClaimLimits {
  /// Share that agrees for a claim at all, and the contradiction beyond any.
  float some_agreement = 0.025F;
  float hopeless = 0.3F;
  /// A spotless fit has this tightness and at most this contradiction. How much it shares then says little.
  float tight = 0.7F;
  float spotless = 0.012F;
  /// Upright planes that meet exactly: more than it takes to fix a pose, which a corner in another corner has
  /// not.
  size_t redundant_planes = 5;
  /// Further poses that a link keeps from the search for other places.
  size_t other_places = 5;
  /// Lenient, for poses that have come through several links.
  Scrutiny scrutiny = {1500, 0.8F};
  ContradictionAllowance allowance = {0.03F, 0.2F};
  /// Share: a door that was opened, or a pane of glass, contradicts this much of stations that share nothing
  /// else; twice that if they stand far apart.
  float stray = 0.02F;
  /// Contradicting over agreeing surface: something that moved stays below, and a misplaced station does not.
  float misplaced = 0.05F;
  /// Square metres: a larger plane belongs to the building, and what stands clear of all such is its
  /// contents.
  float large_plane = 3;
  /// Metres: a link that would move a station farther from its given pose does not refine it, but places it
  /// anew.
  double most_refined = 0.5;
};
inline constexpr ClaimLimits kClaimLimits;

/// In the points of a `Weighing`.
struct WeighingLimits {
  /// For a link that shares `ample` surface or more; the least for a green one; the most for one that would
  /// not be aligned without its rivals; and what such a one gains by planes to spare.
  float full_fit = 10;
  float ample = 0.13F;
  float green_fit = 8;
  float thin_fit = 4;
  float redundant_fit = 1.5F;
  /// For a link that targets hold. It outweighs any surface, and still yields to priors and empty space.
  float targets_fit = 22;
  /// For each factor of e by which a pose that is not spotless is behind the best of its link.
  float behind_best = 3;
  /// For each further link that agrees, and for all of them.
  float further_link = 2;
  float further_links = 3;
  /// For each factor of e by which contradiction exceeds the site's usual, which is at least
  /// `least_contradiction`.
  float contradiction = 2.5F;
  float least_contradiction = 0.01F;
  /// For a pair that is contradicted by as much again as a true one may be, counted from `excess_from` of
  /// that.
  float excess = 14;
  float excess_from = 0.7F;
  /// Things that move between two scans of the quietest site, and the count from which further ones say less.
  float fewest_things = 0.05F;
  float many_things = 3;
  /// Tightness: scans that fit more loosely than the first differ everywhere, and from the second every thing
  /// counts in full.
  float blurred = 0.5F;
  float sharp = 0.8F;
  /// For keeping to the priors, and against each station that breaks them, up to `most_overruled`.
  float priors_kept = 6;
  float priors_broken = 9;
  size_t most_overruled = 3;
  /// For a link between successive stations, and against their standing far apart.
  float successive = 3;
  /// Against two set-ups on the very same spot, fading to nothing at so many metres or this share of their
  /// reach.
  float same_spot = 7.5F;
  double spot_metres = 1.5;
  double spot_of_reach = 0.25;
  /// The nearest pairs of stations that are compared.
  size_t most_pairs = 10;
};
inline constexpr WeighingLimits kWeighingLimits;

struct PriorLimits {
  /// The user's radius over the deviation that is assumed of each prior, until the links show a better one.
  double radius_in_deviations = 3.5;
  /// Metres: nobody knows the middle of the scanner better from a rough position.
  double least_deviation = 0.1;
  /// The deviation of priors that drift, as shares of each step and of the way walked; and of a heading, in
  /// degrees.
  double drift_of_step = 0.04;
  double drift = 0.025;
  double heading_deviation = 12;
  /// Radians: even exact priors are compared in the frame of a scanner that is not quite level.
  double tilt = 0.01;
  /// Degrees: the deviation of the turn between neighbours whose files share a frame.
  double file_turn = 5;
  /// Degrees by which a heading strays in each metre. Over a long way that counts for more than all else.
  double heading_drift = 0.15;
  /// Metres: priors with this deviation cannot tell one room from the next.
  double too_vague = 1.5;
  /// Stations on each side of a join whose priors are compared.
  size_t window = 4;
};
inline constexpr PriorLimits kPriorLimits;

struct AssemblyLimits {
  struct Stage {
    float total;
    float margin;
  };
  /// Groups are joined in stages, each of which asks less of a placement, and of its lead over the next.
  std::array<Stage, 5> stages = {{{11, 5}, {7, 4}, {7, 1}, {3, 2}, {3, 0}}};
  /// A place is sure with this total and this lead. With less than `toss_up` nothing is guessed.
  float sure = 5.5F;
  float sure_margin = 3.5F;
  float toss_up = 0.3F;
  /// Points from the priors that prove a place, and by which a placement must be cleaner than the cleanest
  /// twin.
  float proving_priors = 3.5F;
  float cleaner_than_twin = 8;
  /// Points lost to moved things, from which two sets of stations are taken for two places or two days.
  float differing = 7;
  /// Square metres of shared contents that prove a place, and the factor over what twins share.
  float proving_contents = 0.5F;
  float more_than_twin = 2;
  /// Share that agrees, from which a pose that is wrong shows that the site repeats.
  float twin_agreement = 0.15F;
  /// Placements of the same stations that are weighed in full, and how far behind one may be at first sight.
  size_t most_placements = 8;
  float hopelessly_behind = 7;
  /// Times that the stations are assembled anew, with what the last time has shown.
  size_t most_passes = 6;
};
inline constexpr AssemblyLimits kAssemblyLimits;

struct AdjustmentLimits {
  /// Coarse voxels by which a link may differ from the network: once the long loops are closed, and at the
  /// end.
  double off_with_closed_loops = 1;
  double off_when_adjusted = 0.5;
  /// Of a station's nearest neighbours, so many are weighed and so many get a link, if this share agrees.
  size_t neighbours_weighed = 10;
  size_t neighbours_linked = 5;
  float worth_a_link = 0.06F;
};
inline constexpr AdjustmentLimits kAdjustmentLimits;

/// Deviations are standard ones. Lengths are in metres, and angles in seconds of arc.
struct SurveyLimits {
  /// A pick across its ray: at any range, and in angle. Along the ray it has the instrument's floor.
  double pick_across = 0.0005;
  double pick_seconds = 20;
  /// A set-up over a point, and a levelled rise.
  double centring = 0.001;
  double instrument_height = 0.002;
  double rise = 0.001;
  /// Scanners are levelled if their verticals agree this well. With few, twice their scatter is assumed.
  double levelled_seconds = 270;
  double best_level_seconds = 10;
  size_t stations_for_level = 6;
  /// Degrees that neighbours must usually differ in heading: files that share a frame agree without a level.
  double least_turn = 0.5;
  /// What all verticals share, such as the deflection of the plumb line.
  double plumb_seconds = 10;
  /// The tilt of a scanner that is only assumed to be upright.
  double upright_seconds = 3600;
  /// Of the calibration that the gaps show, this share may be some other distortion.
  double calibration_doubt = 0.25;
  /// Two points whose distance differs from the scans' by this, and by this share of it, do not belong
  /// together.
  double gross = 0.3;
  double gross_share = 0.02;
  /// A scale between control and scans from which a grid is suspected.
  double grid_like = 1e-4;
  /// An accuracy beyond this and the tolerance shows that the control does not hold a station.
  double loosely_held = 0.1;
  /// A saved station that moves by less has stayed where it was.
  double unmoved = 0.001;
};
inline constexpr SurveyLimits kSurveyLimits;

}  // namespace backsight
