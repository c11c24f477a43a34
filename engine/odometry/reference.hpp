#pragma once

#include "engine/odometry/sequence.hpp"

namespace backsight {

/// A pose for each frame from a trajectory file: by the frames' names, by their times, or else in order.
std::vector<Pose> read_reference(const std::filesystem::path& file, const Sequence& sequence);

/// Opens a sequence. Without a `reference`, a poses.tsv among the frames or a capture's .tum is taken if it
/// fits.
Sequence open_sequence(const std::vector<std::filesystem::path>& paths,
                       const std::filesystem::path& reference = {}, const Progress& progress = {});

}  // namespace backsight
