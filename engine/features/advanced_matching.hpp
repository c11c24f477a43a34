#pragma once

#include "engine/features/matching.hpp"
#include "engine/geometry/cloud.hpp"

namespace backsight {

/// Up to `most` of the indices below `count`, evenly spread, in rising order.
std::vector<uint32_t> spread_indices(size_t count, size_t most);

/// Up to `most_queries` descriptors of each cloud, each with its nearest in the other. No pair comes twice.
std::vector<Match> two_way_matches(const Descriptors& source, const Descriptors& target, size_t most_queries,
                                   const Progress& progress = {});

/// The pairs that are each other's nearest, among up to `most_queries` descriptors of the smaller cloud.
std::vector<Match> mutual_matches(const Descriptors& source, const Descriptors& target, size_t most_queries,
                                  const Progress& progress = {});

/// The tuple test of Zhou et al. 2016: the matches of up to 1,000 random triples that span nearly the same
/// triangle in both clouds. A match comes once for each triple that it is in.
std::vector<Match> matches_in_like_triangles(PointSpan source, PointSpan target,
                                             std::span<const Match> matches, uint64_t seed);

/// Sorted, and each once.
std::vector<Match> without_repeats(std::vector<Match> matches);

}  // namespace backsight
