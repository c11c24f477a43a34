#pragma once

#include "engine/geometry/point_batch.hpp"

namespace backsight {

inline constexpr size_t kFpfhBins = 11;
inline constexpr size_t kFpfhLength = 3 * kFpfhBins;
/// Rows are padded to whole vectors.
inline constexpr size_t kFpfhStride = 40;

/// The histogram of angles between `normal` and the normals of the neighbours at `offsets`. `normals` holds
/// x, y, z for every point of the cloud; `histogram` has `kFpfhStride` zeros on entry.
void pair_histogram(const PointBatch& offsets, const float* normal, const float* normals, float* histogram);

/// The sum of the neighbours' rows of `histograms`, each divided by its squared distance.
void blend_histograms(const PointBatch& offsets, const float* histograms, float* blend);

}  // namespace backsight
