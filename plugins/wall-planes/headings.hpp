#pragma once

#include <array>

#include "engine/geometry/pose.hpp"

namespace backsight::wall_planes {

/// The turns about z that lay one pair of perpendicular wall directions on another. Angles are in radians.
inline std::vector<double> four_headings(double target_azimuth, double source_azimuth) {
  std::vector<double> headings(4);
  for (int k = 0; k < 4; ++k) headings[k] = target_azimuth - source_azimuth + k * std::numbers::pi / 2;
  return headings;
}

inline double angle_between(double first, double second) {
  return std::abs(std::remainder(first - second, 2 * std::numbers::pi));
}

/// Which ways a scan's walls run, whichever side they were seen from.
class Azimuths {
 public:
  static constexpr int kBins = 360;
  static constexpr double kBinRadians = std::numbers::pi / kBins;

  Azimuths() = default;
  explicit Azimuths(PointSpan normals);

  /// The share of normals near each azimuth of a half turn.
  const std::array<double, kBins>& shares() const { return shares_; }

  /// The direction that most normals lie along or square to.
  double dominant() const;
  /// Square to `first`, unless far more walls run at another clear angle to it.
  double second_axis(double first) const;
  /// The turns under which the walls of `source` best run as these do, in pairs half a turn apart.
  std::vector<double> turns_from(const Azimuths& source) const;

 private:
  double share_at(double azimuth) const;
  /// The nearest mode of the azimuths, taken modulo a turn divided by `folds`.
  double mode_near(double azimuth, int folds) const;

  std::vector<float> azimuths_;
  std::array<double, kBins> shares_{};
};

}  // namespace backsight::wall_planes
