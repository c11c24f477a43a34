#pragma once

#include "engine/odometry/sequence.hpp"

namespace backsight {

/// Takes a pose for each frame from a trajectory file: by the frames' names, by their times, or else in
/// order.
void load_reference(const std::filesystem::path& file, Sequence& sequence);

/// Opens a sequence. Without a `reference`, a poses.tsv among the frames or a capture's .tum is taken if it
/// fits.
Sequence open_sequence(const std::vector<std::filesystem::path>& paths,
                       const std::filesystem::path& reference = {}, const Progress& progress = {},
                       const std::string& topic = {});

}  // namespace backsight
