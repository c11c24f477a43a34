#include "engine/core/random.hpp"
#include "engine/core/statistics.hpp"
#include "engine/geometry/cell_index.hpp"
#include "engine/geometry/voxel_grid.hpp"
#include "engine/method/sampler.hpp"

namespace backsight {
namespace {

struct UniformOptions {
  enum class Pattern : uint8_t { kVoxel, kRandom };

  Pattern pattern = Pattern::kVoxel;
  double share = 9;
};

SampledPoints sample_uniformly(const LidarFrame& frame, const UniformOptions& options) {
  std::vector<uint32_t> kept = frame.returns();
  const auto wanted = static_cast<size_t>(options.share / 100 * static_cast<double>(kept.size()));
  // Seeded by the frame, or every frame would keep the same beams.
  Random random(kept.empty() ? 0 : CellHash()(cell_of(frame.points[kept[kept.size() / 2]], 1e4F)));
  const float voxel = options.pattern == UniformOptions::Pattern::kVoxel && wanted > 0
                          ? voxel_for_count(pick(frame.points, kept), wanted)
                          : 0;
  if (voxel > 0) {
    CellIndex cells(wanted);
    std::erase_if(kept, [&](uint32_t index) {
      const uint32_t count = cells.size();
      return cells.add(cell_of(frame.points[index], 1 / voxel)) <= count;
    });
  }
  for (size_t i = 0; i < std::min(wanted, kept.size()); ++i)
    std::swap(kept[i], kept[i + random.below(kept.size() - i)]);
  kept.resize(std::min(wanted, kept.size()));
  return {kept};
}

}  // namespace

const Method& plugin_method() {
  static const DescribedSampler<UniformOptions> kMethod(
      "Keeps a share of the points, whatever they show. It is the baseline for other samplers.",
      Description<UniformOptions>()
          .choice(&UniformOptions::pattern, {"voxel", "random"},
                  {.key = "sample_pattern",
                   .label = "Pattern",
                   .help = "One point in each voxel, or points drawn at random."})
          .number(&UniformOptions::share, 0.01, 100,
                  {.key = "sample_share",
                   .label = "Points kept",
                   .help = "The largest share of a frame's points that is kept.",
                   .unit = "%"}),
      [](const UniformOptions& options) -> SampleFunction {
        return [options](const LidarFrame& frame) { return sample_uniformly(frame, options); };
      });
  return kMethod;
}

}  // namespace backsight
