#include "tests/support/hard_pairs.hpp"

#include "engine/geometry/voxel_grid.hpp"
#include "engine/simulate/scanner.hpp"
#include "engine/simulate/sites.hpp"

namespace backsight::testing {
namespace {

Points damaged(const Points& shape, const ShapeDamage& damage, Random& random) {
  const Eigen::AlignedBox3f box = trimmed_bounds(shape, 0);
  const Point& hole = shape[random.below(shape.size())];
  Points points;
  for (const Point& point : shape) {
    if ((point - hole).norm() < damage.occlusion * std::sqrt(box.sizes().x() * box.sizes().y())) continue;
    const double along_x = random.normal(damage.noise);
    points.emplace_back(point + Eigen::Vector3d(along_x, random.normal(damage.noise), 0).cast<float>());
  }
  const Eigen::Vector3d centre = spread_of(shape).centre;
  for (size_t i = 0; static_cast<double>(i) < damage.clutter * static_cast<double>(shape.size()); ++i) {
    const Eigen::Vector3d offset(2 * box.sizes().maxCoeff() * std::sqrt(random.uniform()), 0, 0);
    points.emplace_back(
        (centre + turn_about_z(random.uniform(0, 2 * std::numbers::pi)) * offset).cast<float>());
  }
  return points;
}

}  // namespace

TestPair walked_pair(uint64_t seed, size_t rays) {
  const Site site = make_site("office", seed, 8);
  const Scene scene(site.solids);
  Random random(seed);
  std::array<Points, 2> walks;
  std::array<Pose, 2> frames = {site.stations[5], site.stations[3]};
  for (size_t walk = 0; walk < 2; ++walk) {
    for (const Pose& station : site.stations) {
      const Pose stand = translation_by(random_points(random, 1, 0.25F)[0].cast<double>()) * station;
      const Points seen =
          moved(frames[walk].inverse() * stand,
                simulate_scan(scene, stand, {.rays = rays / 3, .seed = random.next()}).points);
      walks[walk].insert(walks[walk].end(), seen.begin(), seen.end());
    }
  }
  return {scan_of(walks[0]), scan_of(walks[1]), frames[1].inverse() * frames[0]};
}

std::optional<TestPair> strip_pair(const TestPair& whole, double overlap) {
  constexpr float kNear = 0.1F;
  const Eigen::Vector3d way = whole.truth.translation().normalized();
  const auto cut = [&](const Points& points, bool is_source, double strip) {
    const FastPose pose(is_source ? whole.truth : Pose::Identity());
    Points kept;
    std::copy_if(points.begin(), points.end(), std::back_inserter(kept), [&](const Point& point) {
      const double beyond = way.dot((pose * point).cast<double>() - whole.truth.translation() / 2);
      return (is_source ? -beyond : beyond) < strip;
    });
    return kept;
  };
  const Points source = voxel_centroids(whole.source->points, kNear);
  const Points target = voxel_centroids(whole.target->points, kNear);
  const auto overlap_at = [&](double strip) {
    const Points fixed = cut(target, false, strip);
    const KdTree tree(fixed);
    const Points moving = moved(whole.truth, cut(source, true, strip));
    return static_cast<double>(std::ranges::count_if(
               moving, [&](const Point& point) { return tree.nearest(point, kNear) != kNoPoint; })) /
           static_cast<double>(moving.size());
  };
  std::array<double, 2> strips = {0, 8};
  if (overlap_at(strips[1]) < overlap) return std::nullopt;
  while (strips[1] - strips[0] > 0.02) {
    const double middle = (strips[0] + strips[1]) / 2;
    strips[overlap_at(middle) < overlap ? 0 : 1] = middle;
  }
  return TestPair{scan_of(cut(whole.source->points, true, strips[0])),
                  scan_of(cut(whole.target->points, false, strips[0])), whole.truth};
}

PlanPoints room_plan(size_t count, uint64_t seed) {
  const PlanPoints corners = {{0, 0},  {5, 0},  {5, 0.6F}, {7, 0.6F}, {7, 0},   {14, 0},
                              {14, 6}, {12, 8}, {3, 8},    {3, 6.5F}, {0, 6.5F}};
  Random random(seed);
  PlanPoints points;
  while (points.size() < count) {
    const size_t wall = random.below(corners.size());
    const PlanPoint along = corners[(wall + 1) % corners.size()] - corners[wall];
    const auto reach = static_cast<float>(random.uniform(0, 9));
    const auto off = static_cast<float>(random.normal(0.01));
    if (reach < along.norm())
      points.emplace_back(corners[wall] + reach * along.normalized() + off * along.unitOrthogonal());
  }
  return points;
}

TestPair shape_pair(uint64_t seed, const ShapeDamage& damage) {
  Random random(seed);
  const double radius = random.uniform(150, 450);
  const double squeeze = random.uniform(0.5, 0.9);
  Points corners(7 + random.below(12));
  for (size_t i = 0; i < corners.size(); ++i) {
    const double turns =
        (static_cast<double>(i) + random.uniform(0, 0.8)) / static_cast<double>(corners.size());
    corners[i] = (turn_about_z(2 * std::numbers::pi * turns) *
                  Eigen::Vector3d(radius * random.uniform(0.5, 1.1), 0, 0))
                     .cwiseProduct(Eigen::Vector3d(1, squeeze, 0))
                     .cast<float>();
  }
  Points shape;
  for (size_t i = 0; i < corners.size(); ++i) {
    const Point along = corners[(i + 1) % corners.size()] - corners[i];
    for (int pixel = 0; pixel < static_cast<int>(along.norm()); ++pixel)
      shape.emplace_back(corners[i] + static_cast<float>(pixel) * along.normalized());
  }
  const Pose turn = turn_about_z(random.uniform(0, 2 * std::numbers::pi));
  const Pose truth = translation_by({random.uniform(-100, 100), 60, 0}) * turn;
  const ScanPtr target = scan_of(damaged(shape, damage, random));
  return {scan_of(moved(truth.inverse(), damaged(shape, damage, random))), target, truth};
}

}  // namespace backsight::testing
