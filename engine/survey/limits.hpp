#pragma once

#include <cstddef>

namespace backsight {

struct SnoopingLimits {
  /// The chance of a false alarm: for one test, and for all the tests of a class in one job together.
  double risk = 0.001;
  double risk_of_job = 0.01;
  /// The normal quantile for the power of 80% with which the detectable error is found.
  double power = 0.8416;
  /// Redundancy below which a direction is not checked at all.
  double unchecked = 1e-4;
  /// Twice the logarithm of the odds by which a blunder must lead another explanation, to be set aside.
  double clear_lead = 6;
  /// Solves, and of them those that may only change the variance components.
  size_t most_rounds = 40;
  size_t most_reweighings = 8;
  /// Redundancy from which a variance component is estimated, and how near to one it must settle.
  double enough_redundancy = 10;
  double settled = 0.05;
  /// Loops may show a floor to be this much smaller than assumed, in variance, and no more.
  double least_factor = 0.02;
};
inline constexpr SnoopingLimits kSnoopingLimits;

}  // namespace backsight
