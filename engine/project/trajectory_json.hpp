#pragma once

#include "engine/odometry/trajectory.hpp"
#include "engine/project/json.hpp"

namespace backsight {

Json closure_to_json(const Closure& closure);
Json trajectory_to_json(const Trajectory& trajectory);
/// Throws `Json::exception` for a value of another shape.
Trajectory trajectory_from_json(const Json& json);

/// Whether a stored trajectory has that many frames, and names no others.
bool is_whole(const Trajectory& trajectory, size_t frames);

}  // namespace backsight
