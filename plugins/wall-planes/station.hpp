#pragma once

#include "plugins/wall-planes/headings.hpp"
#include "plugins/wall-planes/nested_octree.hpp"
#include "plugins/wall-planes/planes.hpp"

namespace backsight::wall_planes {

/// A scan in its station frame: about its scanner, and levelled.
struct Station {
  Pose station_from_scan = Pose::Identity();
  IndexedSurface walls;
  /// A sample of floors, ceilings and all else that is level. Empty unless they are to give the height.
  IndexedSurface floors;
  Azimuths azimuths;
  /// The azimuth of the normal of the first family of `planes`.
  double reference = 0;
  std::vector<WallPlane> planes;
};

Station prepare_station(const Level& level, const PairInput& input, const Options& options,
                        const Lengths& lengths);

/// The four unknowns: a turn about z, and where the source's scanner stands in the target's station frame.
struct Placement {
  double heading = 0;
  Eigen::Vector3d position = Eigen::Vector3d::Zero();

  Pose pose() const { return translation_by(position) * turn_about_z(heading); }
};

/// All that the steps after the preparation read.
struct StationPair {
  const PairInput& input;
  const Options& options;
  const Lengths& lengths;
  const Station& source;
  const Station& target;

  Pose target_from_source(const Placement& placement) const {
    return target.station_from_scan.inverse() * placement.pose() * source.station_from_scan;
  }
  bool has_signed_normals() const { return input.pair.fine().has_signed_normals(); }
};

}  // namespace backsight::wall_planes
