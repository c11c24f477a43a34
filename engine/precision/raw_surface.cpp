#include "engine/precision/raw_surface.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/random.hpp"
#include "engine/core/statistics.hpp"
#include "engine/precision/limits.hpp"

namespace backsight {
namespace {

/// A point's chance follows how rare its direction is: a door frame's is far above a floor's. The order
/// stays.
std::vector<RawPoint> balanced_over_normals(const std::vector<RawPoint>& points, size_t count) {
  Eigen::Matrix3f scatter = 0.01F * static_cast<float>(points.size() + 1) * Eigen::Matrix3f::Identity();
  for (const RawPoint& point : points) scatter.noalias() += point.normal * point.normal.transpose();
  const Eigen::Matrix3f inverse = scatter.inverse();
  Random random(3);
  std::vector<float> priorities(points.size());
  for (size_t i = 0; i < points.size(); ++i) {
    const Point& normal = points[i].normal;
    priorities[i] = (normal.isZero(0) ? inverse.trace() / 3 : normal.dot(inverse * normal)) /
                    static_cast<float>(random.uniform(1e-6, 1));
  }
  std::vector<uint32_t> kept = highest(priorities, count);
  std::ranges::sort(kept);
  return pick(points, kept);
}

}  // namespace

RawSurface::RawSurface(const PreparedScan& scan, const Progress& progress)
    : tree_(scan.scan().points), viewpoint_(scan.viewpoint(progress)) {
  const Points places = tree_.sample(std::clamp(scan.scan().points.size() / kSampleLimits.points_per_try,
                                                kSampleLimits.fewest_tries, kSampleLimits.most_tries));
  const float reach = 2 * scan.natural_voxel();
  std::vector<float> noises;
  for (const Point& place : spread_sample(places, 200)) {
    if (const std::optional<Patch> patch = patch_at(place, reach).patch) noises.push_back(patch->noise);
  }
  if (noises.empty()) return;
  // No scan is free of noise: floats round its coordinates.
  noise_ = std::max(quantile(noises, 0.35), 1e-5F * scan.natural_voxel());

  std::vector<PatchSearch> patches(places.size());
  for_each_range(places.size(), 256, [&](size_t begin, size_t end) {
    progress.throw_if_cancelled();
    for (size_t i = begin; i < end; ++i) patches[i] = patch_at(places[i], reach);
  });
  std::vector<RawPoint> usable;
  for (size_t i = 0; i < places.size(); ++i) {
    const auto& [patch, is_sparse] = patches[i];
    if (is_sparse) usable.push_back({places[i], places[i], Point::Zero()});
    if (patch)
      usable.push_back(
          {places[i], patch->noise < kPatchLimits.exact * noise_ ? patch->foot : places[i], patch->normal});
  }
  sample_ = balanced_over_normals(
      usable, std::min(kSampleLimits.most_kept, places.size() / kSampleLimits.tries_per_kept));
}

PatchSearch RawSurface::patch_at(const Point& place, float reach) const {
  PatchSearch found = patch_near(tree_, place, reach, noise_);
  std::optional<Patch>& patch = found.patch;
  if (!patch) return found;
  const float facing = patch->normal.dot((viewpoint_.position - patch->foot).normalized());
  if (viewpoint_.basis == Viewpoint::Basis::kKnown && std::abs(facing) < kPatchLimits.grazing)
    return {{}, true};
  if (facing < 0) patch->normal = -patch->normal;
  return found;
}

const RawSurface& PreparedScan::raw_surface(const Progress& progress) const {
  return *raw_surface_.get([&] { return std::make_shared<const RawSurface>(*this, progress); });
}

}  // namespace backsight
