#include <tbb/global_control.h>

#include <map>
#include <set>

#include "engine/geometry/neighbour_grid.hpp"
#include "engine/geometry/normals.hpp"
#include "engine/geometry/voxel_grid.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class GeometryTest : public QObject {
  Q_OBJECT

  static float nearest_distance(const Points& points, const Point& place) {
    float least = std::numeric_limits<float>::infinity();
    for (const Point& point : points) least = std::min(least, (point - place).norm());
    return least;
  }

 private Q_SLOTS:
  void thinning_gives_each_voxels_centroid() {
    Random random(1);
    for (const size_t count : {0, 1, 777, 130'000}) {
      const Points points = random_points(random, count, 3);
      const auto key = [](const Point& point) {
        return std::array{std::floor(2 * point.x()), std::floor(2 * point.y()), std::floor(2 * point.z())};
      };
      std::map<std::array<float, 3>, Points> voxels;
      for (const Point& point : points) voxels[key(point)].push_back(point);
      const Points centroids = voxel_centroids(points, 0.5F);
      QCOMPARE(centroids.size(), voxels.size());
      for (const Point& centroid : centroids)
        VERIFY_BELOW((spread_of(voxels.at(key(centroid))).centre.cast<float>() - centroid).norm(), 1e-5);
      for (const Point& first : first_in_each_voxel(points, 0.5F))
        QVERIFY(first == voxels.at(key(first)).front());
    }
  }

  void thinning_is_the_same_on_one_thread() {
    Random random(2);
    const Points points = random_points(random, 300'000, 3);
    const Points parallel = voxel_centroids(points, 0.3F);
    const tbb::global_control one(tbb::global_control::max_allowed_parallelism, 1);
    QVERIFY(voxel_centroids(points, 0.3F) == parallel);
  }

  void a_stray_return_spoils_neither_thinning_nor_scale() {
    Points points = simulated_pair("room", 1).source->points;
    const size_t voxels = voxel_centroids(points, 0.01F).size();
    const float scale = voxel_for_count(points, 5000);
    points.insert(points.end(), {{500, 0, 0}, {0, 500, 0}, {0, 0, 500}, {1e9F, -1e9F, 1e9F}});
    QCOMPARE(voxel_centroids(points, 0.01F).size(), voxels + 4);
    VERIFY_NEAR(voxel_for_count(points, 5000) / scale, 1, 0.03);
    VERIFY_NEAR(static_cast<double>(voxel_centroids(points, scale).size()), 5000, 1200);
  }

  void searches_agree_with_brute_force() {
    Random random(3);
    const Points points = random_points(random, 2000, 2);
    const KdTree tree(points);
    const NearestMap map(points, 0.15F);
    for (const Point& place : random_points(random, 500, 2.3F)) {
      const float least = nearest_distance(points, place);
      QCOMPARE((points[tree.nearest(place)] - place).norm(), least);
      QCOMPARE(tree.nearest_several(place, 3).front(), tree.nearest(place));
      QCOMPARE(tree.nearest(place, 0.15F) != kNoPoint, least < 0.15F);
      if (least < 0.15F) QVERIFY(map.nearest(place) != kNoPoint);
      if (least < 0.15F)
        VERIFY_BELOW((points[map.nearest(place)] - place).norm(), least + 0.15 * std::sqrt(3));
    }
    QCOMPARE(KdTree({}).nearest(Point::Zero()), kNoPoint);
  }

  void the_grid_finds_exactly_the_neighbours_within_its_radius() {
    Random random(4);
    const Points points = random_points(random, 1500, 1);
    std::vector<std::set<uint32_t>> found(points.size());
    NeighbourGrid(points, 0.3F)
        .for_each_cell([&](std::span<const uint32_t> members, const PointBatch& candidates) {
          PointBatch offsets;
          for (const uint32_t i : members) {
            offsets_within(candidates, points[i].data(), 0.3F, offsets);
            found[i].insert(offsets.index.data(), offsets.index.data() + offsets.size);
          }
        });
    for (uint32_t i = 0; i < points.size(); ++i) {
      std::set<uint32_t> expected;
      for (uint32_t j = 0; j < points.size(); ++j) {
        if (j != i && (points[j] - points[i]).norm() < 0.3F) expected.insert(j);
      }
      QVERIFY(found[i] == expected);
    }
  }

  void normals_widen_across_lidar_rings_and_give_up_on_a_wire() {
    Points rings;
    Points wire;
    for (int along = 0; along < 100; ++along) {
      wire.emplace_back(0.1F * along, 0, 0);
      for (int ring = 0; ring < 5; ++ring) rings.emplace_back(0.1F * along, 0.6F * ring, 0);
    }
    for (const Point& normal : estimate_normals(rings, 0.2F, 2).directions)
      VERIFY_NEAR(std::abs(normal.z()), 1, 1e-5);
    for (const Point& normal : estimate_normals(wire, 0.2F, 2).directions) QVERIFY(normal.isZero());
  }

  void a_valley_is_not_seen_from_underground() {
    Random random(7);
    Points valley = random_points(random, 40'000, 30);
    for (Point& point : valley) point.z() = 0.004F * point.head<2>().squaredNorm();
    const PreparedScan scan(moved_scan(*scan_of(valley), translation_by({5e5, 5e6, 100})));
    QVERIFY(scan.viewpoint().position.z() + scan.scan().origin.z() > 100);
  }

  void poses_keep_their_precision_at_utm_coordinates() {
    Random random(5);
    Scan source;
    Scan target;
    source.origin = {277000, 4414000, 300};
    target.origin = {277020, 4413990, 301};
    for (int trial = 0; trial < 50; ++trial) {
      const Pose local = random_pose(random, 180, 30);
      const Pose files = to_files(local, source, target);
      const Eigen::Vector3d point(12.3456, -7.891, 2.5);
      VERIFY_BELOW((files * (source.origin + point) - (target.origin + local * point)).norm(), 1e-8);
      VERIFY_BELOW(pose_error(to_local(files, source, target), local).distance, 1e-8);
    }
  }

  void pose_differences_match_their_definitions() {
    Random random(6);
    const Points points = random_points(random, 200, 5);
    const Pose first = random_pose(random, 180, 3);
    const Pose second = random_pose(random, 180, 3);
    double squares = 0;
    for (const Point& point : points)
      squares += (first * point.cast<double>() - second * point.cast<double>()).squaredNorm();
    VERIFY_NEAR(separation(first, second, spread_of(points)), std::sqrt(squares / 200), 1e-9);
    VERIFY_NEAR(rotation_degrees(turn_about_z(to_radians(1e-5)).linear()), 1e-5, 1e-12);
    VERIFY_NEAR(
        summed_euler_degrees(turn_about_z(to_radians(179)).linear(), turn_about_z(to_radians(-179)).linear()),
        2, 1e-9);
    VERIFY_BELOW((levelling({0, 0, -1}) * Eigen::Vector3d(0, 0, -1) - Eigen::Vector3d::UnitZ()).norm(),
                 1e-12);
  }
};

BACKSIGHT_TEST(GeometryTest);

}  // namespace backsight::testing

#include "geometry_test.moc"
