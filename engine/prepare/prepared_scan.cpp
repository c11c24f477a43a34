#include "engine/prepare/prepared_scan.hpp"

#include <fmt/format.h>
#include <tbb/parallel_invoke.h>

#include "engine/core/parallel.hpp"
#include "engine/geometry/voxel_grid.hpp"
#include "engine/prepare/planar.hpp"
#include "engine/prepare/range_image.hpp"
#include "engine/prepare/shelf.hpp"

namespace backsight {
namespace {

/// Enough to show a door in a hall or an ear on a figurine, and few enough to try thousands of poses.
constexpr size_t kCoarsePoints = 5000;

float voxel_for_pair(const PreparedScan& source, const PreparedScan& target) {
  const float smaller = std::min(source.natural_voxel(), target.natural_voxel());
  const float larger = std::max(source.natural_voxel(), target.natural_voxel());
  // Against a large map the small scan must keep enough points, while the map must stay affordable.
  const float voxel = std::max(std::min(std::sqrt(smaller * larger), 1.5F * smaller), larger / 6);
  // On a ladder, so that the pairs of a station set share their levels.
  return std::exp2(std::round(4 * std::log2(voxel)) / 4);
}

void check_affordable(const PreparedScan& source, const PreparedScan& target, float voxel) {
  // There a scan would have millions of voxels, each with neighbours, descriptors and a place in the maps.
  const float finest = std::max(source.natural_voxel(), target.natural_voxel()) / 32;
  if (!(voxel >= finest)) {
    throw UsageError(
        fmt::format("a voxel size of {:.3g} would exhaust the memory with these scans; the finest is {:.3g}",
                    voxel, finest));
  }
}

/// Makes all that every run needs, side by side: on first use, one thread would make each while the rest
/// wait. Returns the coarse voxel size.
float prepare_both_levels(const PreparedScan& source, const PreparedScan& target, std::optional<float> chosen,
                          const Progress& progress) {
  tbb::parallel_invoke([&] { source.natural_voxel(); }, [&] { target.natural_voxel(); });
  const float voxel = chosen.value_or(voxel_for_pair(source, target));
  check_affordable(source, target, voxel / 2);
  for_each_index(2, 1, [&](size_t which) {
    const PreparedScan& scan = which == 0 ? source : target;
    scan.viewpoint(progress);
    for_each_index(2, 1, [&](size_t is_coarse) {
      const Level& level = scan.level(is_coarse != 0 ? voxel : voxel / 2, progress);
      // A scan that comes back from disk is mostly wanted for one thing, and other pairs keep the threads
      // busy.
      if (scan.has_shelf()) return;
      tbb::parallel_invoke([&] { level.map(); }, [&] { level.sample(1); },
                           [&] {
                             if (is_coarse == 0) level.free_space();
                           });
    });
  });
  return voxel;
}

}  // namespace

float PreparedScan::natural_voxel() const {
  return (shelf_ ? shelf_->natural_voxel : natural_voxel_).get([this] {
    const float voxel = voxel_for_count(scan_->points, kCoarsePoints);
    // Coincident points have no scale; any will do to find that they have no surface either.
    return voxel > 0 ? voxel : 1.0F;
  });
}

const Viewpoint& PreparedScan::viewpoint(const Progress& progress) const {
  return (shelf_ ? shelf_->viewpoint : viewpoint_).get([&] {
    return is_planar(scan_->points) ? planar_viewpoint(*scan_)
                                    : find_viewpoint(*scan_, 1.4F * natural_voxel(), progress);
  });
}

const Level& PreparedScan::level(float voxel, const Progress& progress) const {
  const Viewpoint& eye = viewpoint(progress);
  return levels_.get(voxel, [&] {
    return shelf_ ? shelf_->level(scan_->points, voxel, eye, progress)
                  : Level(scan_->points, voxel, eye, progress);
  });
}

const RangeImage* PreparedScan::range_image() const {
  // A chair has some twenty points at this spacing, in metres.
  constexpr double kWidestSpacing = 0.1;
  const auto make = [this]() -> std::shared_ptr<const RangeImage> {
    if (viewpoint().basis == Viewpoint::Basis::kNone || is_planar(scan_->points)) return nullptr;
    const auto widest = static_cast<float>(kWidestSpacing / scan_->metres_per_unit.value_or(1));
    return std::make_shared<const RangeImage>(viewpoint().position, scan_->points,
                                              std::clamp(widest, natural_voxel() / 8, natural_voxel() / 2));
  };
  return range_image_.get([&] { return shelf_ ? shelf_->range_image(make) : make(); }).get();
}

PreparedPair::PreparedPair(const PreparedScan& source, const PreparedScan& target, std::optional<float> voxel,
                           const Progress& progress)
    : source_(source),
      target_(target),
      voxel_(prepare_both_levels(source, target, voxel, progress)),
      coarse_(at(voxel_, progress)),
      fine_(at(voxel_ / 2, progress)) {}

LevelPair PreparedPair::at(float voxel, const Progress& progress) const {
  check_affordable(source_, target_, voxel);
  tbb::parallel_invoke([&] { source_.level(voxel, progress); }, [&] { target_.level(voxel, progress); });
  return {source_.level(voxel), target_.level(voxel)};
}

}  // namespace backsight
