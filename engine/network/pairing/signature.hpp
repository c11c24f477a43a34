#pragma once

#include "engine/network/station_set.hpp"

namespace backsight {

/// How alike all stations look, whatever their headings. Entry (i, j) is higher the likelier the two overlap.
struct Likeness {
  /// By the gaps between parallel planes: the width of a corridor, the depth of a cabinet. Two stations that
  /// see the same two surfaces measure the same gap.
  Eigen::MatrixXf by_gaps;
  /// By how much surface lies at each range and elevation, which changes little from one station to the next.
  Eigen::MatrixXf by_shape;
};

Likeness compare_signatures(const StationSet& stations, const Progress& progress);

}  // namespace backsight
