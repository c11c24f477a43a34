#include "engine/simulate/scanner.hpp"
#include "engine/simulate/sites.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class SimulateTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void rays_stop_at_the_first_surface() {
    const Scene scene({{Solid::Shape::kBox, {10, 0, 0}, {1, 20, 20}, 0, 0.5},
                       {Solid::Shape::kCylinder, {5, 0, 0}, {0.5, 0.5, 1}, 0, 1},
                       {Solid::Shape::kEllipsoid, {0, 0, 6}, {1, 1, 2}, 0, 1},
                       {Solid::Shape::kBox, {-5, 0, 0}, {3, 1, 1}, to_radians(90), 1}});
    const auto cast = [&](const Eigen::Vector3d& direction) {
      return scene.cast({0, 0, 0}, direction.normalized(), 100).value_or(Hit{-1, -1});
    };
    VERIFY_NEAR(cast({1, 0, 0}).range, 4.5, 1e-12);
    VERIFY_NEAR(cast({0, 0, 1}).range, 4, 1e-12);
    VERIFY_NEAR(cast({-1, 0, 0}).range, 4, 1e-12);
    VERIFY_NEAR(cast({1, 1, 0}).range, 9 * std::sqrt(2), 1e-12);
    VERIFY_NEAR(cast({1, 1, 0}).brightness, 0.5 / std::sqrt(2), 1e-12);
    QCOMPARE(cast({0, 0, -1}).range, -1);
  }

  void scans_lie_on_the_site_under_their_true_pose_with_the_stated_noise() {
    for (const SiteKind& kind : site_kinds()) {
      const Site site = make_site(kind.name, 7);
      // Foliage has no surface to lie on.
      std::vector<Solid> solids = site.solids;
      std::erase_if(solids, [](const Solid& solid) { return solid.shape == Solid::Shape::kFoliage; });
      const Scene scene(solids, site.ground);
      const Pose& pose = site.stations.back();
      const Scan scan = simulate_scan(scene, pose, {.rays = 20'000, .range_noise = 0.003});
      QVERIFY(scan.points.size() > 7000);
      size_t within_one_deviation = 0;
      for (const Point& point : scan.points) {
        const Hit hit = scene.cast(pose.translation(), pose.linear() * point.cast<double>().normalized(), 100)
                            .value_or(Hit());
        within_one_deviation += std::abs(hit.range - point.norm()) < 0.003 ? 1 : 0;
      }
      VERIFY_NEAR(static_cast<double>(within_one_deviation) / static_cast<double>(scan.points.size()), 0.683,
                  0.02);
    }
  }

  void calibration_errors_and_mixed_pixels_are_as_set() {
    const Scene scene(
        {{Solid::Shape::kBox, {10, 0, 0}, {1, 50, 50}}, {Solid::Shape::kBox, {8.1, 0, 0}, {0.1, 1, 1}}});
    const auto scan = [&](double mixed_share, Calibration calibration) {
      return simulate_scan(
                 scene, Pose::Identity(),
                 {.rays = 200'000, .range_noise = 0, .mixed_share = mixed_share, .calibration = calibration})
          .points;
    };
    const Points exact = scan(0, {});
    const Points off = scan(0, {0.01, 0, 0.002});
    for (size_t i = 0; i < exact.size(); i += 97) {
      VERIFY_NEAR(off[i].norm() - exact[i].norm(), 0.01, 1e-4);
      VERIFY_NEAR(std::asin(off[i].normalized().z()) - std::asin(exact[i].normalized().z()), 0.002, 1e-4);
    }
    const auto is_between = [](const Point& point) { return point.x() > 8.01 && point.x() < 8.99; };
    QCOMPARE(std::ranges::count_if(exact, is_between), 0);
    QVERIFY(std::ranges::count_if(scan(1, {}), is_between) > 20);
  }

  void the_seed_decides_the_site() {
    QVERIFY(simulated_pair("room", 1, 5000).source->points == simulated_pair("room", 1, 5000).source->points);
    QVERIFY(simulated_pair("room", 1, 5000).source->points != simulated_pair("room", 2, 5000).source->points);
  }
};

BACKSIGHT_TEST(SimulateTest);

}  // namespace backsight::testing

#include "simulate_test.moc"
