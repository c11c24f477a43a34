#pragma once

#include <functional>

#include "engine/core/progress.hpp"
#include "engine/geometry/scan.hpp"
#include "engine/simulate/scene.hpp"

namespace backsight {

/// A terrestrial scanner: a full turn, from 60 degrees below the horizon to the zenith.
struct Scanner {
  size_t rays = 400'000;
  /// Standard deviation along the ray, in metres.
  double range_noise = 0.002;
  double farthest = 80;
  uint64_t seed = 1;
};

/// Returns in the scanner's frame, a few columns at a time.
using ReturnSink =
    std::function<void(std::span<const Eigen::Vector3d> positions, std::span<const double> intensities)>;

void sweep(const Scene& scene, const Pose& world_from_scanner, const Scanner& scanner, const ReturnSink& sink,
           const Progress& progress = {});

/// The whole sweep in memory.
Scan simulate_scan(const Scene& scene, const Pose& world_from_scanner, const Scanner& scanner);

}  // namespace backsight
