#include <tbb/global_control.h>

#include <fstream>

#include "engine/io/scan_file.hpp"
#include "engine/simulate/scanner.hpp"
#include "plugins/wall-planes/headings.hpp"
#include "plugins/wall-planes/overlap.hpp"
#include "plugins/wall-planes/plane_residual.hpp"
#include "tests/support/testing.hpp"

namespace backsight::wall_planes {

using Knows = StartPrior::Knows;
using testing::error_of;
using testing::TestPair;

constexpr size_t kRays = 40'000;
constexpr std::array kAllPriors{Knows::kPose, Knows::kPosition, Knows::kDistance, Knows::kNothing};

Settings unrefined(Settings settings = {}) {
  settings["refine"] = "false";
  return settings;
}

Settings as_published() {
  return unrefined({{"search", "published"},
                    {"headings", "published"},
                    {"ranking", "published"},
                    {"levelling", "published"}});
}

/// A start that is off by `error`, and tells no more than `knows` says. Scanners stand at the files' origins.
PairRequest request_with(Knows knows, const Pose& truth, const Eigen::Vector3d& error,
                         const Settings& settings) {
  Pose start = translation_by(truth.translation() + error) *
               turn_about_z(std::atan2(truth(1, 0), truth(0, 0)) + (knows == Knows::kPose ? 0.2 : 2.2));
  if (knows == Knows::kDistance) start = turn_about_z(1.9) * start;
  return {settings, knows == Knows::kNothing ? Pose::Identity() : start, truth, {knows, 1.5}};
}

/// Prepares a pair once for several runs.
class Trial {
 public:
  explicit Trial(const TestPair& pair) : source_(pair.source), target_(pair.target), truth_(pair.truth) {}

  PairResult run(const Settings& settings, Knows knows = Knows::kPosition,
                 const Eigen::Vector3d& error = {0.2, -0.15, 0.15}, const Progress& progress = {}) const {
    return register_pair(source_, target_, testing::plugins().pair_method("wall-planes"),
                         request_with(knows, truth_, error, settings), progress);
  }

 private:
  PreparedScan source_;
  PreparedScan target_;
  Pose truth_;
};

TestPair scanned_in(std::vector<Solid> solids, const Pose& source, const Pose& target) {
  const Scene scene(std::move(solids));
  return {std::make_shared<Scan>(simulate_scan(scene, source, {.rays = kRays, .seed = 1})),
          std::make_shared<Scan>(simulate_scan(scene, target, {.rays = kRays, .seed = 2})),
          target.inverse() * source};
}

/// Walls 3 m high from corner to corner, between a floor and a ceiling.
std::vector<Solid> room_with_corners(const std::vector<Eigen::Vector2d>& corners) {
  std::vector<Solid> solids{{.centre = {0, 0, -0.1}, .half_size = {20, 20, 0.1}},
                            {.centre = {0, 0, 3.1}, .half_size = {20, 20, 0.1}}};
  for (size_t i = 0; i < corners.size(); ++i) {
    const Eigen::Vector2d side = corners[(i + 1) % corners.size()] - corners[i];
    const Eigen::Vector2d middle = corners[i] + side / 2;
    solids.push_back({.centre = {middle.x(), middle.y(), 1.5},
                      .half_size = {side.norm() / 2, 0.1, 1.5},
                      .heading = std::atan2(side.y(), side.x())});
  }
  return solids;
}

double figure_in(const PairResult& result, const std::string& key) {
  for (const Figure& figure : result.explanation.figures) {
    if (figure.key == key) return figure.values.at(0);
  }
  return std::numeric_limits<double>::quiet_NaN();
}

std::string notes_in(const PairResult& result) {
  return fmt::format("{}", fmt::join(result.explanation.notes, " "));
}

IndexedSurface indexed(const Points& points) {
  return IndexedSurface(Surface{points, Points(points.size(), Point::UnitX())});
}

class WallPlanesTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void the_residual_gives_the_worked_example() {
    const PlaneResidual residual({2, 1, 0.5}, {1.5, 2, 0.4}, {0.6, 0.8, 0});
    const double cosine = std::cos(to_radians(30));
    VERIFY_NEAR(residual.value(cosine, 0.5, {0.1, -0.2, 0.3}), -0.367949192, 1e-9);
    VERIFY_BELOW((residual.gradient(cosine, 0.5) - Eigen::Vector4d(-0.133974596, 0.6, 0.8, 0)).norm(), 1e-9);
  }

  void the_overlap_score_gives_the_worked_example() {
    const IndexedSurface target = indexed({{0, 0, 0}, {1, 0, 0}, {5, 0, 0}});
    VERIFY_NEAR(overlap_score(indexed({{0.2F, 0, 0}, {9, 0, 0}}), target, Pose::Identity(), 0.5F), 0.4,
                1e-12);
    QCOMPARE(overlap_score(indexed({}), target, Pose::Identity(), 0.5F), 0.0);
  }

  void the_four_headings_give_the_worked_example() {
    const std::vector<double> headings = four_headings(to_radians(10), to_radians(35));
    const std::vector<double> expected{-25, 65, 155, 245};
    QCOMPARE(headings.size(), expected.size());
    for (size_t k = 0; k < expected.size(); ++k) VERIFY_NEAR(to_degrees(headings[k]), expected[k], 1e-9);
  }

  void the_octree_agrees_with_brute_force() {
    for (uint64_t seed = 0; seed < 24; ++seed) {
      Random random(seed);
      Points points = testing::random_points(random, seed < 4 ? seed : random.below(2000), 5);
      // In a volume, on a plane, on a line, and all in one place.
      for (Point& point : points) point.head(static_cast<Eigen::Index>(seed % 4)).setConstant(1);
      const NestedOctree octree(points);
      for (const Point& place : testing::random_points(random, 60, 6)) {
        const auto reach = static_cast<float>(std::exp(random.uniform(-2, 2.5)));
        float least = std::numeric_limits<float>::infinity();
        for (const Point& point : points) least = std::min(least, (point - place).squaredNorm());
        const uint32_t nearest = octree.nearest(place, reach);
        QCOMPARE(octree.any_within(place, reach), least <= reach * reach);
        QCOMPARE(nearest != kNoPoint, least <= reach * reach);
        if (nearest != kNoPoint) QCOMPARE((points[nearest] - place).squaredNorm(), least);
      }
    }
  }

  void it_aligns_simulated_sites_under_every_prior() {
    for (const char* site : {"office", "yard"}) {
      const Trial trial(testing::simulated_pair(site, 1, kRays));
      for (const Knows knows : kAllPriors) {
        const PairResult result = trial.run(unrefined(), knows);
        QVERIFY2(
            error_of(result).distance < 0.02 && error_of(result).degrees < 0.1,
            fmt::format("{} {}: {}", site, static_cast<int>(knows), testing::verdict_text(result)).c_str());
      }
    }
  }

  void the_published_form_needs_a_close_prior() {
    const Trial trial(testing::simulated_pair("room", 2, kRays));
    VERIFY_BELOW(error_of(trial.run(as_published())).distance, 0.02);
    VERIFY_BELOW(error_of(trial.run(unrefined({{"search", "published"}}), Knows::kDistance)).distance, 0.02);

    const Eigen::Vector3d far_off(1, 0.9, 0.1);
    VERIFY_BELOW(0.3, error_of(trial.run(as_published(), Knows::kPosition, far_off)).distance);
    VERIFY_BELOW(error_of(trial.run(unrefined(), Knows::kPosition, far_off)).distance, 0.02);
  }

  void floors_give_the_height_and_walls_leave_it_alone() {
    const Trial trial(testing::simulated_pair("room", 3, kRays));
    VERIFY_BELOW(error_of(trial.run(unrefined(), Knows::kPosition, {0.1, 0, 1})).distance, 0.01);
    const PairResult held = trial.run(unrefined({{"height", "prior"}}), Knows::kPose, {0.1, 0, 0.05});
    VERIFY_NEAR(error_of(held).distance, 0.05, 0.01);
    VERIFY_CONTAINS(notes_in(held), "left the height");
  }

  void a_bare_corridor_keeps_the_prior_along_it() {
    const PairResult result =
        Trial(testing::simulated_pair("bare-corridor", 1, kRays)).run(unrefined(), Knows::kPose);
    VERIFY_BELOW(error_of(result).distance, 0.3);
    VERIFY_CONTAINS(notes_in(result), "parallel");
    QVERIFY(result.judgement.verdict != Verdict::kAligned);
  }

  void it_levels_a_leaning_scanner_between_oblique_walls() {
    const Pose leaning = translation_by({2, 1, 1.2}) * turn_about_z(1) *
                         Eigen::AngleAxisd(to_radians(3), Eigen::Vector3d::UnitX());
    const Trial trial(scanned_in(room_with_corners({{-6, -3}, {7, -3}, {4, 4}, {-2, 6}, {-7, 2}}), leaning,
                                 translation_by({-2, 0, 1.6})));
    const PairResult result = trial.run(unrefined(), Knows::kNothing);
    VERIFY_NEAR(figure_in(result, "source_tilt"), 3, 0.05);
    VERIFY_BELOW(error_of(result).degrees, 0.1);
    VERIFY_BELOW(error_of(result).distance, 0.02);
  }

  void sloping_ground_is_not_taken_for_level() {
    Random random(1);
    Points points;
    for (const Point& each : testing::random_points(random, 30'000, 1)) {
      points.emplace_back(8 * each.x(), 6 * each.y(), 0.4F * each.x() - 2);
      points.push_back(each.z() < 0 ? Point(8, 6 * each.y(), each.x()) : Point(8 * each.y(), 6, each.x()));
    }
    const Trial trial({testing::scan_of(points), testing::scan_of(points)});
    VERIFY_BELOW(figure_in(trial.run(unrefined()), "source_tilt"), 0.01);
    VERIFY_NEAR(figure_in(trial.run(as_published()), "source_tilt"), to_degrees(std::atan(0.05)), 0.05);
  }

  void its_lengths_follow_the_unit() {
    const TestPair pair = testing::simulated_pair("room", 1, 80'000);
    const Pose truth = make_pose(pair.truth.linear(), 1000 * pair.truth.translation());
    for (const std::optional<double> unit : {std::optional(0.001), std::optional<double>()}) {
      const auto in_millimetres = [&](const Scan& scan) {
        auto scaled = std::make_shared<Scan>(*testing::moved_scan(scan, Pose::Identity(), 1000));
        scaled->metres_per_unit = unit;
        return scaled;
      };
      const PairResult result = Trial({in_millimetres(*pair.source), in_millimetres(*pair.target), truth})
                                    .run(unrefined(), Knows::kNothing);
      VERIFY_BELOW(error_of(result).distance, 20);
      if (unit) VERIFY_NEAR(figure_in(result, "voxel"), 50, 1e-3);
    }
  }

  void it_shows_walls_and_patches() {
    const PairResult result = Trial(testing::simulated_pair("room", 1, kRays)).run({});
    VERIFY_VERDICT(result, Verdict::kAligned);
    const std::vector<Layer>& layers = result.explanation.layers;
    QCOMPARE(layers.size(), size_t{3});
    for (const Layer& layer : layers) QVERIFY(!layer.source.empty() && !layer.target.empty());
    QVERIFY(layers[1].kind == Layer::Kind::kPatches);
    VERIFY_NEAR(figure_in(result, "target_planes"), static_cast<double>(layers[1].target.size()) / 4, 1e-9);
    VERIFY_BELOW(3, figure_in(result, "target_planes"));
    VERIFY_BELOW(0.5, figure_in(result, "overlap_score"));
  }

  void it_repeats_on_one_thread_and_can_be_cancelled() {
    const Trial trial(testing::simulated_pair("room", 4, kRays));
    const Pose pose = trial.run(unrefined(), Knows::kDistance).target_from_source.value();
    const tbb::global_control one(tbb::global_control::max_allowed_parallelism, 1);
    QVERIFY(trial.run(unrefined(), Knows::kDistance).target_from_source.value().matrix() == pose.matrix());

    std::stop_source stop;
    const Progress progress(stop.get_token(), [&](double /*fraction*/, std::string_view step) {
      if (step == "Matching walls") stop.request_stop();
    });
    QCOMPARE(testing::error_from([&] { trial.run({}, Knows::kNothing, {0, 0, 0}, progress); }), "cancelled");
  }

  void without_walls_there_is_no_pose() {
    Random random(1);
    Points floor = testing::random_points(random, 20'000, 5);
    for (Point& point : floor) point.z() = -1.5F;
    const PairResult result = Trial({testing::scan_of(floor), testing::scan_of(floor)}).run({});
    QVERIFY(!result.target_from_source);
    VERIFY_CONTAINS(notes_in(result), "no wall plane");
  }

  void it_survives_degenerate_scans() {
    Random random(1);
    for (const size_t count : {12, 60, 3000}) {
      for (const int flat_axes : {0, 1, 2}) {
        Points points = testing::random_points(random, count, 5);
        for (Point& point : points) point.head(flat_axes).setConstant(2);
        const Trial trial({testing::scan_of(points), testing::scan_of(points)});
        for (const Settings& settings : {Settings{{"plane_points", "3"}}, as_published()})
          QVERIFY(trial.run(settings, Knows::kDistance).judgement.verdict != Verdict::kAligned ||
                  flat_axes == 0);
      }
    }
  }

  void it_survives_extreme_settings() {
    const Trial trial(testing::simulated_pair("room", 1, 5000));
    for (const Parameter& parameter : testing::plugins().pair_method("wall-planes").parameters()) {
      if (parameter.type == Parameter::Type::kChoice || parameter.type == Parameter::Type::kFlag) continue;
      if (parameter.key == "refine_iterations") break;
      for (const double value : {parameter.least, parameter.most}) {
        const std::string error = testing::error_from(
            [&] { trial.run(unrefined({{parameter.key, fmt::format("{}", value)}}), Knows::kDistance); });
        VERIFY_CONTAINS(error, parameter.key == "voxel" && value < 1 ? "exhaust the memory" : "no error");
      }
    }
  }

  void it_places_the_eth_office_from_disturbed_positions() {
    SKIP_WITHOUT_SHARED_DATA();
    const std::filesystem::path folder = testing::shared_folder() / "data" / "eth-tls-office";
    std::ifstream table(folder / "poses.tsv");
    std::string name;
    std::getline(table, name);
    std::vector<std::unique_ptr<PreparedScan>> scans;
    std::vector<Pose> poses;
    while (table >> name) {
      scans.push_back(std::make_unique<PreparedScan>(load_scan(folder / name)));
      Pose& pose = poses.emplace_back();
      for (int i = 0; i < 16; ++i) table >> pose.matrix()(i / 4, i % 4);
    }
    QCOMPARE(scans.size(), size_t{5});

    Random random(1);
    for (const Knows knows : {Knows::kDistance, Knows::kPosition}) {
      for (size_t target = 0; target + 1 < scans.size(); ++target) {
        const size_t source = target + 1;
        const Eigen::Vector3d error =
            0.3 * testing::random_points(random, 1, 1)[0].normalized().cast<double>();
        const PairResult result =
            register_pair(*scans[source], *scans[target], testing::plugins().pair_method("wall-planes"),
                          request_with(knows, poses[target].inverse() * poses[source], error, unrefined()));
        VERIFY_BELOW(error_of(result).distance, 0.038);
        VERIFY_BELOW(error_of(result).degrees, 0.2);
      }
    }
  }
};

BACKSIGHT_TEST(WallPlanesTest);

}  // namespace backsight::wall_planes

#include "wall_planes_test.moc"
