#include "engine/io/scan_builder.hpp"
#include "engine/network/network_run.hpp"
#include "engine/pipeline/scale_search.hpp"
#include "engine/precision/patch.hpp"
#include "engine/simulate/sites.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class PrecisionTest : public QObject {
  Q_OBJECT

  static bool is_within_bound(const PairResult& result) {
    return error_of(result).distance <= result.accuracy.value().distance &&
           error_of(result).degrees <= result.accuracy.value().degrees;
  }

  static Point slide() { return {0.03F, 0.05F, -0.06F}; }

  static TestPair slid_yard(uint64_t seed) {
    TestPair pair = simulated_pair("yard", seed, 300'000);
    Points points = pair.source->points;
    for (Point& point : points) point += point.x() > 12 ? slide() : Point::Zero();
    pair.source = scan_of(points);
    return pair;
  }

 private Q_SLOTS:
  void the_tree_finds_the_same_neighbours_as_a_full_search() {
    Random random(1);
    Points points = random_points(random, 5000, 1);
    points.insert(points.end(), 200, points.front());
    points.emplace_back(1e6F, 0, 0);
    const PointTree tree(points);
    PointTree::Neighbours buffer;
    for (const Point& place : random_points(random, 200, 1.2F)) {
      std::vector<float> distances;
      for (const Point& point : points) distances.push_back((point - place).norm());
      std::ranges::sort(distances);
      const PointSpan found = tree.nearest(place, 12, 0.2F, buffer);
      QCOMPARE(found.size(),
               std::min<size_t>(12, std::ranges::lower_bound(distances, 0.2F) - distances.begin()));
      for (size_t i = 0; i < found.size(); ++i) QCOMPARE(found[i].norm(), distances[i]);
    }
  }

  void a_patch_follows_a_pipe_and_refuses_foliage() {
    Random random(2);
    Points pipe;
    for (int i = 0; i < 4000; ++i) {
      const double angle = random.uniform(0, 7);
      pipe.emplace_back(0.1 * std::cos(angle), 0.1 * std::sin(angle), random.uniform(-1, 1));
    }
    const Patch patch = patch_near(PointTree(pipe), {0.105F, 0, 0}, 1, 0).patch.value();
    VERIFY_NEAR(patch.foot.head<2>().norm(), 0.1, 5e-5);
    VERIFY_NEAR(std::abs(patch.normal.x()), 1, 1e-3);
    const PointTree foliage(random_points(random, 4000, 1));
    const Points places = random_points(random, 200, 0.8F);
    VERIFY_BELOW(
        std::ranges::count_if(
            places, [&](const Point& place) { return patch_near(foliage, place, 1, 0).patch.has_value(); }),
        10);
  }

  void thinning_does_not_shift_a_noisy_surface() {
    constexpr double kNoise = 0.002;
    for (int axis = 0; axis < 3; ++axis) {
      Random random(axis);
      ScanBuilder builder(60'000);
      for (int column = 0; column < 1500; ++column) {
        std::vector<Eigen::Vector3d> sweep(1500);
        for (int row = 0; row < 1500; ++row) {
          sweep[row][axis] = 1 + random.normal(kNoise);
          sweep[row][(axis + 1) % 3] = 0.002 * column;
          sweep[row][(axis + 2) % 3] = 0.002 * row;
        }
        builder.add(sweep);
      }
      const Spread spread = spread_of(std::move(builder).finish().points);
      VERIFY_NEAR(spread.centre[axis], 1, 0.025 * kNoise);
      VERIFY_BELOW(std::sqrt(spread.covariance(axis, axis)), 1.25 * kNoise);
    }
  }

  void every_kind_of_site_comes_out_within_millimetres() {
    for (const auto& [site, rays, metres] : {std::tuple("forest", 600'000, 0.001),
                                             {"street", 300'000, 0.001},
                                             {"rough-ground", 1'500'000, 0.004},
                                             {"pipework", 300'000, 0.001},
                                             {"room", 400'000, 0.0002}}) {
      const PairResult result = run_method("auto", simulated_pair(site, 31, rays));
      VERIFY_VERDICT(result, Verdict::kAligned);
      VERIFY_BELOW(error_of(result).distance, metres);
      QVERIFY2(is_within_bound(result), site);
    }
  }

  void the_residuals_show_the_noise_and_the_stage_can_be_left_out() {
    const TestPair pair = simulated_pair("room", 5);
    const PairResult precise = run_method("auto", pair);
    VERIFY_NEAR(precise.fit.residuals.value().rmse, 0.002, 0.0005);
    const PairResult coarse = run_method("auto", pair, {{"precision_stage", "false"}});
    QVERIFY(coarse.fit.residuals.value().rmse > 0.004 &&
            coarse.accuracy.value().distance > precise.accuracy.value().distance);

    // An unrefined pose stays, shows its gap, and has a bound that takes the truth in.
    const Pose off = translation_by({0.02, 0, 0}) * pair.truth;
    const PairResult judged = adopt_pose(PreparedScan(pair.source), PreparedScan(pair.target), off,
                                         {{{"refine", "false"}}, off, pair.truth});
    VERIFY_BELOW(pose_error(judged.target_from_source.value(), off).distance, 1e-9);
    QVERIFY(judged.fit.residuals.value().rmse > 0.005 && is_within_bound(judged));
    QVERIFY(!run_method("auto", simulated_pair("bare-corridor", 1)).accuracy);
  }

  void the_bound_holds_for_scanners_that_are_out_of_calibration() {
    int within = 0;
    for (uint64_t seed = 40; seed < 60; ++seed) {
      const PairResult result =
          run_method("auto", simulated_pair(std::array{"room", "garage", "yard", "pipework"}[seed % 4], seed,
                                            100'000, seed % 5 == 0 ? 4 : 1));
      VERIFY_VERDICT(result, Verdict::kAligned);
      VERIFY_BELOW(result.accuracy.value().distance, 0.02);
      within += is_within_bound(result) ? 1 : 0;
    }
    QVERIFY(within >= 18);
  }

  void the_floor_and_the_tolerance_are_the_users() {
    const TestPair pair = simulated_pair("room", 6);
    const PairResult plain = run_method("auto", pair, {{"pose_tolerance", "0.01"}});
    VERIFY_VERDICT(plain, Verdict::kAligned);
    VERIFY_NEAR(plain.accuracy.value().distance, 0.002, 0.0005);
    const PairResult lesser =
        run_method("auto", pair, {{"pose_tolerance", "0.01"}, {"instrument_distance", "10"}});
    VERIFY_VERDICT(lesser, Verdict::kDoubtful);
    QCOMPARE(lesser.judgement.reasons.front().code, "tolerance");
    QVERIFY(!has_reason(lesser, "all_clear"));
  }

  void ground_that_has_slid_does_not_pull_the_pose() {
    for (const uint64_t seed : {3, 5, 7, 8, 9}) {
      const PairResult result = run_method("auto", slid_yard(seed));
      if (seed == 7)
        QEXPECT_FAIL(
            "",
            "Half of this overlap has slid, so the points cannot say which half stayed. That takes a "
            "verdict that weighs both poses as rivals, with priors.",
            Continue);
      VERIFY_BELOW(error_of(result).distance, 0.001);
      QVERIFY(result.fit.residuals.value().rmse > 0.01);
      QVERIFY(is_within_bound(result));
      QVERIFY(has_reason(result, "moved") && result.explanation.layers.back().name == kMovedSurfaceLayer);
    }
  }

  void where_half_has_slid_the_pose_is_that_of_one_half_and_no_blend() {
    const TestPair pair = slid_yard(7);
    const Pose found = run_method("auto", pair).target_from_source.value();
    const Pose of_slid_half = pair.truth * translation_by(-slide().cast<double>());
    VERIFY_BELOW(std::min(pose_error(found, pair.truth).distance, pose_error(found, of_slid_half).distance),
                 0.001);
  }

  void other_cars_are_a_change_and_another_street_is_none() {
    for (const uint64_t seed : {11, 14}) {
      const PairResult result = run_method("auto", simulated_pair("street", seed, 200'000));
      VERIFY_VERDICT(result, Verdict::kAligned);
      QVERIFY(has_reason(result, "changed") && !result.contradictions.source.empty());
    }
    QVERIFY(!has_reason(run_method("auto", simulated_pair("yard", 14, 200'000)), "changed"));
    for (const char* site : {"street", "garage", "forest", "room"}) {
      const PairResult strangers =
          run_method("auto", {simulated_pair(site, 1).source, simulated_pair(site, 2).target});
      QVERIFY2(strangers.judgement.verdict != Verdict::kAligned, site);
    }
  }

  void a_corridor_turned_end_for_end_is_no_change() {
    struct LookAlike {
      const char* kind;
      uint64_t seed;
      size_t stations, source, target;
    };
    for (const LookAlike& each : {LookAlike{"office", 72, 8, 6, 0}, LookAlike{"floor", 73, 10, 6, 4}}) {
      const Site site = make_site(each.kind, each.seed, each.stations);
      const auto scan = [&](size_t i) {
        return std::make_shared<Scan>(
            simulate_scan(site.scene_at(i), site.stations[i],
                          site.suited({.rays = 120'000, .seed = each.seed * 1000 + i})));
      };
      const PairResult result =
          run_method("auto", {scan(each.source), scan(each.target),
                              site.stations[each.target].inverse() * site.stations[each.source]});
      QVERIFY2(result.judgement.verdict != Verdict::kAligned || error_of(result).distance < 0.01, each.kind);
    }
  }

  void scanner_on_scanner_in_a_tunnel_is_not_aligned() {
    constexpr uint64_t kSeed = 9001;
    const Site site = make_site("lined-tunnel", kSeed, 4);
    const auto scan = [&](size_t i) {
      return std::make_shared<Scan>(simulate_scan(
          site.scene_at(i), site.stations[i], site.suited({.rays = 2'000'000, .seed = kSeed * 1000 + i})));
    };
    const Pose turn(Eigen::AngleAxisd(to_radians(-134.957276), Eigen::Vector3d::UnitZ()));
    const PairResult result =
        run_method("auto", {moved_scan(*scan(2), turn), scan(1),
                            site.stations[1].inverse() * site.stations[2] * turn.inverse()});
    QVERIFY(result.judgement.verdict != Verdict::kAligned || error_of(result).distance < 0.01);
  }

  void a_scale_error_is_reported_and_any_scale_is_fitted() {
    const TestPair pair = simulated_pair("room", 8);
    QVERIFY(!has_reason(run_method("auto", pair), "scale"));
    for (const double scale : {1.004, 0.97})
      QVERIFY(has_reason(run_method("auto", {scaled_scan(*pair.source, scale), pair.target}), "scale"));
    for (const double scale : {1.004, 0.31, 1000.0}) {
      const PairResult result = register_with_scale(
          moved_scan(*pair.source, Pose::Identity(), static_cast<float>(scale)), PreparedScan(pair.target),
          &plugins().pair_method("auto"), {{}, Pose::Identity(), pair.truth});
      VERIFY_VERDICT(result, Verdict::kAligned);
      VERIFY_NEAR(result.scale * scale, 1, 2e-4);
      VERIFY_BELOW(error_of(result).distance, 0.001);
    }
  }

  void station_sets_in_a_forest_and_a_street_are_within_a_millimetre() {
    for (const char* kind : {"forest", "street"}) {
      const Site site = make_site(kind, 32, 4);
      NetworkRequest request;
      for (size_t i = 0; i < site.stations.size(); ++i)
        request.stations.push_back(
            {std::to_string(i),
             std::make_shared<PreparedScan>(std::make_shared<Scan>(simulate_scan(
                 site.scene_at(i), site.stations[i], site.suited({.rays = 500'000, .seed = i}))))});
      request.search = [&](const PairToSearch& ends, const PairRequest& pair, const Progress& progress) {
        return register_pair(ends.source_scan, ends.target_scan, plugins().pair_method("auto"), pair,
                             progress);
      };
      std::vector<Link> links;
      const NetworkOutcome outcome = register_network(request, links);
      for (size_t i = 0; i < site.stations.size(); ++i) {
        QVERIFY2(outcome.stations[i].verdict == Verdict::kAligned,
                 outcome.stations[i].reasons.front().text.c_str());
        VERIFY_BELOW(
            pose_error(site.stations[0] * outcome.stations[i].world_from_scan, site.stations[i]).distance,
            0.001);
      }
    }
  }
};

BACKSIGHT_TEST(PrecisionTest);

}  // namespace backsight::testing

#include "precision_test.moc"
