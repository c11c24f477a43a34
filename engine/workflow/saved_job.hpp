#pragma once

#include "engine/network/network_run.hpp"
#include "engine/project/project.hpp"

namespace backsight {

// What a project that has been saved or exported asks of its next run.

/// Absent unless the project keeps its frame, and has placed that scan.
std::optional<SavedPose> saved_pose_of(const Project& project, const ProjectScan& scan);

/// The project's own. Choosing to check or refine given poses is a request for their frame too.
FrameRequest frame_request_of(const Project& project);

/// Refuses a run without the scans that hold the frame, which would save one that knows nothing of theirs.
void check_frame_holders_are_there(const Project& project);

/// Refuses an outcome in which a lock on points that the saved job has not placed has taken the site along.
void refuse_move_by_lock(const NetworkRequest& request, const NetworkOutcome& outcome,
                         std::optional<double> metres_per_unit);

}  // namespace backsight
