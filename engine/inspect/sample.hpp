#pragma once

#include "engine/inspect/region.hpp"
#include "engine/io/point_stream.hpp"

namespace backsight {

using Rgb = std::array<uint8_t, 3>;

/// Measured points of one scan, in the coordinates of its `points` and in no order: any number of them, taken
/// from the front, shows the whole.
struct Sample {
  Points points;
  /// Empty where they were not asked for, or the file has none.
  std::vector<float> intensities{};
  std::vector<Rgb> colours{};
  /// Whether it has every point of the region that its source has.
  bool is_whole = true;
};

/// Up to `most` of the working points within `region`, which is in the same coordinates.
Sample sample_working_points(const Scan& scan, const Region& region, size_t most);

/// The same from the file, at its full resolution. With `spacing`, one point for each cube of that size.
Sample sample_file(const Scan& scan, const Region& region, size_t most, Attributes attributes, float spacing,
                   const Progress& progress);

}  // namespace backsight
