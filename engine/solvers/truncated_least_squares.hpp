#pragma once

#include "engine/core/progress.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/solvers/paired_points.hpp"

// The estimators of TEASER++ (Yang, Shi and Carlone 2020). A right match is off by `noise_bound` at most.

namespace backsight {

struct Ballot {
  double value = 0;
  /// Positive. A ballot farther than this from the result costs 1, however far.
  double bound = 1;
};

struct Vote {
  double value = 0;
  double cost = 0;
};

/// The exact minimum over x of the sum of min(((x - value) / bound)^2, 1).
Vote vote_scalar(std::span<const Ballot> ballots);

/// The weight of a residual, given as a multiple of its bound, under graduated non-convexity. The cost is
/// convex for a `mu` near 0 and becomes the truncated square as it grows.
double graduated_weight(double mu, double ratio);

/// Target lengths over source lengths; 1 if there is no length to compare.
double vote_scale(const PairedPoints& pairs, float noise_bound);

/// The rotation from differences between pairs, by graduated non-convexity; then a vote along each axis.
Pose fit_truncated(const PairedPoints& pairs, float noise_bound, const Progress& progress = {});

}  // namespace backsight
