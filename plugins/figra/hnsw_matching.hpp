#pragma once

#include "engine/features/matching.hpp"

namespace backsight {

struct HnswSettings {
  size_t links;
  size_t build_breadth;
  size_t search_breadth;
  uint64_t seed;
};

/// Like `nearest_descriptors`, but approximate, through a Hierarchical Navigable Small World graph (Malkov
/// and Yashunin 2018).
std::vector<uint32_t> nearest_by_hnsw(const Descriptors& queries, const Descriptors& references,
                                      const HnswSettings& settings, const Progress& progress);

}  // namespace backsight
