#pragma once

#include "engine/panorama/panorama.hpp"
#include "engine/prepare/prepared_scan.hpp"
#include "engine/targets/target.hpp"

namespace backsight {

/// Spheres of the usual diameters and checkerboards, by azimuth. `scan` gives the origin and the unit.
Targets find_targets(const Panorama& panorama, const Scan& scan, const Progress& progress = {});

/// The same at the file's full resolution. A cut-out of a few decimetres with no scanner is fitted as one
/// sphere, of any diameter.
Targets find_targets(const PreparedScan& scan, const Progress& progress = {});

/// The target beside a place that the user has pointed at, in file coordinates. A sphere may have any
/// diameter, and a crossing may be one of many.
std::optional<Target> fit_target_near(const Panorama& panorama, const Scan& scan,
                                      const Eigen::Vector3d& place);

}  // namespace backsight
