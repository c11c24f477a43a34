#pragma once

#include "engine/precision/contact_system.hpp"
#include "engine/verdict/metrics.hpp"

namespace backsight {

/// What the scans' own points say of a pose. Places are in the coordinates of the target's `points`.
struct PreciseFit {
  Pose target_from_source = Pose::Identity();
  /// From the scatter between parts of the overlap. It knows nothing of errors that all parts share.
  PoseCovariance covariance;
  /// On the surface that has stayed, and on ground that has moved as a whole.
  std::vector<SurfaceContact> contacts;
  std::vector<SurfaceContact> moved;
  /// As in `misfit_of`.
  double misfit = 0;
  /// Whether `moved` lies among the rest, so that it is open which of the two has moved. The covariance then
  /// takes in both.
  bool is_mingled = false;
};

/// Refines a pose that is within a fraction of a voxel. What the points leave free stays as it was. Absent if
/// the scans share too few points on smooth surface.
std::optional<PreciseFit> fit_precisely(const PreparedPair& pair, ContactFinder& finder, const Pose& start,
                                        bool keep_level);

/// Over all contacts but isolated ones, so that they show both the noise and a real gap.
Residuals residuals_of(std::span<const SurfaceContact> contacts);

/// The share of the contacts whose gap is beyond both their noise and `least_gap`.
double differing_share(std::span<const SurfaceContact> contacts, double least_gap);

}  // namespace backsight
