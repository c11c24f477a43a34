#pragma once

#include "engine/project/project.hpp"
#include "widgets/viewer/view_content.hpp"

namespace backsight {

// What a view shows of a pair. Scans that are missing are left out.

/// Target and source at its start; `result` may be null, and then `start` overrules the pair's.
ViewContent content_before(const Project& project, const ProjectResult* result,
                           const std::optional<Pose>& start = {});

/// Target and aligned source, with what the verdict and the method have to show. `rival` counts from one;
/// zero is the result's own pose.
ViewContent content_after(const Project& project, const ProjectResult& result, size_t rival = 0);

/// The same under the method's name, with its time and how far refinement moved its pose; or that pose
/// itself.
ViewContent content_in_comparison(const Project& project, const ProjectResult& result, size_t rival,
                                  bool shows_own_pose);

/// The source and the target of `both`, each alone and about its own origin.
std::vector<ViewContent> contents_apart(const ViewContent& both);

/// Both in one view.
ViewContent content_overlaid(const Project& project, const ProjectResult& result, size_t rival = 0);

}  // namespace backsight
