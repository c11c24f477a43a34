#pragma once

#include "engine/core/parallel.hpp"
#include "engine/core/progress.hpp"
#include "engine/geometry/pose.hpp"
#include "plugins/wall-planes/nested_octree.hpp"

namespace backsight::wall_planes {

inline constexpr size_t kAllPoints = std::numeric_limits<size_t>::max();

/// Up to `count` of the indices below `size`, one from each of as many stretches. The place within a stretch
/// varies, so that the rows of a scan cannot alias.
inline std::vector<uint32_t> spread_indices(size_t size, size_t count) {
  std::vector<uint32_t> indices(std::min(size, count));
  for (size_t i = 0; i < indices.size(); ++i) {
    const size_t begin = i * size / indices.size();
    const size_t length = (i + 1) * size / indices.size() - begin;
    indices[i] = static_cast<uint32_t>(begin + ((i * 2654435769U) >> 16U) % length);
  }
  return indices;
}

/// A matching patch: of up to `samples` points of `own`, those with a point of `other` within `distance`.
inline Surface matching_patch(const Surface& own, const NestedOctree& other, const Pose& other_from_own,
                              float distance, size_t samples, const Progress& progress = {}) {
  const std::vector<uint32_t> indices = spread_indices(own.size(), samples);
  const FastPose pose(other_from_own);
  std::vector<uint8_t> matches(indices.size());
  for_each_range(indices.size(), 4096, [&](size_t begin, size_t end) {
    progress.throw_if_cancelled();
    for (size_t i = begin; i < end; ++i)
      matches[i] = other.any_within(pose * own.points[indices[i]], distance) ? 1 : 0;
  });
  Surface patch;
  for (size_t i = 0; i < indices.size(); ++i) {
    if (matches[i] != 0) patch.add(own.points[indices[i]], own.normals[indices[i]]);
  }
  return patch;
}

/// The share of both scans' wall points that lie in the matching patches, estimated from `samples` of each.
inline double overlap_score(const IndexedSurface& source, const IndexedSurface& target,
                            const Pose& target_from_source, float distance, size_t samples = kAllPoints,
                            const Progress& progress = {}) {
  if (source.size() == 0 || target.size() == 0) return 0;
  const auto matching = [&](const IndexedSurface& own, const IndexedSurface& other, const Pose& pose) {
    const size_t found = matching_patch(own, other.octree, pose, distance, samples, progress).size();
    return static_cast<double>(found * own.size()) / static_cast<double>(std::min(samples, own.size()));
  };
  return (matching(source, target, target_from_source) +
          matching(target, source, target_from_source.inverse())) /
         static_cast<double>(source.size() + target.size());
}

}  // namespace backsight::wall_planes
