#include "engine/geometry/normals.hpp"

#include "engine/geometry/neighbour_grid.hpp"

namespace backsight {

Normals estimate_normals(PointSpan points, float radius, int widenings, const Progress& progress) {
  constexpr float kEnoughNeighbours = 5;
  constexpr float kMostOfADisc = 10;
  constexpr float kLineRoundness = 0.06F;
  Normals normals{Points(points.size(), Point::Zero()), std::vector<float>(points.size()),
                  std::vector<uint8_t>(points.size())};
  std::vector<uint8_t> pending(points.size(), 1);
  for (int round = 0; round <= widenings; ++round, radius *= 2) {
    if (std::find(pending.begin(), pending.end(), 1) == pending.end()) break;
    const bool may_widen = round < widenings;
    const auto fit_members = [&](std::span<const uint32_t> members, const PointBatch& candidates) {
      for (size_t first = 0; first < members.size(); first += PlaneBatch::kCapacity) {
        const auto some = members.subspan(first, std::min(PlaneBatch::kCapacity, members.size() - first));
        if (round > 0 && std::ranges::none_of(some, [&](uint32_t i) { return pending[i] != 0; })) continue;
        PlaneBatch planes;
        for (size_t lane = 0; lane < PlaneBatch::kCapacity; ++lane) {
          const Point& centre = points[some[std::min(lane, some.size() - 1)]];
          for (int axis = 0; axis < 3; ++axis) planes.centres[axis][lane] = centre[axis];
        }
        fit_planes(candidates, radius, planes);
        for (size_t lane = 0; lane < some.size(); ++lane) {
          const uint32_t i = some[lane];
          const Point normal(planes.normals[0][lane], planes.normals[1][lane], planes.normals[2][lane]);
          if (pending[i] == 0 || normal.squaredNorm() == 0 ||
              (may_widen && planes.neighbours[lane] < kEnoughNeighbours) ||
              (widenings > 0 && planes.roundness[lane] < kLineRoundness))
            continue;
          normals.directions[i] = normal;
          normals.roughness[i] = planes.roughness[lane];
          normals.is_sparse[i] = round > 0 || planes.neighbours[lane] < kMostOfADisc ? 1 : 0;
          pending[i] = 0;
        }
      }
    };
    NeighbourGrid(points, radius).for_each_cell(fit_members, progress, pending);
  }
  return normals;
}

void orient_towards(const Point& viewpoint, PointSpan points, Points& normals) {
  for (size_t i = 0; i < points.size(); ++i)
    normals[i] *= std::copysign(1.0F, normals[i].dot(viewpoint - points[i]));
}

void orient_to_hollow_side(float radius, PointSpan points, Points& normals) {
  NeighbourGrid(points, radius)
      .for_each_cell([&](std::span<const uint32_t> members, const PointBatch& candidates) {
        for (const uint32_t i : members) {
          const Moments sums = moments_within(candidates, points[i].data(), radius);
          normals[i] *= std::copysign(1.0F, normals[i].dot(Point(sums[1], sums[2], sums[3])));
        }
      });
}

}  // namespace backsight
