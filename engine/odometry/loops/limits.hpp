#pragma once

namespace backsight {

/// Lengths are in the run's voxels, or in radii of a usual frame.
struct LoopLimits {
  /// Key frames lie this many radii apart.
  double key_spacing = 0.3;
  /// Frames within this many radii overlap well.
  double reach = 0.5;
  /// Along a shorter way there is no drift to remove.
  double shortest_way = 6;
  /// The drift that is allowed: voxels to begin with, and a share of the way. That share is several times
  /// what tracking usually loses.
  double least_drift = 2;
  double drift_share = 0.04;
  double least_degrees = 3;
  double degrees_per_radius = 0.3;
  double most_degrees = 30;
  /// A step that is not aligned counts as this many times its length.
  double doubtful_way = 10;
  /// A closure that moves a frame by more voxels than this needs a witness, and must end a contradiction.
  double small_correction = 2;
  /// The share of the surface that must lie in empty space for that, beyond what does so with the closure.
  float least_contradiction = 0.02F;
  /// Closures that all agree with the tracking to this many voxels would only add their own noise.
  double noise = 0.1;
};
inline constexpr LoopLimits kLoopLimits;

}  // namespace backsight
