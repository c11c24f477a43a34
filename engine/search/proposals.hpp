#pragma once

#include "engine/features/matching.hpp"
#include "engine/prepare/prepared_scan.hpp"

namespace backsight {

// Sources of rough poses `target_from_source`. They propose hundreds; nearly all are wrong.

/// Assumes that z is roughly up in both scans. Empty if their surfaces say otherwise.
std::vector<Pose> levelled_proposals(const LevelPair& levels, const Progress& progress);

/// The same search, with each large plane family in turn taken for the floor.
std::vector<Pose> tilted_proposals(const LevelPair& levels, const Progress& progress);

/// Up to `count` FPFH matches between the two surfaces.
std::vector<Match> descriptor_matches(const LevelPair& levels, size_t count, const Progress& progress);
std::vector<Pose> descriptor_proposals(const LevelPair& levels, std::span<const Match> matches,
                                       const Progress& progress);

}  // namespace backsight
