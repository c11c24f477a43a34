#include "engine/prepare/range_image.hpp"

#include "engine/core/statistics.hpp"
#include "engine/geometry/cell.hpp"

namespace backsight {
namespace {

/// Pixels get about two rays each, so that few stay blank. A quarter of a degree shows a chair at 25 m.
size_t face_side_for(size_t points) {
  constexpr double kRaysForEachPixel = 1.9;
  const double side = std::sqrt(static_cast<double>(points) / 6 / kRaysForEachPixel);
  return static_cast<size_t>(std::clamp(side, 16.0, 320.0)) + 2;
}

}  // namespace

[[gnu::flatten]] RangeImage::RangeImage(const Point& scanner, PointSpan points, float spacing)
    : scanner_(scanner), side_(face_side_for(points.size())), ranges_(6 * side_ * side_), spacing_(spacing) {
  constexpr int kFewestAround = 6;
  Points nearest(ranges_.size(), Point::Zero());
  std::vector<float> least(ranges_.size());
  for (const Point& point : points) {
    const Point ray = point - scanner;
    const float range = ray.norm();
    if (!(range > 0)) continue;
    const size_t pixel = pixel_of(ray);
    if (least[pixel] > 0 && least[pixel] <= range) continue;
    least[pixel] = range;
    nearest[pixel] = ray;
  }
  for (size_t pixel = side_ + 1; pixel + side_ + 1 < least.size(); ++pixel) {
    float range = std::numeric_limits<float>::infinity();
    int found = 0;
    for (const size_t row : {pixel - side_, pixel, pixel + side_}) {
      for (const float each : std::span(least).subspan(row - 1, 3)) {
        found += static_cast<int>(each > 0);
        range = std::min(range, each > 0 ? each : range);
      }
    }
    // Beside the rim of a face a third of them are blank, and the nearest may be among those.
    ranges_[pixel] = found > kFewestAround ? range : 0;
  }
  find_solid(nearest, spacing);
}

size_t RangeImage::pixel_of(const Point& ray) const {
  const Point size = ray.cwiseAbs();
  const int axis = size.z() > std::max(size.x(), size.y()) ? 2 : static_cast<int>(size.y() > size.x());
  const auto inner = static_cast<float>(side_ - 2);
  const auto step_of = [&](float across) {
    const float tangent = across / std::max(size[axis], 1e-30F);
    // Nearly the arc tangent, which makes the pixels alike in angle.
    const float angle = tangent * (1.3476F - 0.3476F * std::abs(tangent));
    return 1 + static_cast<size_t>(std::clamp((angle + 1) * inner / 2, 0.0F, inner - 1));
  };
  const auto face = static_cast<size_t>(2 * axis) + (ray[axis] < 0 ? 1 : 0);
  return (face * side_ + step_of(ray[(axis + 2) % 3])) * side_ + step_of(ray[(axis + 1) % 3]);
}

void RangeImage::find_solid(const Points& nearest, float spacing) {
  // The cosine of incidence below which a surface cannot be told from the veil behind an edge.
  constexpr float kGrazing = 0.25F;
  constexpr float kTimesNoise = 5;
  Surface candidates;
  std::vector<float> bulges;
  for (size_t pixel = side_; pixel + side_ < nearest.size(); ++pixel) {
    const std::array around = {nearest[pixel - 1], nearest[pixel + 1], nearest[pixel - side_],
                               nearest[pixel + side_]};
    const Point& ray = nearest[pixel];
    if (ray.isZero(0) || std::ranges::any_of(around, [](const Point& each) { return each.isZero(0); }))
      continue;
    const Point normal = (around[1] - around[0]).cross(around[3] - around[2]).normalized();
    const float facing = -normal.dot(ray.normalized());
    if (!(std::abs(facing) > kGrazing)) continue;
    candidates.add(ray + scanner_, std::copysign(1.0F, facing) * normal);
    bulges.push_back(std::max(std::abs(normal.dot(around[0] - ray)), std::abs(normal.dot(around[2] - ray))));
  }
  if (bulges.empty()) return;
  std::vector<float> sorted = bulges;
  noise_ = quantile(sorted, 0.5);
  CellMap<bool> taken;
  taken.reserve(bulges.size() / 4);
  for (size_t i = 0; i < bulges.size(); ++i) {
    if (bulges[i] <= kTimesNoise * noise_ + spacing / 50 &&
        taken.emplace(cell_of(candidates.points[i], 1 / spacing), true).second)
      solid_.add(candidates.points[i], candidates.normals[i]);
  }
}

float RangeImage::area_at(const Point& point) const {
  const float side = std::max(spacing_, pixel_radians() * (point - scanner_).norm());
  return side * side;
}

RangeImage::Finding RangeImage::look_at(const Point& point, const Point& normal, float margin) const {
  const Point ray = point - scanner_;
  const float reached = ranges_[pixel_of(ray)];
  const float range = ray.norm();
  const float facing = -normal.dot(ray) / range;
  const float behind = (reached - range) * std::abs(facing);
  const float pixel = range * pixel_radians();
  if (!(reached > 0)) return Finding::kHidden;
  if (behind > margin + pixel / 2) return Finding::kSeenThrough;
  return facing > 0 && behind > -margin - 2 * pixel ? Finding::kSeen : Finding::kHidden;
}

}  // namespace backsight
