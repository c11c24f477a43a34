#include "engine/geometry/voxel_grid.hpp"
#include "engine/io/export/export.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/simulate/scanner.hpp"
#include "engine/simulate/sites.hpp"
#include "tests/support/hard_pairs.hpp"

#define VERIFY_RIGHT(result, most_degrees, most_distance)                                            \
  QVERIFY2(error_of(result).degrees < (most_degrees) && error_of(result).distance < (most_distance), \
           verdict_text(result).c_str())

namespace backsight::testing {

/// The ways in which other tools let their users down, each with the right result.
class AutoTest : public QObject {
  Q_OBJECT

  using Positions = std::vector<Eigen::Vector3d>;

  static Positions positions_of(const Scan& scan, const Pose& pose = Pose::Identity()) {
    Positions positions;
    for (const Point& point : scan.points)
      positions.emplace_back(pose * (scan.origin + point.cast<double>()));
    return positions;
  }

  static ScanPtr through_file(const std::filesystem::path& file, Positions positions) {
    const std::unique_ptr<ScanWriter> writer = create_ply(file, {});
    writer->write({std::move(positions), {}});
    writer->finish();
    return load_scan(file);
  }

  /// The same pair in other frames and units.
  static TestPair reframed(const TestPair& pair, const Pose& new_source, const Pose& new_target,
                           float scale = 1) {
    Pose truth = new_target * pair.truth * new_source.inverse();
    truth.translation() *= scale;
    return {moved_scan(*pair.source, new_source, scale), moved_scan(*pair.target, new_target, scale), truth};
  }

  static TestPair scanned(const std::vector<Solid>& solids, const Pose& source, const Pose& target,
                          double noise = 0.002) {
    const Scene scene(solids);
    const auto scan = [&](const Pose& pose, uint64_t seed) {
      return std::make_shared<Scan>(
          simulate_scan(scene, pose, {.rays = 200'000, .range_noise = noise, .seed = seed}));
    };
    return {scan(source, 1), scan(target, 2), target.inverse() * source};
  }

  /// A lumpy thing 15 cm long, seen from two sides.
  static TestPair small_object(uint64_t seed) {
    Random random(seed);
    std::vector<Solid> lumps;
    for (const Point& centre : random_points(random, 14, 0.04F)) {
      const Eigen::Vector3d size = 0.025 + random_points(random, 1, 0.012F)[0].cast<double>().array();
      lumps.push_back({Solid::Shape::kEllipsoid, centre.cast<double>(), size, random.uniform(0, 3), 1});
    }
    return scanned(lumps, translation_by({0.2, 0, 0.03}),
                   translation_by({0.15, 0.13, 0.05}) * turn_about_z(2), 0.0001);
  }

  static ScanPtr sampled(uint64_t seed, const std::function<Eigen::Vector3d(double, double)>& surface) {
    Random random(seed);
    Points points(40'000);
    for (Point& point : points) {
      const double u = random.uniform(-1, 1);
      point = surface(u, random.uniform(-1, 1)).cast<float>() + random_points(random, 1, 0.002F)[0];
    }
    return scan_of(points);
  }

 private Q_SLOTS:
  void survey_scans_register_to_a_millimetre_with_honest_deviations() {
    for (const char* site : {"room", "corridor", "garage", "yard"}) {
      const PairResult result = run_method("auto", simulated_pair(site, 11, 400'000));
      VERIFY_VERDICT(result, Verdict::kAligned);
      VERIFY_RIGHT(result, 0.01, 0.001);
      const Precision precision = result.fit.precision.value();
      VERIFY_BELOW(precision.shift.norm(), 0.001);
      VERIFY_BELOW(error_of(result).degrees, 5 * precision.degrees.norm());
    }
  }

  void tilted_and_georeferenced_scans_register() {
    Random random(1);
    for (const uint64_t seed : {12, 13, 14}) {
      const TestPair pair = simulated_pair("room", seed);
      for (const double shift : {0.0, 1e5}) {
        const Pose source_frame = random_pose(random, 180, shift);
        const PairResult result =
            run_method("auto", reframed(pair, source_frame, random_pose(random, 180, shift)));
        VERIFY_VERDICT(result, Verdict::kAligned);
        VERIFY_RIGHT(result, 0.02, 0.002);
      }
    }
  }

  void a_small_offset_at_utm_coordinates_is_recovered() {
    const Scratch scratch;
    const TestPair pair = simulated_pair("room", 1, 300'000);
    const Eigen::Vector3d place(277000, 4414000, 120);
    const Pose offset = translation_by({0.008, 0, 0}) * turn_about_z(to_radians(0.01));
    const Positions original = positions_of(*pair.source, translation_by(place) * offset * pair.truth);
    const ScanPtr source = through_file(scratch / "s.ply", original);
    const PairResult result = run_method(
        "auto", {source, through_file(scratch / "t.ply", positions_of(*pair.target, translation_by(place))),
                 translation_by(place) * offset.inverse() * translation_by(-place)});
    VERIFY_VERDICT(result, Verdict::kAligned);
    VERIFY_RIGHT(result, 0.004, 0.0005);
    VERIFY_NEAR(result.moved.distance, 0.008, 0.001);
    VERIFY_NEAR(result.moved.degrees, 0.01, 0.004);

    export_scan(source->source, result.target_from_source.value(), scratch / "out.ply");
    const Positions exported = positions_of(*load_scan(scratch / "out.ply"));
    for (size_t i = 0; i < original.size(); ++i)
      VERIFY_BELOW((result.target_from_source.value() * original[i] - exported[i]).norm(), 1e-4);
  }

  void stray_returns_change_no_scale() {
    TestPair pair = simulated_pair("room", 2);
    const double resolution = run_method("auto", pair).resolution;
    Points points = pair.source->points;
    points.insert(points.begin(), {{500, 0, 0}, {0, 500, 0}, {0, 0, 500}});
    pair.source = scan_of(points);
    const PairResult result = run_method("auto", pair);
    QCOMPARE(result.resolution, resolution);
    VERIFY_VERDICT(result, Verdict::kAligned);
    VERIFY_RIGHT(result, 0.01, 0.001);
  }

  void invalid_and_zero_points_change_nothing() {
    const Scratch scratch;
    TestPair pair = simulated_pair("room", 3);
    const Pose clean = run_method("auto", pair).target_from_source.value();
    Positions dirty(5000, Eigen::Vector3d::Zero());
    for (const Eigen::Vector3d& position : positions_of(*pair.source))
      dirty.insert(dirty.end(), {position, Eigen::Vector3d(1, std::nan(""), 0)});
    pair.source = through_file(scratch / "dirty.ply", dirty);
    QVERIFY(run_method("auto", pair).target_from_source.value().matrix() == clean.matrix());
  }

  void every_size_and_unit_registers_with_defaults() {
    const Pose turn = turn_about_z(1);
    for (const float scale : {1.0F, 1000.0F}) {
      const PairResult result = run_method("auto", reframed(small_object(4), turn, turn, scale));
      VERIFY_VERDICT(result, Verdict::kAligned);
      VERIFY_RIGHT(result, 0.3, 0.001 * scale);
    }
    const PairResult site = run_method("auto", reframed(simulated_pair("yard", 4), turn, turn, 1.25F));
    VERIFY_VERDICT(site, Verdict::kAligned);
    VERIFY_RIGHT(site, 0.02, 0.01);
  }

  void one_scan_finds_its_place_in_a_large_map() {
    const Site site = make_site("office", 5, 20);
    const Scene scene(site.solids);
    Points map;
    for (const Pose& station : site.stations) {
      const Points part = moved(station, simulate_scan(scene, station, {.rays = 100'000}).points);
      map.insert(map.end(), part.begin(), part.end());
    }
    const Pose truth = translation_by({0.3, 0.2, 0}) * site.stations[7] * turn_about_z(1);
    const PairResult result =
        run_method("auto", {std::make_shared<Scan>(simulate_scan(scene, truth, {.rays = 150'000})),
                            scan_of(voxel_centroids(map, 0.05F)), truth});
    VERIFY_RIGHT(result, 0.05, 0.005);
    VERIFY_VERDICT(result, Verdict::kAligned);
  }

  void scans_out_of_reach_fail_without_a_residual() {
    const auto grid_at = [](double height) {
      return sampled(1, [height](double u, double v) { return Eigen::Vector3d(u, v, height); });
    };
    const PairResult result = run_method("icp", {grid_at(1), grid_at(2)}, {{"max_distance", "0.02"}});
    VERIFY_VERDICT(result, Verdict::kFailed);
    QVERIFY(!result.fit.residuals);
  }

  void a_bare_corridor_names_its_free_direction() {
    const Pose target = make_site("bare-corridor", 6).stations[0];
    const PairResult result = run_method("auto", simulated_pair("bare-corridor", 6));
    VERIFY_VERDICT(result, Verdict::kDoubtful);
    VERIFY_CONTAINS(verdict_text(result), "Slides along the corridor");
    VERIFY_NEAR(std::abs((target.linear() * result.judgement.weakest.value().direction).x()), 1, 0.01);
    VERIFY_BELOW(result.moved.distance, 20);
    QVERIFY(!result.fit.precision);
  }

  void a_plane_and_a_pipe_are_doubtful_and_stay_near() {
    const auto plane = [](double u, double v) { return Eigen::Vector3d(3 * u, 3 * v, -1.5); };
    const auto pipe = [](double u, double v) {
      return Eigen::Vector3d(4 * u, 0.6 * std::cos(3.1416 * v), 0.6 * std::sin(3.1416 * v));
    };
    for (const auto& pair :
         {TestPair{sampled(1, plane), sampled(2, plane)}, TestPair{sampled(1, pipe), sampled(2, pipe)}}) {
      const PairResult result = run_method("auto", pair);
      VERIFY_VERDICT(result, Verdict::kDoubtful);
      QVERIFY2(has_reason(result, "slides") && result.judgement.is_loose, verdict_text(result).c_str());
      VERIFY_BELOW(result.moved.distance, 0.5);
    }
  }

  void a_symmetric_room_is_doubtful_with_its_rival() {
    const TestPair pair = simulated_pair("symmetric-room", 7);
    const PairResult result = run_method("auto", pair);
    VERIFY_VERDICT(result, Verdict::kDoubtful);
    VERIFY_CONTAINS(verdict_text(result), "rotated by 180 degrees fits");
    const Pose rival = result.judgement.rivals.at(0).target_from_source;
    VERIFY_BELOW(std::min(error_of(result).distance, pose_error(rival, pair.truth).distance), 0.005);
  }

  void one_door_settles_a_symmetric_room() {
    for (const uint64_t seed : {1, 2, 3}) {
      SiteBuilder builder(seed);
      builder.station({3, 2.5});
      builder.station({6.5, 3.4});
      builder.shell({Eigen::Vector2d(0, 0), Eigen::Vector2d(10, 6)}, 3, {2.5});
      builder.shell({Eigen::Vector2d(-8, -2.5), Eigen::Vector2d(18, 6.5)}, 3);
      const Site site = builder.finish();
      const PairResult result = run_method("auto", scanned(site.solids, site.stations[0], site.stations[1]));
      VERIFY_RIGHT(result, 0.01, 0.001);
    }
  }

  void like_rooms_of_merged_walks_are_not_taken_for_each_other() {
    for (const uint64_t seed : {9005, 9010}) {
      const PairResult result = run_method("auto", strip_pair(walked_pair(seed, 600'000), 0.15).value());
      QVERIFY2(result.judgement.verdict != Verdict::kAligned || error_of(result).distance < 0.1,
               verdict_text(result).c_str());
    }
  }

  void unrelated_rooms_fail() {
    for (const uint64_t seed : {20, 22, 24, 26}) {
      const PairResult result =
          run_method("auto", {simulated_pair("room", seed).source, simulated_pair("room", seed + 1).target});
      VERIFY_VERDICT(result, Verdict::kFailed);
    }
  }

  void tiny_clouds_and_unlike_scales_are_not_aligned() {
    const TestPair room = simulated_pair("room", 8);
    const TestPair object = small_object(8);
    Random random(8);
    std::vector<TestPair> pairs = {
        {scan_of(spread_sample(room.source->points, 100)), scan_of(spread_sample(room.target->points, 100))},
        {scan_of(random_points(random, 100, 1)), scan_of(random_points(random, 100, 1))},
        {scan_of({{1, 2, 3}}), room.target},
        {scan_of(Points(500, {1, 2, 3})), scan_of(Points(500, {1, 2, 3}))}};
    for (const float scale : {1.1F, 2.0F, 1000.0F}) {
      for (const ScanPtr& scan : {room.source, object.source})
        pairs.push_back({moved_scan(*scan, Pose::Identity(), scale), scan});
    }
    for (const TestPair& pair : pairs) {
      const PairResult result = run_method("auto", pair);
      QVERIFY2(result.judgement.verdict != Verdict::kAligned, verdict_text(result).c_str());
    }
  }

  void scans_in_place_that_share_a_tenth_stay() {
    for (const char* kind : {"room", "symmetric-room", "garage"}) {
      const Site site = make_site(kind, 9, 2);
      const Scene scene(site.solids);
      const double apart = site.stations[1].translation().x() - site.stations[0].translation().x();
      const double cut = site.stations[0].translation().x() + apart / 2;
      const auto side = [&](size_t station, double sign) {
        Points points = moved(site.stations[station],
                              simulate_scan(scene, site.stations[station], {.rays = 200'000}).points);
        std::erase_if(points, [&](const Point& point) { return sign * (point.x() - cut) > apart / 14; });
        return scan_of(points);
      };
      const PairResult result = run_method("auto", {side(0, 1), side(1, -1)});
      VERIFY_RIGHT(result, 0.05, 0.01);
    }
  }

  void a_one_sided_scan_goes_back_onto_its_full_model() {
    const Site site = make_site("room", 9, 5);
    const Scene scene(site.solids);
    Points model;
    for (const Pose& station : site.stations) {
      const Points part = moved(station, simulate_scan(scene, station, {.rays = 60'000}).points);
      model.insert(model.end(), part.begin(), part.end());
    }
    const Pose offset = translation_by({0.03, 0.04, 0});
    Points side = moved(offset * site.stations[1],
                        simulate_scan(scene, site.stations[1], {.rays = 200'000, .seed = 5}).points);
    std::erase_if(side, [](const Point& point) { return point.x() > 3; });
    const PairResult result = run_method("auto", {scan_of(side), scan_of(model), offset.inverse()});
    VERIFY_RIGHT(result, 0.05, 0.003);
  }

  void a_scan_against_its_own_copy_is_the_identity() {
    const ScanPtr scan = simulated_pair("room", 10, 100'000).source;
    for (const char* planes : {"true", "false"}) {
      const PairResult result = run_method("auto", {scan, scan}, {{"planes", planes}});
      VERIFY_VERDICT(result, Verdict::kAligned);
      VERIFY_RIGHT(result, 1e-3, 1e-4);
    }
  }

  void a_cancel_ends_the_run_at_any_step_and_spoils_no_cache() {
    const TestPair pair = simulated_pair("room", 1);
    const Pose expected = run_method("auto", pair).target_from_source.value();
    for (const double from : {0.0, 0.25, 0.8}) {
      const PreparedScan source(pair.source);
      const PreparedScan target(pair.target);
      std::stop_source stop;
      const Progress progress(stop.get_token(), [&](double fraction, std::string_view /*step*/) {
        if (fraction >= from) stop.request_stop();
      });
      QCOMPARE(
          error_from([&] { register_pair(source, target, plugins().pair_method("auto"), {}, progress); }),
          "cancelled");
      QVERIFY(register_pair(source, target, plugins().pair_method("auto"), {})
                  .target_from_source.value()
                  .matrix() == expected.matrix());
    }
  }
};

BACKSIGHT_TEST(AutoTest);

}  // namespace backsight::testing

#include "auto_test.moc"
