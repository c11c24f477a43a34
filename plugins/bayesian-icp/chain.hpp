#pragma once

#include "engine/method/method.hpp"

namespace backsight {

struct ChainSettings {
  int steps;
  int batch;
  /// A multiple of the chain's own.
  double step_size;
  /// Points farther apart are not paired.
  float reach;
  /// The length that counts as 1 in the prior: the scans lie within it of their centres.
  double unit;
};

/// Of each angle, and of each shift in units.
inline constexpr double kPriorVariance = 0.125;

// Stochastic gradient Langevin dynamics. Each returns a `target_from_source` for every step, or none if the
// scans are out of each other's reach.

/// As Maken, Ramos and Ott have it: point-to-point residuals of unit variance, Euler angles and RMSprop.
std::vector<Pose> run_published_chain(const PairInput& input, const ChainSettings& settings);

/// Point-to-plane residuals with a variance taken from the data, so that the spread means what it says.
std::vector<Pose> run_calibrated_chain(const PairInput& input, const ChainSettings& settings);

}  // namespace backsight
