#pragma once

#include "engine/network/assembly/assembly.hpp"

namespace backsight {

/// The members of a group whose saved poses give it its frame: those of one saved group that still lie as
/// they did among each other. Stations that a settled join has moved are thus not among them. Ascending.
std::vector<size_t> frame_keepers(const StationSet& stations, const Assembly& assembly, size_t group);

/// From one `world_from_scan` of a station to another.
SiteMove move_between(const StationSet& stations, size_t station, const Pose& from, const Pose& to);

/// The largest move of some stations from their saved poses.
SiteMove move_from_saved(const StationSet& stations, std::span<const size_t> some,
                         const NetworkOutcome& outcome);

/// Whether most of the keepers have moved by more than a new adjustment in the same frame would move them.
/// That is their stated accuracy on the same control, and next to nothing on other control.
bool has_left_saved_frame(const StationSet& stations, std::span<const size_t> keepers,
                          const NetworkOutcome& outcome);

/// Of the coordinates and deviations of the control that is picked, whichever stations see it.
uint64_t control_digest(std::span<const ControlPoint> control, const NetworkOptions& options);

/// Says how far the saved main group has moved, and offers the frame of a georeferenced scan that is new to
/// it.
void report_frame(const StationSet& stations, const Assembly& assembly, FrameRequest request,
                  NetworkOutcome& outcome);

}  // namespace backsight
