#include "engine/inspect/painter.hpp"
#include "engine/inspect/pick.hpp"
#include "engine/io/scan_file.hpp"
#include "tests/support/moved_wall.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class InspectTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void a_wall_that_moved_shows_in_the_distances_and_not_in_the_pose() {
    const Scratch scratch;
    const MovedWall wall(scratch.folder(), 0.03, 300'000);
    const TestPair pair{load_scan(wall.source), load_scan(wall.target), wall.truth};
    const PairResult result = run_method("auto", pair);
    VERIFY_VERDICT(result, Verdict::kAligned);
    VERIFY_BELOW(error_of(result).distance, 0.002);

    const Points sample = spread_sample(pair.source->points, 40'000);
    const std::vector<float> distances =
        SurfaceDistance(pair.target, {}).measure(sample, *result.target_from_source, 0.25F, {});
    std::array<std::vector<float>, 2> moved_and_other;
    const Points in_site = moved(wall.site.stations[1], sample);
    for (size_t i = 0; i < sample.size(); ++i)
      moved_and_other[std::abs(in_site[i].x() - 0.13) < 0.005 ? 0 : 1].push_back(distances[i]);
    const DistanceSummary on_wall = summarise_distances(moved_and_other[0], 0.01);
    QVERIFY(on_wall.compared > 200 && on_wall.mean > 0.02);
    VERIFY_NEAR(on_wall.median_size, 0.03, 0.002);
    QVERIFY(summarise_distances(moved_and_other[1], 0.01).within > 0.9);
  }

  void a_region_gets_every_point_of_the_file_though_memory_has_few() {
    const Scratch scratch;
    const std::filesystem::path file =
        write_survey(make_site("room", 1, 1), {.rays = 600'000}, scratch.folder()).front();
    const ScanPtr whole = load_scan(file);
    const ScanPtr thinned = load_scan(file, {}, {.other_scans = 1000});
    QVERIFY(thinned->points.size() <= 200'000);
    Random random(1);
    for (int trial = 0; trial < 5; ++trial) {
      Section slice{random_pose(random, 180, 0.3)};
      slice.box.min().z() = 0;
      slice.box.max().z() = 0.05;
      Region region;
      region.add(slice);
      const auto count = std::count_if(whole->points.begin(), whole->points.end(), [&](const Point& point) {
        return slice.contains(point.cast<double>());
      });
      const Sample sample = sample_file(*thinned, region, 100'000, Attributes::kRead, 0, {});
      VERIFY_NEAR(std::ssize(sample.points), count, 3);
      QVERIFY(sample.is_whole && sample.intensities.size() == sample.points.size() && sample.colours.empty());
      QVERIFY(sample_working_points(*thinned, region, 100'000).points.size() < sample.points.size());
      QCOMPARE(sample_file(*thinned, region, 50, Attributes::kSkip, 0, {}).points.size(), 50);
    }
  }

  void a_pick_takes_the_nearest_surface_that_is_on_show() {
    const Points points = {{0.02F, 0, 1}, {0.01F, 0, 1.01F}, {0, 0, 5}, {3, 0, 0}};
    std::array clouds = {PickCloud{points, translation_by({0, 0, 1})}};
    const PickRay ray{{0, 0, 0}, {0, 0, 1}, 0, 0.02};
    QVERIFY(pick_point(clouds, ray).value().point == points[1]);
    clouds[0].shown.add({0, 0, 3}, {0, 0, 1});
    QVERIFY(pick_point(clouds, ray).value().point == points[2]);
    QVERIFY(!pick_point(clouds, {{0, 0, 7}, {0, 0, 1}, 0, 0.02}));
  }

  void a_crop_leaves_the_scan_whole() {
    const ScanPtr scan = scan_of({{1, 0, 0}, {2, 0, 0}, {9, 0, 0}});
    Crop crop;
    crop.section.box.max().x() = 5;
    QCOMPARE(cropped(scan, std::array{crop})->points.size(), 1);
    QCOMPARE(cropped(scan, std::array{Crop{crop.section, true}})->points.size(), 2);
    QCOMPARE(scan->points.size(), 3);
    VERIFY_CONTAINS(error_from([&] { cropped(scan, std::array{Crop()}); }), "leaves none of its points");
  }
};

BACKSIGHT_TEST(InspectTest);

}  // namespace backsight::testing

#include "inspect_test.moc"
