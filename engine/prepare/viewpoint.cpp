#include "engine/prepare/viewpoint.hpp"

#include <bit>

#include "engine/core/parallel.hpp"
#include "engine/core/random.hpp"
#include "engine/core/statistics.hpp"
#include "engine/geometry/normals.hpp"
#include "engine/geometry/voxel_grid.hpp"
#include "engine/prepare/cube_map.hpp"

namespace backsight {
namespace {

/// A scan as small discs, to be looked at from anywhere.
class Discs {
 public:
  Discs(PointSpan points, float voxel) : voxel_(voxel) {
    const Points centres = voxel_centroids(points, voxel);
    const Normals normals = estimate_normals(centres, 1.8F * voxel, 1);
    for (size_t i = 0; i < centres.size(); ++i) {
      if (!normals.directions[i].isZero()) discs_.add(centres[i], normals.directions[i]);
    }
  }

  const Surface& surface() const { return discs_; }

  /// A scanner records nothing behind another surface.
  float hidden_from(const Point& eye) const {
    // Range above, index below: the least value is the nearest disc.
    CubeMap<uint64_t> nearest(48, ~uint64_t{0});
    for (size_t i = 0; i < discs_.size(); ++i) {
      const Point ray = discs_.points[i] - eye;
      nearest.cover_with_least(ray, 0.4F * voxel_,
                               uint64_t{std::bit_cast<uint32_t>(ray.squaredNorm())} << 32U | i);
    }
    size_t hidden = 0;
    for (const Point& point : discs_.points) {
      const auto front = static_cast<uint32_t>(nearest.at(point - eye));
      if (front >= discs_.size()) continue;
      const Point& normal = discs_.normals[front];
      const float side = std::copysign(1.0F, normal.dot(discs_.points[front] - eye));
      hidden += side * normal.dot(point - discs_.points[front]) > voxel_ ? 1 : 0;
    }
    return discs_.size() == 0 ? 1 : static_cast<float>(hidden) / static_cast<float>(discs_.size());
  }

 private:
  float voxel_;
  Surface discs_;
};

}  // namespace

Viewpoint find_viewpoint(const Scan& scan, float voxel, const Progress& progress) {
  const Discs discs(spread_sample(scan.points, 40000), voxel);
  const Point stated = (scan.scanner.value_or(Eigen::Vector3d::Zero()) - scan.origin).cast<float>();
  progress.throw_if_cancelled();
  return {stated, Viewpoint::Basis::kKnown, discs.hidden_from(stated)};
}

}  // namespace backsight
