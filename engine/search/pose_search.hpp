#pragma once

#include "engine/features/matching.hpp"
#include "engine/verdict/judge.hpp"

namespace backsight {

struct SearchOptions {
  bool use_planes = true;
  bool use_descriptors = true;
  bool keep_level = false;
};

struct SearchResult {
  /// Distinct, roughly settled, best first. Those far behind the best are left out.
  std::vector<Contender> contenders;
  /// Between the coarse surfaces, if descriptors were needed.
  std::vector<Match> matches;
  size_t poses_tried = 0;
};

/// Looks everywhere for poses that fit. `start` is among those tried.
SearchResult search_poses(const PreparedPair& pair, const Pose& start, const SearchOptions& options,
                          const Progress& progress);

}  // namespace backsight
