#pragma once

#include <optional>
#include <span>

#include "engine/geometry/cloud.hpp"

namespace backsight {

/// Lengths are in metres.
struct CheckerFit {
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
  /// Of the board: two directions of its edges, and its normal.
  Eigen::Matrix3d axes = Eigen::Matrix3d::Identity();
  /// The grey between black and white.
  double middle = 0;
  double sigma = 0;
  double rms = 0;
  size_t points = 0;
};

struct GreyPoint {
  Eigen::Vector3d place;
  double grey = 0;
};

/// The crossing of a board's four fields, which lies within a few centimetres of `near`. `spacing` is that of
/// the rays there.
std::optional<CheckerFit> fit_checker(std::span<const GreyPoint> points, const Eigen::Vector3d& near,
                                      const Eigen::Vector3d& eye, double spacing);

/// Whether black and white go on far round it, as on a tiled floor. `points` reach that far.
bool is_tiling(std::span<const GreyPoint> points, const CheckerFit& fit);

}  // namespace backsight
