#pragma once

#include "engine/verdict/evidence.hpp"

namespace backsight {

// The thresholds of the global search. "Voxel" is the pair's coarse one.

struct PlanEffort {
  size_t headings;
  size_t placements;
};

struct ProposalLimits {
  /// A square building has four headings; the likeliest floor gets two more, for oblique wings.
  PlanEffort wide = {6, 100};
  PlanEffort narrow = {4, 20};
  /// Strips of wall in a plan. Votes grow with their square.
  size_t most_walls = 700;
  /// Degrees, of a tripod or a vehicle.
  double steepest_tilt = 15;
  /// Shares of the normals within 10 degrees of an axis. A ball has 1.5% about any axis.
  double smallest_floor = 0.05;
  double smallest_plane_family = 0.09;
  /// Degrees: trials that differ by less lead to the same poses.
  double same_rotation = 3;
  /// Degrees: walls face alike within the scatter of their normals.
  double like_walls = 12;
  /// The z of a unit normal, below which a surface is a wall, and above which it is a floor or a ceiling.
  float wall_normal = 0.5F;
  float floor_normal = 0.9F;
  /// Voxels: the radius of a descriptor, and how far off a right match may be.
  float descriptor_radius = 5;
  float match_tolerance = 1.5F;
  /// Tenths of the points that are matched; the flattest look like all others.
  size_t keypoint_tenths = 7;
};
inline constexpr ProposalLimits kProposalLimits;

struct ShortlistLimits {
  /// A rough pose is about one voxel off, a settled one a fraction.
  Scrutiny glance = {64, 1};
  Scrutiny second_look = {256, 1};
  Scrutiny settled = {512, 0.5F};
  /// Rough poses contradict a little anyway; see `Evidence::score`.
  float rough_leniency = 3;
  /// Voxels: rough poses nearer than this settle into one.
  float same_rough_pose = 2;
  /// Settled poses that are kept.
  size_t length = 32;
  /// The leader's score over that of a pose which is still worth shaking.
  float worth_shaking = 10;
  /// The search ends early with a leader of this support and at most this contradiction, if the next has at
  /// most this share of its score.
  float decided_support = 0.15F;
  float decided_contradiction = 0.03F;
  float decided_runner_up = 0.25F;
};
inline constexpr ShortlistLimits kShortlistLimits;

struct SearchLimits {
  struct Matching {
    size_t matches;
    size_t settled;
  };

  /// Poses that each way of searching may settle.
  size_t settled_levelled = 32;
  size_t settled_other = 24;
  /// Scans that overlap well need only a few matches.
  Matching few = {500, 8};
  Matching many = {2000, 24};
  /// A leader within this tilt in degrees, contradiction and support shows that z is up.
  double level_tilt = 30;
  float level_contradiction = 0.06F;
  float level_support = 0.02F;
  /// Poses that go on to the judge, and the best score over the least among them.
  size_t most_contenders = 8;
  float farthest_behind = 20;
  /// The best score over that of a start which the judge should still hear of.
  float start_behind = 2;
};
inline constexpr SearchLimits kSearchLimits;

struct OtherPlaceLimits {
  /// For each heading: peaks of the walls' votes that are looked through, and how many admitted ones are
  /// tried.
  size_t peaks = 400;
  size_t places = 60;
  /// The first few are tried at this many heights.
  size_t places_at_all_heights = 8;
  size_t heights = 4;
  size_t settled = 20;
};
inline constexpr OtherPlaceLimits kOtherPlaceLimits;

struct ReliefLimits {
  /// The variance of a scan's heights over its whole variance: a small plot of tall trees has half.
  double tallest = 0.6;
  /// Metres, as a root mean square: smaller scans show no crowns and roofs.
  double least_radius = 5;
  /// The share of a scan's surface that is flat and overhead, by this z of its normal, from which the scan is
  /// indoors: its highest points are one plane.
  double most_ceiling = 0.1;
  float ceiling_normal = 0.98F;
  /// Two degrees apart, a cell at the rim of a map is less than one off.
  size_t headings = 180;
  /// Cells that are added to every overlap, so that a sliver cannot win by chance.
  float least_cells = 60;
  /// Peaks that are settled and put before the judge.
  size_t peaks = 3;
  /// The search is spared where the leader has this support, or the second if it is well ahead.
  float support = 0.25F;
  float support_if_ahead = 0.1F;
};
inline constexpr ReliefLimits kReliefLimits;

}  // namespace backsight
