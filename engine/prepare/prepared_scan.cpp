#include "engine/prepare/prepared_scan.hpp"

#include <tbb/parallel_invoke.h>
#include <fmt/format.h>

#include "engine/geometry/voxel_grid.hpp"

namespace backsight {
namespace {

float voxel_for_pair(const PreparedScan& source, const PreparedScan& target) {
  tbb::parallel_invoke([&] { source.natural_voxel(); }, [&] { target.natural_voxel(); });
  const float smaller = std::min(source.natural_voxel(), target.natural_voxel());
  const float larger = std::max(source.natural_voxel(), target.natural_voxel());
  // Against a large map the small scan must keep enough points, while the map must stay affordable.
  const float voxel = std::max(std::min(std::sqrt(smaller * larger), 1.5F * smaller), larger / 6);
  // On a ladder, so that the pairs of a station set share their levels.
  return std::exp2(std::round(4 * std::log2(voxel)) / 4);
}

}  // namespace

float PreparedScan::natural_voxel() const {
  return natural_voxel_.get([this] {
    const float voxel = voxel_for_count(scan_->points, static_cast<size_t>(float(5000)));
    // Coincident points have no scale; any will do to find that they have no surface either.
    return voxel > 0 ? voxel : 1.0F;
  });
}

const Viewpoint& PreparedScan::viewpoint(const Progress& progress) const {
  return viewpoint_.get([&] { return find_viewpoint(*scan_, float(1.4) * natural_voxel(), progress); });
}

const Level& PreparedScan::level(float voxel, const Progress& progress) const {
  const Viewpoint& eye = viewpoint(progress);
  return levels_.get(voxel, [&] { return Level(scan_->points, voxel, eye, progress); });
}

PreparedPair::PreparedPair(const PreparedScan& source, const PreparedScan& target, std::optional<float> voxel,
                           const Progress& progress)
    : source_(source),
      target_(target),
      voxel_(voxel ? *voxel : voxel_for_pair(source, target)),
      coarse_(at(voxel_, progress)),
      fine_(at(voxel_ / float(2), progress)) {}

LevelPair PreparedPair::at(float voxel, const Progress& progress) const {
  // There a scan would have millions of voxels, each with neighbours, descriptors and a place in the maps.
  const float finest = std::max(source_.natural_voxel(), target_.natural_voxel()) / 32;
  if (!(voxel >= finest)) throw UsageError(fmt::format("a voxel size of {:.3g} would exhaust the memory with these scans; the finest is {:.3g}", voxel, finest));
  tbb::parallel_invoke([&] { source_.level(voxel, progress); }, [&] { target_.level(voxel, progress); });
  return {source_.level(voxel), target_.level(voxel)};
}

}  // namespace backsight
