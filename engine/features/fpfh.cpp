#include "engine/features/fpfh.hpp"

#include <numeric>

#include "engine/features/fpfh_kernels.hpp"
#include "engine/geometry/neighbour_grid.hpp"

namespace backsight {

Descriptors compute_fpfh(SurfaceSpan surface, float radius, const Progress& progress) {
  const NeighbourGrid grid(surface.points, radius);
  // Sifting the neighbours twice is cheaper than storing them.
  const auto for_each_neighbourhood = [&](const auto& work) {
    grid.for_each_cell(
        [&](std::span<const uint32_t> members, const PointBatch& candidates) {
          thread_local PointBatch offsets;
          for (const uint32_t i : members) {
            progress.throw_if_cancelled();
            offsets_within(candidates, surface.points[i].data(), radius, offsets);
            work(i, offsets);
          }
        },
        progress);
  };

  std::vector<float> simple(surface.size() * kFpfhStride);
  for_each_neighbourhood([&](size_t i, const PointBatch& offsets) {
    pair_histogram(offsets, surface.normals[i].data(), surface.normals[0].data(), &simple[i * kFpfhStride]);
  });

  Descriptors descriptors(surface.size(), kFpfhLength);
  for_each_neighbourhood([&](size_t i, const PointBatch& offsets) {
    std::array<float, kFpfhStride> blend{};
    blend_histograms(offsets, simple.data(), blend.data());
    // The three blocks count the same pairs, so they share one sum.
    const float sum = std::accumulate(blend.begin(), blend.begin() + kFpfhBins, 0.0F);
    if (!(sum > 0) || !std::isfinite(sum)) return;
    std::transform(blend.begin(), blend.begin() + kFpfhLength, descriptors.row(i).begin(),
                   [scale = 100 / sum](float value) { return value * scale; });
  });
  return descriptors;
}

}  // namespace backsight
