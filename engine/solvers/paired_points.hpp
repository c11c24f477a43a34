#pragma once

#include "engine/features/matching.hpp"
#include "engine/geometry/cloud.hpp"

namespace backsight {

/// Point i of `source` is believed to be point i of `target`.
struct PairedPoints {
  Points source;
  Points target;

  size_t size() const { return source.size(); }
};

inline PairedPoints paired_points(PointSpan source, PointSpan target, std::span<const Match> matches) {
  PairedPoints pairs;
  for (const Match& match : matches) {
    pairs.source.push_back(source[match.source]);
    pairs.target.push_back(target[match.target]);
  }
  return pairs;
}

}  // namespace backsight
