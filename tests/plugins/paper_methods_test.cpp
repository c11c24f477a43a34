#include <tbb/global_control.h>

#include "engine/geometry/voxel_grid.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {
namespace {

constexpr std::array kPaperMethods{"figra", "teaser", "fgr", "go-icp", "bayesian-icp", "ndt"};

/// Empty if there is no such figure.
std::vector<double> figure_values(const PairResult& result, const std::string& key) {
  for (const Figure& figure : result.explanation.figures) {
    if (figure.key == key) return figure.values;
  }
  return {};
}

/// A lumpy closed surface without any symmetry.
Points lumpy_object(Random& random, size_t count) {
  Points points(count);
  for (Point& point : points) {
    for (float& coordinate : point) coordinate = static_cast<float>(random.normal());
    point.normalize();
    const auto lump = [&](const Point& where) { return std::exp(8 * (point.dot(where.normalized()) - 1)); };
    const float radius =
        0.5F + 0.8F * lump({1, 0.2F, 0}) + 0.5F * lump({0, 1, 0.3F}) + 0.3F * lump({-1, -0.5F, 1});
    point = radius * point.cwiseProduct(Point(1, 0.8F, 0.6F));
  }
  return points;
}

TestPair object_pair(Random& random, const Pose& truth) {
  return {scan_of(moved(truth.inverse(), lumpy_object(random, 8000))), scan_of(lumpy_object(random, 8000)),
          truth};
}

/// The synthetic test of Osipov et al.: two overlapping parts of a sparse room that share no point.
TestPair sparse_parts(Random& random, uint64_t site_seed) {
  constexpr size_t kPartSize = 10000;
  const TestPair scans = simulated_pair("room", site_seed);
  Points room = moved(scans.truth, scans.source->points);
  room.insert(room.end(), scans.target->points.begin(), scans.target->points.end());
  room = first_in_each_voxel(room, 0.04F);
  const Point across = turn_about_z(random.uniform(0, 7)).linear().col(0).cast<float>();
  std::sort(room.begin(), room.end(),
            [&](const Point& a, const Point& b) { return a.dot(across) < b.dot(across); });
  std::array<Points, 2> parts;
  for (size_t i = 0; i < room.size(); ++i) {
    const size_t part = random.below(2);
    if (part == 0 ? i < room.size() * 4 / 5 : i > room.size() / 5) parts.at(part).push_back(room[i]);
  }
  Pose truth = Pose::Identity();
  for (const int axis : {2, 1, 0}) {
    truth.rotate(Eigen::AngleAxisd(to_radians(random.uniform(-90, 90)), Eigen::Vector3d::Unit(axis)));
    truth.translation()[axis] = random.uniform(-0.5, 0.5);
  }
  for (Points& part : parts) {
    random.shuffle(part);
    part.resize(std::min(part.size(), kPartSize));
  }
  return {scan_of(moved(truth.inverse(), parts[0])), scan_of(parts[1]), truth};
}

}  // namespace

class PaperMethodsTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void feature_methods_find_the_pose_with_each_descriptor() {
    Random random(1);
    const TestPair pair = object_pair(random, random_pose(random, 180, 2));
    for (const char* id : {"figra", "teaser", "fgr"}) {
      for (const char* descriptor : {"fpfh", "whi16", "whi36"}) {
        const PairResult result =
            run_method(id, pair, {{"descriptor", descriptor}, {"radius", "0.3"}, {"refine", "false"}});
        VERIFY_BELOW(error_of(result).degrees, 3);
        VERIFY_NEAR(figure_values(result, "voxel").at(0), 0.06, 1e-6);
        QCOMPARE(result.explanation.layers.back().name, "Inliers");
        QVERIFY(result.explanation.layers.back().source.size() > 10);
      }
    }
  }

  void further_cliques_find_the_room_behind_its_turned_twin() {
    const TestPair pair = simulated_pair("room", 3);
    const PairResult one = run_method("teaser", pair, {{"advanced_matching", "on"}});
    VERIFY_BELOW(170, error_of(one).degrees);
    QVERIFY(one.judgement.verdict != Verdict::kAligned);
    VERIFY_BELOW(
        error_of(run_method("teaser", pair, {{"advanced_matching", "on"}, {"cliques", "4"}})).distance, 0.01);
  }

  void advanced_matching_keeps_fewer_and_better_matches() {
    Random random(12);
    const TestPair pair = object_pair(random, random_pose(random, 180, 2));
    for (const char* id : {"teaser", "fgr"}) {
      const PairResult on = run_method(id, pair, {{"advanced_matching", "on"}});
      const PairResult off = run_method(id, pair, {{"advanced_matching", "off"}});
      const auto share = [](const PairResult& result) {
        return figure_values(result, "inliers").at(0) / figure_values(result, "matches").at(0);
      };
      VERIFY_BELOW(error_of(on).distance, 0.01);
      VERIFY_BELOW(figure_values(on, "matches").at(0), figure_values(off, "matches").at(0));
      VERIFY_BELOW(share(off), share(on));
    }
  }

  void hnsw_finds_the_matches_that_brute_force_does() {
    const TestPair pair = simulated_pair("room", 3);
    const auto matches = [&](const char* matching) {
      return run_method("figra", pair,
                        {{"descriptor", "whi36"}, {"matching", matching}, {"max_queries", "1000"}})
          .explanation.layers.at(0);
    };
    const Layer exact = matches("exact");
    const Layer approximate = matches("hnsw");
    size_t same = 0;
    for (size_t i = 0; i < approximate.source.size(); ++i) {
      for (size_t j = 0; j < exact.source.size(); ++j)
        same += approximate.source[i] == exact.source[j] && approximate.target[i] == exact.target[j] ? 1 : 0;
    }
    VERIFY_BELOW(0.9 * static_cast<double>(exact.source.size()), static_cast<double>(same));
  }

  void figra_passes_the_synthetic_test_of_its_paper() {
    Random random(2);
    for (uint64_t trial = 0; trial < 10; ++trial) {
      const TestPair pair = sparse_parts(random, trial);
      const PairResult result =
          run_method("figra", pair, {{"descriptor", trial % 2 == 0 ? "whi16" : "whi36"}});
      VERIFY_BELOW(to_radians(result.euler_error_degrees.value_or(360)), 0.03);
      VERIFY_BELOW(pose_error(result.target_from_source.value(), pair.truth).distance, 0.01);
    }
  }

  void a_scan_matches_its_own_copy() {
    const ScanPtr scan = simulated_pair("room", 3).source;
    for (const char* id : {"figra", "teaser"}) {
      const PairResult result = run_method(id, {scan, scan}, {{"refine", "false"}});
      VERIFY_BELOW(error_of(result).distance, 0.01);
      VERIFY_BELOW(2000, figure_values(result, "clique").at(0));
      for (const Layer& layer : result.explanation.layers) QVERIFY(layer.source.size() <= 2000);
    }
  }

  void teaser_reports_the_scale_that_it_votes_for() {
    Random random(3);
    const TestPair pair = object_pair(random, random_pose(random, 180, 2));
    const PairResult result = run_method(
        "teaser", pair,
        {{"estimate_scale", "on"}, {"advanced_matching", "on"}, {"descriptor", "whi36"}, {"radius", "0.3"}});
    VERIFY_NEAR(figure_values(result, "scale").at(0), 1, 0.02);
    VERIFY_BELOW(error_of(result).degrees, 0.5);
  }

  void go_icp_finds_an_object_from_any_start() {
    Random random(4);
    double cubes = 0;
    for (int trial = 0; trial < 8; ++trial) {
      const TestPair pair = object_pair(random, random_pose(random, 90, 5) * turn_about_z(trial));
      const PairResult result =
          run_method("go-icp", pair,
                     {{"refine", "false"}, {"time_limit", "600"}, {"random_starts", trial < 6 ? "0" : "40"}});
      VERIFY_BELOW(error_of(result).degrees, 2);
      QCOMPARE(figure_values(result, "optimum_proved").at(0), 1);
      cubes += figure_values(result, "cubes").at(0);
    }
    QVERIFY(cubes > 0);
  }

  void go_icp_trims_what_the_target_lacks() {
    Random random(5);
    const Pose truth = turn_about_z(2.5);
    Points target = lumpy_object(random, 8000);
    std::erase_if(target, [](const Point& point) { return point.y() < -0.25F; });
    const TestPair pair{scan_of(moved(truth.inverse(), lumpy_object(random, 8000))), scan_of(target), truth};
    const PairResult result = run_method("go-icp", pair,
                                         {{"refine", "false"},
                                          {"trim", "0.2"},
                                          {"random_starts", "0"},
                                          {"keep_level", "on"},
                                          {"time_limit", "600"}});
    VERIFY_BELOW(error_of(result).degrees, 2);
    VERIFY_BELOW(figure_values(result, "error").at(0), 0.02);
  }

  void go_icp_reports_the_gap_when_time_runs_out() {
    const PairResult result =
        run_method("go-icp", simulated_pair("room", 3), {{"time_limit", "0.3"}, {"tolerance", "1e-6"}});
    QCOMPARE(figure_values(result, "optimum_proved").at(0), 0);
    QVERIFY(figure_values(result, "gap").at(0) > 0);
    VERIFY_CONTAINS(result.explanation.notes.at(0), "time limit");
  }

  void the_intervals_of_bayesian_icp_cover_the_truth() {
    constexpr int kTrials = 40;
    Random random(6);
    Vector6d covered = Vector6d::Zero();
    double squares = 0;
    for (int trial = 0; trial < kTrials; ++trial) {
      const TestPair pair = simulated_pair("room", 100 + trial, 40'000);
      const PairResult result =
          run_method("bayesian-icp", pair, {{"refine", "false"}}, pair.truth * random_pose(random, 2, 0.1));
      const Pose motion = pair.truth * result.target_from_source.value().inverse();
      const Eigen::Vector3d centre(figure_values(result, "centre").data());
      const Eigen::AngleAxisd turn(motion.linear());
      Vector6d error;
      error << turn.angle() * turn.axis(), motion * centre - centre;
      error.array() /= Matrix6d(figure_values(result, "covariance").data()).diagonal().array().sqrt();
      covered += (error.array().abs() < 1.96).matrix().cast<double>();
      squares += error.squaredNorm();
      QVERIFY(!result.explanation.plots.at(0).series.at(0).x.empty());
    }
    QVERIFY2(covered.minCoeff() >= 0.85 * kTrials, fmt::format("{}", fmt::join(covered, " ")).c_str());
    // Intervals could cover by being far too wide.
    VERIFY_BELOW(0.5, std::sqrt(squares / (6 * kTrials)));
  }

  void published_bayesian_icp_moves_towards_the_truth() {
    Random random(7);
    const TestPair pair = object_pair(random, Pose::Identity());
    const PairResult result = run_method("bayesian-icp", pair, {{"form", "published"}, {"refine", "false"}},
                                         translation_by({0.1, 0.1, 0}) * turn_about_z(to_radians(20)));
    VERIFY_BELOW(error_of(result).degrees, 6);
    VERIFY_BELOW(error_of(result).distance, 0.03);
  }

  void ndt_converges_from_a_rough_start_in_any_unit() {
    const TestPair metres = simulated_pair("room", 3);
    for (const float scale : {1.0F, 1000.0F}) {
      const TestPair pair{moved_scan(*metres.source, Pose::Identity(), scale),
                          moved_scan(*metres.target, Pose::Identity(), scale),
                          make_pose(metres.truth.linear(), scale * metres.truth.translation())};
      const PairResult result = run_method(
          "ndt", pair, {{"refine", "false"}},
          pair.truth * translation_by(scale * Eigen::Vector3d(0.2, -0.2, 0.1)) * turn_about_z(0.08));
      VERIFY_BELOW(error_of(result).degrees, 0.3);
      VERIFY_BELOW(error_of(result).distance / scale, 0.03);
    }
  }

  void the_number_of_threads_changes_nothing() {
    Random random(8);
    const TestPair pair = object_pair(random, turn_about_z(2));
    for (const std::string id : kPaperMethods) {
      Settings settings{{"refine", "false"}};
      if (id == "figra" || id == "teaser" || id == "go-icp") settings["time_limit"] = "600";
      if (id == "go-icp") settings["random_starts"] = "0";
      const Pose start = id == "go-icp" ? Pose::Identity() : turn_about_z(1.95);
      const Pose many = run_method(id, pair, settings, start).target_from_source.value();
      const tbb::global_control one(tbb::global_control::max_allowed_parallelism, 1);
      QVERIFY2(run_method(id, pair, settings, start).target_from_source.value().matrix() == many.matrix(),
               id.c_str());
    }
  }

  void a_plane_or_a_speck_gives_a_pose_or_a_note() {
    Random random(10);
    Points plane = random_points(random, 3000, 1);
    for (Point& point : plane) point.z() = 1;
    for (const Points& points : {plane, Points(plane.begin(), plane.begin() + 60)}) {
      for (const std::string id : kPaperMethods) {
        const PairResult result = run_method(id, {scan_of(points), scan_of(points)});
        QVERIFY2(result.target_from_source || !result.explanation.notes.empty(), id.c_str());
        QVERIFY2(result.judgement.verdict != Verdict::kAligned, id.c_str());
      }
    }
  }

  void the_ends_of_each_range_give_a_pose_or_a_note() {
    Random random(11);
    const TestPair pair{scan_of(lumpy_object(random, 600)), scan_of(lumpy_object(random, 600))};
    const PreparedScan source(pair.source);
    const PreparedScan target(pair.target);
    const PreparedPair prepared(source, target, {});
    for (const std::string id : kPaperMethods) {
      const PairMethod& method = plugins().pair_method(id);
      for (const Parameter& parameter : method.parameters()) {
        if (parameter.key == "keep_level") break;
        if (parameter.least == parameter.most) continue;
        for (const double value : {parameter.least, parameter.most}) {
          // These only take longer.
          if (value == parameter.most && (parameter.key == "steps" || parameter.key == "batch")) continue;
          Settings settings{{parameter.key, fmt::format("{}", value)}};
          settings.try_emplace("time_limit", "0.2");
          const auto propose = [&] { return method.propose({prepared, Pose::Identity(), {}, {}}, settings); };
          if (value == parameter.least && (parameter.key == "voxel" || parameter.key == "radius")) {
            VERIFY_CONTAINS(error_from(propose), "would exhaust the memory");
            continue;
          }
          const Proposal proposal = propose();
          QVERIFY2(proposal.candidates.empty() ? !proposal.explanation.notes.empty()
                                               : proposal.candidates[0].matrix().allFinite(),
                   fmt::format("{} {}={}", id, parameter.key, value).c_str());
        }
      }
    }
  }
};

BACKSIGHT_TEST(PaperMethodsTest);

}  // namespace backsight::testing

#include "paper_methods_test.moc"
