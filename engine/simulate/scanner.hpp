#pragma once

#include <functional>

#include "engine/core/progress.hpp"
#include "engine/geometry/scan.hpp"
#include "engine/simulate/scene.hpp"

namespace backsight {

/// What a scanner reports, less the truth. Angles are in radians.
struct Calibration {
  /// In metres.
  double range_offset = 0;
  /// The beam is not square to the axis that it turns about: the azimuth is off by this over the cosine of
  /// the elevation.
  double collimation = 0;
  /// Every elevation is off by this.
  double index = 0;

  /// Drawn with deviations of `times` 1 mm and 20 seconds of arc, as of a survey scanner between two
  /// services.
  static Calibration drawn(uint64_t seed, double times = 1);
};

/// A terrestrial scanner: a full turn, from 60 degrees below the horizon to the zenith.
struct Scanner {
  size_t rays = 400'000;
  /// Standard deviation along the ray, in metres.
  double range_noise = 0.002;
  double farthest = 80;
  uint64_t seed = 1;
  /// The share of the rays at an edge that end somewhere between the two surfaces.
  double mixed_share = 0;
  Calibration calibration{};
};

/// Returns in the scanner's frame, a few columns at a time.
using ReturnSink =
    std::function<void(std::span<const Eigen::Vector3d> positions, std::span<const double> intensities)>;

void sweep(const Scene& scene, const Pose& world_from_scanner, const Scanner& scanner, const ReturnSink& sink,
           const Progress& progress = {});

/// The whole sweep in memory.
Scan simulate_scan(const Scene& scene, const Pose& world_from_scanner, const Scanner& scanner);

}  // namespace backsight
