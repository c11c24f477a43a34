#pragma once

#include "plugins/wall-planes/station.hpp"

namespace backsight::wall_planes {

struct Shift {
  double length = 0;
  /// As a share of the strongest.
  double strength = 0;
};

/// The shifts along the target's `azimuth`, from `least` to `most`, that lay the most walls of the turned
/// source on the target's: the peaks of the correlation of their histograms of offsets.
std::vector<Shift> likely_shifts(const StationPair& pair, double heading, double azimuth, double least,
                                 double most);

}  // namespace backsight::wall_planes
