#pragma once

#include <array>
#include <cstddef>

namespace backsight {

// The thresholds for targets. Lengths are in metres.

struct SphereLimits {
  /// The commonest first.
  std::array<double, 5> diameters = {0.145, 0.139, 0.2, 0.1, 0.23};
  /// Points on a sphere: for a fit at all, and for one that stands by itself.
  size_t fewest_points = 9;
  size_t sure_points = 30;
  /// With this many, the residuals show whether it is round.
  size_t points_for_shape = 200;
  /// Cosine of incidence: returns from nearer the rim are biased.
  double least_cosine = 0.4;
  /// The distance from the surface within which a point counts at first, and the most that the fit may leave.
  double near_surface = 0.012;
  double roughest = 0.007;
  /// By which a free radius may miss a usual one, beyond its own deviation.
  double radius_slack = 0.0015;
  /// Of the rays through its middle, this share must end on it. Of those just beside it, this share may end
  /// on something that holds it from above or from the side.
  double whole = 0.85;
  double held_share = 0.17;
  /// Points on a pipe that ends in it, as a share of its own.
  double pipe_share = 0.1;
};
inline constexpr SphereLimits kSphereLimits;

struct CheckerLimits {
  /// Radii within which the pattern is fitted; the largest that it fills is taken.
  std::array<double, 5> radii = {0.033, 0.047, 0.067, 0.09, 0.125};
  size_t fewest_points = 20;
  size_t sure_points = 30;
  /// Half the difference between white and black, over their mean.
  double least_contrast = 0.3;
  /// Of the points clear of the edges, this share must have the pattern's colour.
  double agreeing = 0.95;
  double least_cosine = 0.45;
  double roughest = 0.007;
  /// A pattern that goes on between these radii is a tiled surface.
  double beyond_from = 0.3;
  double beyond_to = 0.6;
  /// A crossing this near to one of a tiled surface, and in its plane, lies at that surface's edge.
  double beside_tiles = 0.8;
};
inline constexpr CheckerLimits kCheckerLimits;

struct MatchLimits {
  /// No centre is trusted beyond this, and it grows with the range by this angle in radians.
  double least_sigma = 0.0005;
  double radians = 1e-4;
  /// Deviations by which two sightings, or two distances, may differ.
  double deviations = 4;
  /// The share of the clouds that may lie in empty space at a pose which three targets give.
  float contradiction = 0.2F;
  /// A target that is found again within this distance has been moved; beyond it, it is another.
  double moved = 0.3;
  /// Between the scans and the control: for any distance, and as a share of it for a grid's scale and for
  /// drift.
  double control_slack = 0.03;
  double control_share = 0.001;
};
inline constexpr MatchLimits kMatchLimits;

}  // namespace backsight
