#pragma once

#include "engine/io/export/export.hpp"

namespace backsight {

/// Whether a pose leaves a scan near enough to `place`, where its file has it, to be in the file's system
/// still.
bool stays_in_system(const Pose& pose, const Eigen::Vector3d& place, double metres_per_unit);

/// Whether it also leaves the scan at the height that its file's vertical system gives it.
bool keeps_its_heights(const Pose& pose, const Eigen::Vector3d& place, double metres_per_unit);

/// A definition less its vertical system. Empty if it has one that cannot be taken from it.
std::string plan_of_system(const std::string& definition);

/// Gives `frame` the unit and the reference system that the exported coordinates are in, or none, and
/// `output_scale` the size of those units. Refuses to mix systems that no registration has brought together.
void settle_frame(const ExportRequest& request, std::span<const ExportPlan::Part> parts, ScanHeader& frame,
                  Eigen::Vector3d& output_scale, Losses& losses);

/// For a format that states its unit by its system, where the frame's is another: an E57 holds metres
/// whatever its WKT says. Changes the frame and `output_scale` to the system's units, and returns the old
/// units in a new one.
double take_units_of_system(ScanHeader& frame, Eigen::Vector3d& output_scale, Losses& losses);

/// Lists the loss of a system that a LAS file spells out in GeoTIFF keys, if the output lacks those.
void note_loss_of_keys(const ScanHeader& source, const LasHeader* kept, Losses& losses);

/// Before a conversion to metres: a system that cannot be looked up may well be in feet.
void check_unit_is_known(const ScanHeader& frame, const std::filesystem::path& file);

}  // namespace backsight
