#pragma once

#include "engine/io/export/export.hpp"

namespace backsight {

/// Whether a pose leaves a scan near enough to `place`, where its file has it, to be in the file's system
/// still.
bool stays_in_system(const Pose& pose, const Eigen::Vector3d& place, double metres_per_unit);

/// Gives `frame` the unit and the reference system that the exported coordinates are in, or none, and
/// `output_scale` the size of those units. Refuses to mix systems that no registration has brought together.
void settle_frame(const ExportRequest& request, std::span<const ExportPlan::Part> parts, ScanHeader& frame,
                  Eigen::Vector3d& output_scale, Losses& losses);

/// Before a conversion to metres: a system that cannot be looked up may well be in feet.
void check_unit_is_known(const ScanHeader& frame, const std::filesystem::path& file);

}  // namespace backsight
