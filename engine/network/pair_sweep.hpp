#pragma once

#include <utility>
#include <vector>

#include "engine/core/side_by_side.hpp"

namespace backsight {

/// Source and target.
using StationPair = std::pair<size_t, size_t>;

/// The indices of the pairs, so that those of one station come at about the same time.
std::vector<size_t> in_sweeping_order(const std::vector<StationPair>& pairs);

/// Like `side_by_side`, in an order that seldom needs a station back from disk, however the files are listed.
void sweep_pairs(const std::vector<StationPair>& pairs, std::string_view step, const Progress& progress,
                 const std::function<void(size_t index, const Progress& quiet)>& job);

}  // namespace backsight
