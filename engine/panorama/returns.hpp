#pragma once

#include "engine/core/progress.hpp"
#include "engine/geometry/scan.hpp"

namespace backsight {

/// All that a scanner measured, in the coordinates of its scan's `points` and in the file's order.
struct Returns {
  Points points;
  /// The intensity, or else the brightness of the colour. Empty if the file has neither.
  std::vector<float> greys{};
  /// As 0xRRGGBB. Empty unless they were asked for and the file has some.
  std::vector<uint32_t> colours{};
  bool has_intensity = false;
};

/// Reads the scan's file again, unless its working points are all that there is. Of more than 60 million
/// points, an even share is kept.
Returns read_returns(const Scan& scan, bool with_colours, const Progress& progress);

}  // namespace backsight
