#pragma once

#include "engine/workflow/control/conversion.hpp"

namespace backsight {

// Control with its easting and northing exchanged is a mirror image. The fit shows that, unless its points
// lie along a line.

/// Whether the places are too near one line, in plan, for a mirror image to miss them by the tolerance.
bool lie_along_line(std::span<const Eigen::Vector2d> places, double tolerance);

/// Whether anything but the fit speaks for the order in which a place was read. It is in metres.
bool is_order_sure(AxisOrder order, const std::optional<ReferenceSystem>& system,
                   const Eigen::Vector2d& place);

/// Takes the order that puts the table into the area of its system. Throws `UnclearOrder` where neither that
/// nor the fit can tell, and with `asks` also where only the fit can. Lengths are in metres.
void settle_order(const std::filesystem::path& file, const ControlSystems& systems, bool asks,
                  double tolerance, ControlTable& table);

}  // namespace backsight
