#include "engine/prepare/sight_lines.hpp"

#include "engine/core/random.hpp"
#include "engine/geometry/normals.hpp"
#include "engine/geometry/voxel_grid.hpp"

namespace backsight {

SightLines::SightLines(PointSpan points, float voxel) {
  constexpr float kMostCells = 1e6F;
  std::vector<float> counts;
  const Points centres = voxel_centroids(points, voxel, &counts);
  bounds_ = trimmed_bounds(centres, 0.02);
  const Normals normals = estimate_normals(centres, 1.8F * voxel);
  for (size_t i = 0; i < centres.size(); ++i) {
    // Foliage and edges let rays through.
    const bool is_solid = !normals.directions[i].isZero() && normals.roughness[i] < 0.25F * voxel;
    targets_.push_back(
        {centres[i], is_solid ? normals.directions[i] : Point::Zero(), std::log(counts[i]), {}, false});
  }
  Random(1).shuffle(targets_);
  targets_.resize(std::min<size_t>(targets_.size(), std::numeric_limits<uint16_t>::max()));

  voxel_ = voxel;
  while ((bounds_.sizes().array() / voxel_ + 5).prod() > kMostCells) voxel_ *= 1.25F;
  corner_ = ((bounds_.min() / voxel_).array().floor() - 1) * voxel_;
  sizes_ = (bounds_.sizes() / voxel_).cast<int>().array() + 5;
  cells_.resize(sizes_.prod());
  for (size_t i = 0; i < targets_.size(); ++i) {
    if (uint16_t* const cell = cell_at(targets_[i].centre)) *cell = static_cast<uint16_t>(i + 1);
  }
  for (Disc& disc : targets_) find_neighbours(disc);
  for (const Disc& disc : targets_) {
    uint16_t* const cell = cell_at(disc.centre);
    if (cell != nullptr && !disc.is_inner) *cell = 0;
  }
}

Points SightLines::places(size_t count) const {
  Points centres(std::min(count, targets_.size()));
  for (size_t i = 0; i < centres.size(); ++i) centres[i] = targets_[i].centre;
  return centres;
}

uint16_t* SightLines::cell_at(const Point& place) {
  const Point in_cells = (place - corner_) / voxel_;
  const bool is_inside =
      (in_cells.array() >= 0).all() && (in_cells.array() < sizes_.cast<float>().array()).all();
  return is_inside ? &cells_[index_of(in_cells)] : nullptr;
}

void SightLines::find_neighbours(Disc& disc) {
  if (disc.normal.isZero(0)) return;
  const Point across = disc.normal.unitOrthogonal();
  const Point along = disc.normal.cross(across);
  size_t found = 0;
  for (const Point& side : std::array<Point, 4>{across, -across, along, -along}) {
    for (const float lift : {0.0F, 0.4F, -0.4F}) {
      const uint16_t* const cell = cell_at(disc.centre + voxel_ * (1.3F * side + lift * disc.normal));
      if (cell == nullptr || *cell == 0) continue;
      disc.neighbours[found++] = *cell;
      break;
    }
  }
  disc.is_inner = found == disc.neighbours.size();
}

bool SightLines::turns_its_back(const Disc& disc, const Point& eye) const {
  // The product of two cosines, each a few degrees past grazing.
  constexpr float kPastGrazing = 0.002F;
  const Point ray = (eye - disc.centre).normalized();
  const float facing = disc.normal.dot(ray);
  return std::any_of(disc.neighbours.begin(), disc.neighbours.end(), [&](uint16_t index) {
    if (index == 0) return false;
    const Point& normal = targets_[index - 1].normal;
    const float cosine = normal.dot(disc.normal);
    return std::abs(cosine) > 0.8F && std::copysign(1.0F, cosine) * normal.dot(ray) * facing < -kPastGrazing;
  });
}

bool SightLines::is_hidden(const Point& point, const Point& eye) const {
  const Point from = (point - corner_) / voxel_;
  const Point way = (eye - point) / voxel_;
  const Eigen::Array3f low = (0.01F - from.array()) / way.array();
  const Eigen::Array3f high = (sizes_.cast<float>().array() - 0.01F - from.array()) / way.array();
  const float step = 0.7F / way.norm();
  const float last = std::min(1.0F, low.max(high).minCoeff());
  const float first = std::max(2 * step, low.min(high).maxCoeff());
  if (!(first < last)) return false;
  const Point farthest = sizes_.cast<float>().array() - 1;
  const auto steps =
      static_cast<int>(std::min((last - first) / step, 2.0F * static_cast<float>(sizes_.sum())));
  for (int taken = 0; taken <= steps; ++taken) {
    const uint16_t found = cells_[index_of(
        (from + (first + static_cast<float>(taken) * step) * way).cwiseMax(0).cwiseMin(farthest))];
    if (found == 0) continue;
    const Disc& disc = targets_[found - 1];
    const float behind = disc.normal.dot(point - disc.centre);
    const float before = disc.normal.dot(eye - disc.centre);
    if (behind * before >= 0 || std::abs(behind) < voxel_) continue;
    const Point crossing = point + (eye - point) * (behind / (behind - before));
    if ((crossing - disc.centre).norm() < 0.45F * voxel_) return true;
  }
  return false;
}

float SightLines::hidden_from(const Point& eye, size_t rays, float enough) const {
  rays = std::min(rays, targets_.size());
  float hidden = 0;
  for (size_t i = 0; i < rays && hidden <= enough; ++i)
    hidden += turns_its_back(targets_[i], eye) || is_hidden(targets_[i].centre, eye)
                  ? 1 / static_cast<float>(rays)
                  : 0;
  return hidden;
}

float SightLines::density_fit(const Point& eye, size_t rays) const {
  constexpr float kGrazing = 0.1F;
  Eigen::Matrix3d sums = Eigen::Matrix3d::Zero();
  for (const Disc& disc : std::span(targets_).first(std::min(rays, targets_.size()))) {
    if (disc.normal.isZero(0)) continue;
    const Point ray = (disc.centre - eye) / voxel_;
    const float range = std::max(1.0F, ray.norm());
    const Eigen::Vector3d values(
        1, disc.log_density,
        std::log(std::max(kGrazing, std::abs(disc.normal.dot(ray)) / range) / (range * range)));
    sums.noalias() += values * values.transpose();
  }
  const Eigen::Matrix2d scatter =
      sums(0, 0) * sums.bottomRightCorner<2, 2>() - sums.col(0).tail<2>() * sums.row(0).tail<2>();
  const double spread = scatter(0, 0) * scatter(1, 1);
  return spread > 1e-6 ? static_cast<float>(scatter(0, 1) / std::sqrt(spread)) : 0;
}

Point SightLines::facing_axis() const {
  Eigen::Matrix3f scatter = Eigen::Matrix3f::Zero();
  for (const Disc& disc : targets_)
    scatter.noalias() += std::exp(disc.log_density) * disc.normal * disc.normal.transpose();
  // Repeated squaring leaves the largest eigenvector in every column.
  for (int round = 0; round < 6; ++round) scatter = (scatter * scatter).normalized().eval();
  Eigen::Index longest = 0;
  return scatter.colwise().norm().maxCoeff(&longest) > 0 ? scatter.col(longest).normalized()
                                                         : Point::UnitZ().eval();
}

bool SightLines::looks_convex(const Point& eye) const {
  const Point towards = (eye - bounds_.center()).normalized();
  float outward = 0;
  for (const Disc& disc : targets_) {
    // Normals spread apart over a bulge, and close in over a hollow.
    const Point offset = disc.centre - bounds_.center();
    outward += std::copysign(1.0F, disc.normal.dot(eye - disc.centre)) *
               disc.normal.dot(offset - offset.dot(towards) * towards);
  }
  return outward > 0;
}

}  // namespace backsight
