#pragma once

#include <optional>
#include <span>

#include "engine/geometry/cloud.hpp"

namespace backsight {

/// Lengths are in metres.
struct SphereFit {
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
  double radius = 0;
  /// Along each axis, and of the radius if that was free.
  double sigma = 0;
  double radius_sigma = 0;
  double rms = 0;
  /// What the differences between successive points leave of `rms`.
  double noise = 0;
  size_t points = 0;
};

/// The sphere of a radius within these bounds that the most points lie on, from `tries` samples.
std::optional<SphereFit> guess_sphere(std::span<const Eigen::Vector3d> points, double least, double most,
                                      int tries);

/// Least squares on the points near it. With `eye`, the residuals run along the rays and the rim is left out.
std::optional<SphereFit> refine_sphere(std::span<const Eigen::Vector3d> points, SphereFit fit,
                                       bool frees_radius, const std::optional<Eigen::Vector3d>& eye);

/// Whether it fills its outline and stands free, as a pipe's end, a head or a corner does not. `points` are
/// those of all the rays that pass within two radii.
bool looks_like_a_target(std::span<const Eigen::Vector3d> points, const SphereFit& fit,
                         const Eigen::Vector3d& eye, double spacing);

}  // namespace backsight
