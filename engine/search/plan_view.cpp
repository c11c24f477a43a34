#include "engine/search/plan_view.hpp"

#include "engine/core/random.hpp"
#include "engine/core/statistics.hpp"
#include "engine/search/limits.hpp"

namespace backsight {
namespace {

constexpr float kFullTurn = 2 * std::numbers::pi_v<float>;

int32_t octant_of(const Eigen::Vector2f& normal) {
  const float slope = 0.41421F;
  const auto side = [&](float along, float across) {
    return std::abs(along) < slope * std::abs(across) ? 0 : (along > 0 ? 1 : -1);
  };
  return 3 * side(normal.x(), normal.y()) + side(normal.y(), normal.x());
}

}  // namespace

PlanView::PlanView(const Level& level, const Eigen::Vector3d& up, bool signed_normals, size_t most_walls)
    : plan_from_scan_(levelling(up)), columns_per_unit_(0.5F / level.voxel()) {
  const Eigen::Matrix3f rotation = plan_from_scan_.cast<float>();
  const SurfaceSpan surface = level.surface();
  CellMap<uint32_t> wall_slots;
  wall_slots.reserve(surface.size() / 2);
  Points in_plan(surface.size());
  for (size_t i = 0; i < in_plan.size(); ++i) in_plan[i] << rotation.topRows<2>() * surface.points[i], 0;
  columns_.emplace(in_plan, columns_per_unit_, 16 * in_plan.size());
  std::vector<Wall> walls;
  std::vector<Eigen::Vector2f> column_places;
  const auto add_wall = [&](const Point& point, const Eigen::Vector2f& normal) {
    Cell cell = cell_of(point, 1 / level.voxel());
    cell.z = octant_of(normal);
    const auto [slot, is_new] = wall_slots.try_emplace(cell, static_cast<uint32_t>(walls.size()));
    if (is_new) walls.emplace_back();
    Wall& wall = walls[slot->second];
    wall.place += point.head<2>();
    wall.normal += normal;
    wall.weight += 1;
  };
  for (size_t i = 0; i < surface.size(); ++i) {
    const Point point = rotation * surface.points[i];
    const Point normal = rotation * surface.normals[i];
    if (std::abs(normal.z()) < kProposalLimits.wall_normal) {
      add_wall(point, normal.head<2>());
      if (!signed_normals) add_wall(point, -normal.head<2>());
    } else if (std::abs(normal.z()) > kProposalLimits.floor_normal) {
      const uint32_t column = columns_->add(column_of(point.head<2>()));
      if (column == heights_.size()) {
        column_places.emplace_back(point.head<2>());
        heights_.emplace_back();
      }
      Heights& heights = heights_[column];
      if (normal.z() > 0 || !signed_normals) heights.floor = std::min(heights.floor, point.z());
      if (normal.z() < 0 || !signed_normals) heights.ceiling = std::max(heights.ceiling, point.z());
    }
  }
  middle_height_ = static_cast<float>(plan_from_scan_.row(2).dot(level.spread().centre));
  keep_walls(std::move(walls), most_walls);

  constexpr size_t kMostSpots = 128;
  const size_t spot_count = std::min(kMostSpots, column_places.size());
  for (size_t i = 0; i < spot_count; ++i) {
    const Eigen::Vector2f& place = column_places[i * column_places.size() / spot_count];
    spots_.emplace_back(place, heights_at(place));
  }
}

void PlanView::keep_walls(std::vector<Wall> walls, size_t most) {
  std::vector<float> priority;
  Random random(1);
  for (Wall& wall : walls) {
    wall.place /= wall.weight;
    wall.azimuth = std::atan2(-wall.normal.y(), -wall.normal.x()) + kFullTurn / 2;
    wall.normal.normalize();
    azimuths_[static_cast<size_t>(wall.azimuth / kFullTurn * kAzimuthBins) % kAzimuthBins] += wall.weight;
    // Two strips vote with the product of their weights, which should grow like one height, not its square.
    wall.weight = std::sqrt(wall.weight);
    priority.push_back(wall.weight * static_cast<float>(random.uniform(0.5, 1)));
  }
  walls_ = pick(walls, highest(priority, most));
  std::stable_sort(walls_.begin(), walls_.end(),
                   [](const Wall& a, const Wall& b) { return a.azimuth < b.azimuth; });

  Points places;
  for (const Wall& wall : walls_) places.emplace_back(wall.place.x(), wall.place.y(), 0);
  const Eigen::AlignedBox3f box = trimmed_bounds(places, 0.02);
  bounds_ = {box.min().head<2>(), box.max().head<2>()};
}

}  // namespace backsight
