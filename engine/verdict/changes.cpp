#include "engine/verdict/changes.hpp"

#include "engine/geometry/cell.hpp"
#include "engine/prepare/range_image.hpp"
#include "engine/verdict/limits.hpp"

namespace backsight {
namespace {

struct Lump {
  Point sum = Point::Zero();
  float area = 0;
  int points = 0;
};

/// Takes the cells that touch `first`, and those that touch them, out of `cells`.
Lump take_lump(Cell first, CellMap<Lump>& cells) {
  Lump lump;
  std::vector<Cell> open = {first};
  while (!open.empty()) {
    const Cell cell = open.back();
    open.pop_back();
    const auto found = cells.find(cell);
    if (found == cells.end()) continue;
    lump = {lump.sum + found->second.sum, lump.area + found->second.area, lump.points + found->second.points};
    cells.erase(found);
    for (int code = 0; code < 27; ++code)
      open.push_back({cell.x + code % 3 - 1, cell.y + code / 3 % 3 - 1, cell.z + code / 9 - 1});
  }
  return lump;
}

[[gnu::flatten]] std::vector<MovedThing> things_seen_through(const RangeImage& own, const RangeImage& other,
                                                             const FastPose& other_from_own,
                                                             float metres_per_unit, float& compared) {
  const MovedThingLimits& limits = kMovedThingLimits;
  const float margin = limits.margin / metres_per_unit + limits.times_noise * (own.noise() + other.noise());
  const SurfaceSpan solid = own.solid();
  CellMap<Lump> cells;
  std::vector<Cell> seeds;
  for (size_t i = 0; i < solid.size(); ++i) {
    const Point& point = solid.points[i];
    const RangeImage::Finding finding =
        other.look_at(other_from_own * point, other_from_own.turn(solid.normals[i]), margin);
    if (finding == RangeImage::Finding::kHidden) continue;
    const float area = own.area_at(point) * metres_per_unit * metres_per_unit;
    compared += area / 2;
    if (finding == RangeImage::Finding::kSeen) continue;
    Lump& lump = cells[seeds.emplace_back(cell_of(point, metres_per_unit / limits.gap))];
    lump = {lump.sum + point, lump.area + area, lump.points + 1};
  }
  std::vector<MovedThing> things;
  for (const Cell& seed : seeds) {
    if (!cells.contains(seed)) continue;
    const Lump lump = take_lump(seed, cells);
    if (lump.points >= limits.fewest_points)
      things.push_back({lump.sum / static_cast<float>(lump.points),
                        std::max(1.0F, std::sqrt(lump.area / limits.one_thing))});
  }
  return things;
}

}  // namespace

float Changes::count() const {
  float sum = 0;
  for (const std::vector<MovedThing>& some : things) {
    for (const MovedThing& thing : some) sum += thing.count;
  }
  return sum;
}

Changes find_changes(const PreparedScan& source, const PreparedScan& target, const Pose& target_from_source) {
  Changes changes;
  const RangeImage* const from = source.range_image();
  const RangeImage* const to = target.range_image();
  if (from == nullptr || to == nullptr) return changes;
  const auto metres_per_unit = static_cast<float>(target.scan().metres_per_unit.value_or(1));
  changes.things = {
      things_seen_through(*from, *to, FastPose(target_from_source), metres_per_unit, changes.compared),
      things_seen_through(*to, *from, FastPose(target_from_source.inverse()), metres_per_unit,
                          changes.compared)};
  return changes;
}

}  // namespace backsight
