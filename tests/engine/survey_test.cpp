#include "engine/geodesy/site_frame.hpp"
#include "engine/survey/distributions.hpp"
#include "engine/survey/snooping.hpp"
#include "tests/support/process.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

/// The least squares alone, against figures that are worked out by hand or by another program.
class SurveyTest : public QObject {
  Q_OBJECT

  using Model = Observation::Model;
  static constexpr size_t kNone = Observation::kNoNode;

  static void add(SurveyNet& net, Observation observation) {
    observation.subject = net.observations.size();
    net.observations.push_back(observation);
  }

  static void add_rise(SurveyNet& net, size_t from, size_t to, double rise, double deviation) {
    add(net, vector_observation(Observed::kRise, Model::kOffset, {to, from}, {0, 0, rise},
                                Eigen::Vector3d::UnitZ(), deviation));
  }

  static SurveyNet height_loop(double closing) {
    SurveyNet net;
    for (int i = 0; i < 3; ++i) net.add_node({Pose::Identity(), i == 0 ? 0 : 0b100000, true});
    add_rise(net, 0, 1, 1, 0.001);
    add_rise(net, 1, 2, 1, 0.001);
    add_rise(net, 2, 0, closing, 0.002);
    return net;
  }

  static Eigen::Vector3d noise(Random& random, double deviation) {
    Eigen::Vector3d error;
    for (double& part : error) part = random.normal(deviation);
    return error;
  }

  /// Stations round a ring, each linked to the next two, with a vertical each and control at every fourth.
  /// The last two nodes but the points are the calibration and the plumb line.
  static SurveyNet ring(Random& random, size_t count, double link_deviation = 0.001) {
    SurveyNet net;
    for (size_t i = 0; i < count; ++i) {
      const Pose place =
          turn_about_z(2 * std::numbers::pi * static_cast<double>(i) / static_cast<double>(count)) *
          translation_by({1.5 * static_cast<double>(count), 0, random.uniform(0, 2)});
      net.add_node({place * turn_about_z(random.uniform(-3, 3)), SurveyNode::kAll, true});
    }
    const size_t calibration = net.add_node({Pose::Identity(), SurveyNode::kPlace});
    const size_t plumb = net.add_node({Pose::Identity(), 0b011000});
    const SmallMatrix space = Eigen::Matrix3d::Identity();
    add(net, vector_observation(Observed::kCalibration, Model::kOffset, {calibration, kNone},
                                noise(random, 0.001), space, 0.001));
    add(net, vector_observation(Observed::kPlumb, Model::kOffset, {plumb, kNone}, {0, 0, 0},
                                space.leftCols(2), 5e-5));
    for (size_t i = 0; i < 2 * count; ++i) {
      const size_t target = (i / 2 + 1 + i % 2) % count;
      Observation link{Observed::kLink, Model::kRelativePose, {i / 2, target, calibration}};
      Matrix6d root = Matrix6d::Identity();
      for (double& entry : root.reshaped()) entry += random.normal(0.2);
      root = (link_deviation * Vector6d(0.1, 0.1, 0.1, 1, 1, 1).asDiagonal() * root).eval();
      link.rows = Matrix6d::Identity();
      link.covariance = root * root.transpose();
      link.centre = noise(random, 3);
      link.sensitivity.bottomRows<3>().col(0) = noise(random, 1);
      link.measured =
          motion_about(link.centre, root * (Vector6d() << noise(random, 1), noise(random, 1)).finished()) *
          net.nodes[target].pose.inverse() * net.nodes[i / 2].pose;
      add(net, link);
    }
    for (size_t i = 0; i < count; ++i) {
      const Pose pose = net.nodes[i].pose;
      add(net, vector_observation(Observed::kLevel, Model::kDirection, {i, plumb},
                                  Eigen::Vector3d::UnitZ() + noise(random, 2e-4), space.leftCols(2), 2e-4));
      if (i % 4 != 0) continue;
      const Eigen::Vector3d place = pose * noise(random, 5);
      const size_t point = net.add_node({translation_by(place), SurveyNode::kPlace});
      add(net, vector_observation(Observed::kPick, Model::kSighting, {i, point},
                                  pose.inverse() * place + noise(random, 0.001), space, 0.001));
      net.observations.back().is_tested = false;
      add(net, vector_observation(Observed::kPlan, Model::kOffset, {point, kNone},
                                  place + noise(random, 0.002), space.leftCols(2), 0.002));
      add(net, vector_observation(Observed::kHeight, Model::kOffset, {point, kNone},
                                  place + noise(random, 0.002), space.col(2), 0.002));
    }
    return net;
  }

  static Json rows_of(const Eigen::MatrixXd& matrix) {
    Json rows = Json::array();
    for (Eigen::Index i = 0; i < matrix.size(); ++i)
      rows[i / matrix.cols()].push_back(matrix(i / matrix.cols(), i % matrix.cols()));
    return rows;
  }

  static size_t count_in(const SurveyNet& net, Treatment standing) {
    return std::ranges::count(net.observations, standing, &Observation::standing);
  }

 private Q_SLOTS:
  void a_height_loop_has_the_figures_of_the_textbook() {
    SurveyNet net = height_loop(-1.994);
    solve_survey(net);
    const NetAnalysis analysis(net);
    VERIFY_NEAR(net.nodes[1].pose(2, 3), 0.999, 1e-8);
    VERIFY_NEAR(net.nodes[2].pose(2, 3), 1.998, 1e-8);
    VERIFY_NEAR(std::sqrt(analysis.covariances()[1](5, 5)), 0.913e-3, 1e-6);
    VERIFY_NEAR(std::sqrt(analysis.covariances()[2](5, 5)), 1.155e-3, 1e-6);
    const GlobalTest test = analysis.global_test();
    VERIFY_NEAR(test.redundancy, 1, 1e-9);
    VERIFY_NEAR(*test.variance_factor, 6, 1e-6);
    VERIFY_NEAR(test.most, 5.02, 0.005);
    for (size_t i = 0; i < 3; ++i) {
      VERIFY_NEAR(analysis.test_of(i).redundancy, i == 2 ? 2.0 / 3 : 1.0 / 6, 1e-9);
      VERIFY_NEAR(std::sqrt(analysis.test_of(i).statistic), 2.449, 1e-3);
      VERIFY_NEAR(*analysis.test_of(i).detectable, 10.12e-3, 1e-5);
    }
    VERIFY_NEAR(*analysis.worst_shift_of(0), 8.43e-3, 1e-5);
  }

  void round_a_lone_loop_all_are_suspects() {
    SurveyNet net = height_loop(-1.95);
    const NetAnalysis analysis = adjust_and_test(net);
    QCOMPARE(count_in(net, Treatment::kSuspect), 3);
    QVERIFY(std::sqrt(analysis.covariances()[1](5, 5)) > 0.02);
  }

  void snooping_removes_the_blunder_and_spares_the_innocent() {
    SurveyNet net;
    net.add_node({Pose::Identity(), 0b100000});
    for (const double reading : {0, 1, -1, 0, 10})
      add(net, vector_observation(Observed::kHeight, Model::kOffset, {0, kNone}, {0, 0, reading},
                                  Eigen::Vector3d::UnitZ(), 1));
    solve_survey(net);
    const NetAnalysis before(net);
    VERIFY_NEAR(before.squares().sum, 82, 1e-6);
    VERIFY_NEAR(std::sqrt(before.test_of(4).statistic), 8.94, 0.005);
    VERIFY_NEAR(std::sqrt(before.test_of(2).statistic), 3.35, 0.005);
    VERIFY_NEAR(adjust_and_test(net).squares().sum, 2, 1e-6);
    QVERIFY(count_in(net, Treatment::kUsed) == 4 && net.observations[4].standing == Treatment::kSetAside);
    VERIFY_NEAR(net.nodes[0].pose(2, 3), 0, 1e-6);
  }

  void a_resection_has_the_covariance_of_the_textbook() {
    SurveyNet net;
    net.add_node({translation_by({0.1, 0, 0}) * turn_about_z(0.01), SurveyNode::kAll, true});
    for (const Eigen::Vector3d& target : {Eigen::Vector3d(10, 0, 0), {-10, 0, 0}, {0, 10, 0}, {0, -10, 0}})
      add(net, vector_observation(Observed::kPick, Model::kSighting,
                                  {0, net.add_node({translation_by(target), 0})}, target,
                                  Eigen::Matrix3d::Identity(), 0.002));
    solve_survey(net);
    const NetAnalysis analysis(net);
    const Matrix6d covariance = analysis.covariances()[0];
    VERIFY_NEAR(analysis.squares().redundancy, 6, 1e-9);
    VERIFY_BELOW(
        (covariance.diagonal().cwiseSqrt() - Vector6d(141.4e-6, 141.4e-6, 1e-4, 1e-3, 1e-3, 1e-3)).norm(),
        1e-7);
    VERIFY_NEAR(radius_95(covariance.bottomRightCorner<3, 3>()), 2.796e-3, 1e-6);
    VERIFY_NEAR(ellipse_95(covariance.block<2, 2>(3, 3)).major, 2.448e-3, 1e-6);
    VERIFY_NEAR(radius_95(Eigen::Vector3d(0, 0, 1).asDiagonal()), 1.960, 1e-3);
    VERIFY_NEAR(std::sqrt(covariance(4, 4) + 2500 * covariance(2, 2)), 5.10e-3, 1e-5);
    VERIFY_NEAR(std::sqrt(covariance(5, 5) + 2500 * covariance(1, 1)), 7.14e-3, 1e-5);
    VERIFY_NEAR(chi_square_limit(3, 0.001), 16.27, 0.005);
    VERIFY_NEAR(chi_square_limit(6, 0.001), 22.46, 0.005);
    VERIFY_NEAR(chi_square_limit(20'000, 0.025), 20'393.9, 0.5);
  }

  void a_grid_has_its_scale_and_the_earth_its_curve() {
    const SiteFrame frame({500'000, 5'250'000, 500}, system_named("EPSG:32632"), 1);
    const Eigen::Vector3d far = frame.to_world({0, 1000, 0});
    VERIFY_NEAR(far.y() - 5'250'000, 999.5216, 3e-4);
    VERIFY_NEAR(far.z() - 500, 0.0785, 2e-4);
    VERIFY_NEAR(frame.stretch_at({0, 0, 0})(0, 0), 0.9995216, 3e-7);
    VERIFY_NEAR(3600 * to_degrees(frame.axes_at({0, 1000, 0})(1, 2)), 32.4, 0.2);
    // Off the central meridian, grid north is not true north.
    const SiteFrame east({700'000, 5'250'000, 0}, system_named("32632"), 1);
    const Pose pose = translation_by({700'100, 5'250'200, 3}) * turn_about_z(1);
    VERIFY_BELOW((east.pose_in_world(east.pose_in_site(pose)).matrix() - pose.matrix()).norm(), 1e-6);
    const Pose in_site = east.pose_in_site(pose);
    const Eigen::Vector3d point(30, -20, 2);
    VERIFY_BELOW((stretched(pose, east.stretch_at(in_site.translation()), pose.translation()) * point -
                  east.to_world(in_site * point))
                     .norm(),
                 2e-4);
    VERIFY_CONTAINS(error_from([] { SiteFrame({5'250'000, 500'000, 0}, system_named("25832"), 1); }),
                    "outside the area");
  }

  void a_solve_that_fails_is_an_error() {
    SurveyNet net = height_loop(-2);
    net.nodes[0].is_free = 0b101000;
    VERIFY_CONTAINS(error_from([&] { adjust_and_test(net); }), "the adjustment failed");
    net = height_loop(NAN);
    VERIFY_CONTAINS(error_from([&] { solve_survey(net); }), "the adjustment failed");
  }

  void all_equals_an_independent_adjustment_in_scipy() {
    Random random(3);
    SurveyNet net = ring(random, 12);
    for (size_t i = 0; i < 12; ++i) net.nodes[i].pose = net.nodes[i].pose * random_pose(random, 1, 0.1);
    Json json;
    for (const SurveyNode& node : net.nodes)
      json["nodes"].push_back(
          {{"pose", to_json(node.pose)}, {"free", node.is_free.to_ulong()}, {"station", node.is_station}});
    for (const Observation& each : net.observations) {
      std::vector<size_t> nodes;
      std::ranges::remove_copy(each.nodes, std::back_inserter(nodes), kNone);
      json["observations"].push_back({{"model", each.model},
                                      {"nodes", nodes},
                                      {"value", to_json(each.value)},
                                      {"rows", rows_of(each.rows)},
                                      {"covariance", rows_of(each.covariance)},
                                      {"measured", to_json(each.measured)},
                                      {"centre", to_json(each.centre)},
                                      {"sensitivity", rows_of(each.sensitivity)}});
    }
    const Scratch scratch;
    const Finished run = run_program("/usr/bin/python3",
                                     {"-B", BACKSIGHT_SOURCE_DIR "/tests/interop/independent_adjustment.py",
                                      scratch.write("net.json", json.dump())});
    QVERIFY2(run.status == 0, run.errors.c_str());
    const Json other = run.json();
    solve_survey(net);
    const NetAnalysis analysis(net);
    VERIFY_NEAR(*analysis.global_test().variance_factor / other["variance_factor"].get<double>(), 1, 1e-6);
    const std::vector<Matrix6d> covariances = analysis.covariances();
    const std::vector<Matrix6d> inner = analysis.inner_covariances(10);
    for (size_t i = 0; i < 12; ++i) {
      VERIFY_BELOW((pose_from_json(other["poses"][i]).matrix() - net.nodes[i].pose.matrix()).norm(), 1e-7);
      for (int entry = 0; entry < 36; ++entry) {
        for (const auto& [key, ours] : {std::pair("covariances", covariances[i]), {"inner", inner[i]}}) {
          const double scale = std::sqrt(ours(entry / 6, entry / 6) * ours(entry % 6, entry % 6));
          VERIFY_NEAR(other[key][i][entry / 6][entry % 6].get<double>() / scale,
                      ours(entry / 6, entry % 6) / scale, 1e-5);
        }
      }
    }
    for (size_t i = 0; i < net.observations.size(); ++i)
      VERIFY_NEAR(other["redundancies"][i].get<double>(), analysis.test_of(i).redundancy, 1e-5);
  }

  void a_variance_component_finds_the_true_scatter() {
    Random random(4);
    SurveyNet net = ring(random, 80, 0.003);
    for (Observation& each : net.observations) each.covariance /= each.kind == Observed::kLink ? 9 : 1;
    VERIFY_NEAR(*adjust_and_test(net, {0.02}).global_test().variance_factor, 1, 0.1);
    VERIFY_NEAR(net.factors[static_cast<size_t>(Observed::kLink)], 9, 1.3);
    QCOMPARE(count_in(net, Treatment::kSetAside), 0);
  }

  void blunders_are_named_and_clean_nets_raise_no_alarm() {
    int alarms = 0;
    int named = 0;
    for (uint64_t seed = 0; seed < 100; ++seed) {
      Random random(seed);
      const SurveyNet clean = ring(random, 20);
      SurveyNet net = clean;
      const NetAnalysis analysis = adjust_and_test(net, {0.005});
      alarms += count_in(net, Treatment::kSetAside) + count_in(net, Treatment::kSuspect) > 0 ? 1 : 0;
      const size_t spoiled = seed % 3 == 0 ? 2 + seed % 40 : net.observations.size() - 3 - seed % 3;
      const Eigen::Vector3d error = 2 * analysis.test_of(spoiled).detectable.value() *
                                    (seed % 3 == 2 ? Eigen::Vector3d::UnitX() : Eigen::Vector3d::UnitZ());
      net = clean;
      net.observations[spoiled].value += error;
      net.observations[spoiled].measured.pretranslate(error);
      adjust_and_test(net, {0.005});
      named += net.observations[spoiled].standing >= Treatment::kSuspect ? 1 : 0;
    }
    VERIFY_BELOW(alarms, 5);
    QCOMPARE_GE(named, 95);
  }
};

BACKSIGHT_TEST(SurveyTest);

}  // namespace backsight::testing

#include "survey_test.moc"
