#pragma once

#include "engine/verdict/evidence.hpp"

namespace backsight {

// The thresholds of the verdict. "Share" is of a sample drawn by constraint; "voxel" is the pair's fine one.

struct EvidenceLimits {
  /// Share: what people, glass and edges contradict at a true pose. The score halves there, and falls with
  /// the square beyond.
  float stray_contradiction = 0.02F;
  /// Share: every pose starts with this contradiction, so that a few points that happen to touch are not
  /// spotless.
  float one_point = 0.001F;
  /// Of the support: keeps that of a bare corridor above zero, so that its poses can still be ranked.
  float free_direction_credit = 0.005F;
  /// Tolerances: how far behind a surface the rays must end to have pierced it.
  float piercing_margin = 2;
};
inline constexpr EvidenceLimits kEvidenceLimits;

struct ChoiceLimits {
  /// Degrees: most scanners are levelled, so between like poses one this upright is the better guess.
  double upright_tilt = 15;
  /// Voxels: nearer poses are one pose.
  float same_pose = 2;
  /// Voxels: scans that fit within this of where they lay were in place already.
  double in_place = 0.5;
  /// Agreement over support: beyond it they fit on a floor alone, which is no sign of being in place.
  float floor_alone = 5;
  /// Factor on the score of a pose that was in place: no twin may displace it.
  double in_place_credit = 1000;
  /// Voxels: a pose this near its start wins a close call.
  double near_start = 4;
};
inline constexpr ChoiceLimits kChoiceLimits;

struct JudgeLimits {
  Scrutiny scrutiny = {2000, 0.5F};
  /// Share that agrees: unrelated scans reach it by touching anywhere.
  float next_to_nothing = 0.02F;
  /// Share that agrees: a corner pushed into any other corner stays under it.
  float least_agreement = 0.07F;
  /// Share that agrees, times tightness: a loose fit stays under it. Without free space to check, more is
  /// asked.
  float least_tight_agreement = 0.04F;
  float least_tight_agreement_unchecked = 0.16F;
  /// Sampled points: fewer cannot show that every direction is held. A 2D scan has fewer to offer.
  size_t fewest_shared = 100;
  size_t fewest_shared_in_plane = 30;
  /// Times the tolerated contradiction: from here a pose has failed, and is not merely doubtful.
  double failing_excess = 2;
  /// Voxels that a full refinement may still move an unrefined pose.
  float settled = 0.25F;
  /// Share of the size: beyond what the warp of a depth camera explains.
  double largest_scale_error = 0.04;
};
inline constexpr JudgeLimits kJudgeLimits;

/// Strengths are a rival's score over that of the pose judged.
struct RivalLimits {
  /// Weaker ones are not listed.
  double worth_showing = 0.1;
  /// From here the choice is too close to call.
  double contesting = 0.6;
  /// The same where neither scanner is known, and contradiction may go unseen.
  double contesting_without_scanners = 0.25;
  /// The same where less than this share agrees: so thin a fit is often one of many that chance gives.
  double contesting_if_thin = 0.4;
  float thin_agreement = 0.12F;
  /// From these it is said to fit as well, and better.
  double as_good = 0.8;
  double better = 1.25;
  /// A pose with this much of its tolerated contradiction is contested by one that is `cleaner` times as
  /// clean.
  double suspect_excess = 0.5;
  float cleaner = 3;
  /// Contradiction, or without free space tightness, at which nothing can be hidden.
  float spotless_contradiction = 0.005F;
  float spotless_tightness = 0.9F;
};
inline constexpr RivalLimits kRivalLimits;

/// When a pose that is only shifted shows that the place repeats. Which of the two shares more then says
/// nothing.
struct RepeatLimits {
  /// Both fit at least this tightly, and the shifted one has at most this contradiction.
  float tightness = 0.7F;
  float contradiction = 0.01F;
  /// One that is turned by more degrees, or has only a weak hold, counts only if it needs no thing to have
  /// moved and the chosen pose does.
  double turn = 2;
  double weak_hold = 0.002;
  /// Metres: scanners this near each other may really be a storey apart, if this share agrees so.
  double one_spot = 1.2;
  double lowest_storey = 2;
  float between_storeys = 0.012F;
  /// Shifts that are tried along each direction that planes face.
  size_t shifts = 6;
};
inline constexpr RepeatLimits kRepeatLimits;

struct MovedThingLimits {
  /// Rays must end this many metres behind a surface, and this many times the noise of both scans more.
  float margin = 0.04F;
  float times_noise = 3;
  /// Metres: points with less between them are of one thing, which needs so many.
  float gap = 0.3F;
  int fewest_points = 5;
  /// Square metres: a larger surface counts by its breadth.
  float one_thing = 1;
};
inline constexpr MovedThingLimits kMovedThingLimits;

struct DetailLimits {
  /// Points of each scan that are looked at, and the least variance over the middle one from which a point is
  /// rough.
  size_t samples = 3000;
  double rough = 0.12;
  /// Voxels: within the first two points coincide, and by the second a pose is shifted to see how often they
  /// do by chance.
  float reach = 0.7F;
  float shift = 2;
  /// Standard deviations. Wrong poses reach the first through the edges of like walls; from the second a pose
  /// is distinct.
  double by_edges = 4.5;
  double distinct = 6.5;
  /// The same among clutter, which has no long edges to meet by.
  double distinct_in_clutter = 5.5;
  /// The share of rough points from which a scan is clutter. In a building they are the edges, and fewer.
  double clutter = 0.5;
};
inline constexpr DetailLimits kDetailLimits;

/// When a pose that the surfaces leave in doubt is aligned all the same.
struct SecondLookLimits {
  /// Tightness under which the shared parts are mostly clutter or distorted, and contradict each other at any
  /// pose.
  float rough_fit = 0.6F;
  /// A pose stands alone if no other has this share of its score, with contradiction counted this much more
  /// leniently for all.
  float alone = 0.35F;
  float leniency = 5;
  /// Voxels: distorted scans fit in several ways this near each other, which are one place with a wide bound.
  float same_place = 6;
  /// Such a pose needs this agreement, and with a rough fit this hold; with a fit to the noise the last will
  /// do.
  float least_agreement = 0.06F;
  double least_hold = 0.024;
  double least_exact_hold = 0.003;
  /// A scan with this share of its variance along the weakest direction is of a tube, whose rings hold more.
  double tube_share = 0.85;
  double least_tube_hold = 0.08;
  /// The contradiction that it may have: with a rough fit, and where the rest fits to the noise.
  float rough_contradiction = 0.15F;
  float changed_contradiction = 0.35F;
  /// Fitting to the noise takes at most this misfit, on so many contacts, which hold every motion this well.
  double noise_misfit = 1.5;
  size_t noise_contacts = 200;
  double noise_hold = 0.003;
  /// Smooth surfaces of which less than this share agrees may have met by chance. They then fit as voxels,
  /// and miss by this misfit.
  double chance_agreement = 0.15;
  double chance_misfit = 3;
  /// Metres: smaller gaps may be the scanners' calibration.
  double least_gap = 0.005;
  /// Among buildings the clutter rules a rival out only if its misfit is also this many times the pose's.
  double worse_misfit = 1.5;
  /// A rival is ruled out if its share of larger gaps is this many times the pose's, and this much more.
  double differing_times = 3;
  double differing_more = 0.05;
  /// Rivals that are looked at so closely.
  size_t most_rivals = 4;
};
inline constexpr SecondLookLimits kSecondLookLimits;

}  // namespace backsight
