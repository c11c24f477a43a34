#pragma once

#include <array>
#include <cstddef>

namespace backsight {

// The thresholds of the precision stage. "Voxel" is the pair's fine one.

struct PatchLimits {
  /// Points under a patch. More are taken where the first few lie along a line, or within the noise of each
  /// other.
  std::array<size_t, 3> neighbours = {12, 36, 96};
  /// Residual over the lesser spread: foliage, edges and mixed pixels lie above it.
  float roughest = 0.25F;
  /// The lesser spread over the greater: a lidar's ring lies below it.
  float slimmest = 0.25F;
  /// The scan's noise times this is a spread too small to show a surface.
  float within_noise = 5;
  /// The scan's noise times this: a patch that is no rougher shows the surface itself, and not a shape
  /// between sparse points.
  float exact = 2.5F;
  /// The variance of the patch at a point over that of one point. Beyond it the point lies off the patch's
  /// edge.
  float most_leverage = 1;
  /// Cosine of incidence: the returns of one ray's noise, and mixed pixels, form planes along the rays.
  float grazing = 0.015F;
};
inline constexpr PatchLimits kPatchLimits;

struct SampleLimits {
  /// A scan's points over those that are tried, within these bounds. The cost follows the scan's size.
  size_t points_per_try = 40;
  size_t fewest_tries = 2500;
  size_t most_tries = 40'000;
  /// The tries over the points that are kept, those of rare directions first.
  size_t tries_per_kept = 2;
  size_t most_kept = 20'000;
};
inline constexpr SampleLimits kSampleLimits;

struct SolveLimits {
  /// Deviations at which Tukey's weight reaches zero: 95% efficient for Gaussian noise.
  double tukey = 4.685;
  /// Voxels: the doubt about the start, which shrinks by `narrowing` each round.
  double first_slack = 0.06;
  double narrowing = 0.3;
  int rounds = 7;
  /// Voxels: the deviation with which the start holds what the points leave free.
  double start_deviation = 0.03;
  /// As in `WeakMotion`: the contacts leave a motion with less hold free, though the noise of their normals
  /// seems to resist it.
  double least_hold = 0.001;
  /// Contacts: fewer cannot improve on the voxels' pose.
  size_t fewest_contacts = 60;
  /// Neighbouring residuals share their errors, so the covariance counts only this many blocks as
  /// independent.
  int block_halvings = 5;
  /// The factor on that covariance where the scans are so distorted that two blocks are all that is
  /// independent.
  double most_inflation = 16;
};
inline constexpr SolveLimits kSolveLimits;

struct ChangeLimits {
  /// The share of the contacts by whose gaps a pose is rated: up to half of the overlap may have moved.
  double rated_share = 0.4;
  /// A pose from a part of the overlap is taken if it shrinks those gaps so many times.
  double clearly_better = 1.3;
  /// Or if it makes this many more of the 32 blocks fit throughout, at a misfit that is about noise.
  double more_clean_blocks = 1.5;
  double about_noise = 2;
  /// The share of the contacts from which a part that has moved is worth a note.
  double least_share = 0.03;
  /// A block has moved if its median gap is so many times the usual, in deviations.
  double moved_block = 3;
  /// Deviations from which a single gap is no noise.
  double differing = 3;
};
inline constexpr ChangeLimits kChangeLimits;

struct ScaleLimits {
  /// Deviations of the estimate: real distortions are smooth, and the blocks understate them.
  double significant = 6;
  /// The scale must shrink the typical gap so many times, and be more than a range offset or a grid's scale
  /// can explain.
  double improvement = 1.3;
  double least_error = 0.001;
  /// Times the scans' noise: a scale error that moves the points so far makes the pose doubtful.
  double dominant = 30;
  /// Beyond this error the contacts were found too far from where they belong, and are found again.
  double rematch_from = 0.01;
};
inline constexpr ScaleLimits kScaleLimits;

}  // namespace backsight
