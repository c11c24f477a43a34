#pragma once

#include "engine/core/progress.hpp"
#include "engine/features/matching.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/solvers/compatibility_graph.hpp"

namespace backsight {

CompatibilityGraph compatibility_of(PointSpan source, PointSpan target, std::span<const Match> matches,
                                    float tolerance, float shortest);

/// Many poses from matches that are nearly all wrong. Each of the `seeds` best-supported matches grows a
/// small clique, guided by how many matches agree with both it and the newcomer (second-order compatibility,
/// Chen et al. 2022). The largest clique alone would be a symmetric twin as often as the truth.
std::vector<Pose> consensus_poses(PointSpan source, PointSpan target, std::span<const Match> matches,
                                  float tolerance, size_t seeds, const Progress& progress = {});

}  // namespace backsight
