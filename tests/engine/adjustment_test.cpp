#include "engine/simulate/scanner.hpp"
#include "engine/simulate/sites.hpp"
#include "tests/support/survey.hpp"

namespace backsight::testing {

/// Scans on control, through the whole run.
class AdjustmentTest : public QObject {
  Q_OBJECT

  Survey room_;
  const Pose world_ = translation_by({465'000, 5'250'000, 520}) * turn_about_z(0.6);

  Survey on_five_points() const {
    Survey survey = room_;
    survey.add_control({{-8, -3, 0}, {16, 9, 0}, {15, -4, 0.2}, {-6, 10, 0}, {4, 8, 2.5}}, world_);
    return survey;
  }

  /// 5 m from the scanners, in the world.
  double worst_miss(const Survey& survey, const NetworkOutcome& outcome) const {
    double worst = 0;
    for (size_t i = 0; i < survey.truths.size(); ++i) {
      for (const Eigen::Vector3d& point : {Eigen::Vector3d(5, 0, 0), {0, 5, 0}})
        worst = std::max(worst,
                         (outcome.stations[i].placing() * point - world_ * survey.truths[i] * point).norm());
    }
    return worst;
  }

  static std::string objections_in(const NetworkOutcome& outcome) {
    std::string text;
    for (const Reason& each : outcome.objections) text += each.code + ": " + each.text + "\n";
    return text;
  }

  static std::string all_notes(const NetworkOutcome& outcome) {
    return fmt::format("{}", fmt::join(outcome.notes, "\n"));
  }

  static size_t stations_with(const NetworkOutcome& outcome, const std::string& code) {
    return std::ranges::count_if(outcome.stations, [&](const StationOutcome& each) {
      return std::ranges::count(each.reasons, code, &Reason::code) > 0;
    });
  }

  /// Its scanners stand as they happen to.
  static Survey unlevelled_room() {
    Survey survey;
    const Site site = make_site("room", 11, 3);
    Random random(2);
    for (const Pose& level : site.stations) {
      const Pose& pose = survey.truths.emplace_back(level * random_pose(random, 2, 0));
      const auto scan = std::make_shared<Scan>(simulate_scan(Scene(site.solids), pose, {.rays = 80'000}));
      survey.request.stations.push_back(
          {std::to_string(survey.truths.size()), std::make_shared<PreparedScan>(scan)});
    }
    survey.run();
    return survey;
  }

 private Q_SLOTS:
  void initTestCase() {
    room_.add("room", 11, 4);
    room_.run();
  }

  void clean_control_gives_each_station_an_accuracy_that_holds() {
    Survey survey = on_five_points();
    const NetworkOutcome outcome = survey.run(false);
    QCOMPARE(objections_in(outcome), "");
    QVERIFY(outcome.groups[0].level_deviation &&
            outcome.groups[0].on_control->redundancy > outcome.groups[0].free_network->redundancy + 8);
    for (size_t i = 0; i < 4; ++i) {
      const StationOutcome& station = outcome.stations[i];
      VERIFY_BELOW((station.position - world_ * survey.truths[i].translation()).norm(),
                   station.accuracy->distance);
      QVERIFY(station.accuracy->distance < 0.004 &&
              station.accuracy->distance_at_range > station.accuracy->distance);
    }
    survey.request.options.tolerance = 0.002;
    VERIFY_CONTAINS(all_notes(survey.run(false)),
                    "Not shown to meet the tolerance of 2.0 mm at 95%: room0, room1");
    QCOMPARE(count_of(survey.run(false), Verdict::kAligned), 4);
    survey.request.options.is_tolerance_given = true;
    QCOMPARE(stations_with(survey.run(false), "tolerance"), 4);
  }

  void a_blunder_of_any_size_is_named_and_moves_nothing() {
    for (const Eigen::Vector3d& blunder :
         {Eigen::Vector3d(0, 0, 0.08), {0, 0, 1.5}, {0.05, -0.03, 0}, {1000, 0, 0}}) {
      Survey survey = on_five_points();
      survey.request.control[1].world += blunder;
      const NetworkOutcome outcome = survey.run(false);
      VERIFY_CONTAINS(objections_in(outcome), blunder.z() > 0 ? "set aside: the height of 1 is off"
                                                              : "set aside: the position of 1 is off");
      QVERIFY2(outcome.objections.size() == 1 && outcome.residuals.at(1).is_set_aside,
               objections_in(outcome).c_str());
      VERIFY_BELOW(worst_miss(survey, outcome), 0.002);
    }
  }

  void among_too_few_points_the_suspects_are_named() {
    Survey survey = on_five_points();
    survey.request.control.resize(2);
    survey.request.control[1].world +=
        0.05 * (survey.request.control[1].world - survey.request.control[0].world).normalized();
    const NetworkOutcome outcome = survey.run(false);
    VERIFY_CONTAINS(objections_in(outcome), "cannot be singled out");
    VERIFY_CONTAINS(objections_in(outcome), "the position of 0");
    VERIFY_CONTAINS(objections_in(outcome), "the position of 1");
    QCOMPARE(stations_with(outcome, "blunder"), 4);
  }

  void points_along_a_line_are_held_by_the_level_or_are_doubted() {
    const std::vector<Eigen::Vector3d> line = {{-6, 3, 0}, {4, 3.25, 0}, {14, 3, 0}};
    Survey levelled = room_;
    levelled.add_control(line, world_);
    levelled.request.control[1].world.z() += 0.005;
    const NetworkOutcome outcome = levelled.run(false);
    QCOMPARE(count_of(outcome, Verdict::kAligned), 4);
    VERIFY_BELOW(worst_miss(levelled, outcome), 0.008);
    Survey tilted = unlevelled_room();
    tilted.add_control(line, world_);
    QCOMPARE(stations_with(tilted.run(false), "weak_control"), 3);
    tilted.add_control({{3, 12, 0}}, world_);
    QCOMPARE(count_of(tilted.run(false), Verdict::kAligned), 3);
    VERIFY_BELOW(worst_miss(tilted, tilted.run(false)), 0.002);
  }

  void control_that_cannot_be_used_is_an_objection() {
    const auto objection_after = [&](const std::function<void(ControlPoint&)>& change) {
      Survey survey = on_five_points();
      std::ranges::for_each(survey.request.control, change);
      return objections_in(survey.run(false));
    };
    VERIFY_CONTAINS(objection_after([](ControlPoint& point) { point.picks.clear(); }),
                    "control_unused: The control could not be used: none");
    VERIFY_CONTAINS(
        objection_after([](ControlPoint& point) { point.picks.resize(point.name == "0" ? 1 : 0); }),
        "takes two picked points");
    VERIFY_CONTAINS(objection_after([](ControlPoint& point) { point.world /= 0.3048; }),
                    "the unit of the control were the foot");
    VERIFY_CONTAINS(objection_after([](ControlPoint& point) { point.world.head<2>() /= 1e5; }),
                    "degrees of longitude");
  }

  void a_check_point_over_the_tolerance_is_a_doubt() {
    Survey survey = on_five_points();
    survey.request.control[4].is_check = true;
    survey.request.control[4].world.x() += 0.03;
    const NetworkOutcome outcome = survey.run(false);
    QCOMPARE(stations_with(outcome, "off_control"), 1);
    VERIFY_BELOW(worst_miss(survey, outcome), 0.002);
  }

  void control_that_is_worse_than_assumed_widens_the_accuracy() {
    Survey survey = on_five_points();
    survey.add_control({{0, 0, 0}, {9, -2, 1}, {2, 9, 0}}, world_);
    Random random(5);
    for (ControlPoint& point : survey.request.control) {
      for (double& part : point.world) part += random.normal(0.015);
    }
    survey.request.options.tolerance = 0.1;
    const NetworkOutcome outcome = survey.run(false);
    QCOMPARE(objections_in(outcome), "");
    VERIFY_CONTAINS(all_notes(outcome), "times worse than assumed");
    VERIFY_BELOW((outcome.stations[0].position - world_ * survey.truths[0].translation()).norm(),
                 outcome.stations[0].accuracy->distance);
    QVERIFY(outcome.stations[0].accuracy->distance > 0.008);
  }

  void plan_points_set_ups_levelling_ties_and_priors_all_count() {
    Survey survey = on_five_points();
    std::vector<ControlPoint>& control = survey.request.control;
    const double height = control[2].world.z();
    for (ControlPoint& point : control) {
      point.has_height = false;
      point.world.z() = 0;
    }
    control[2].has_plan = false;
    control[2].picks.push_back(
        {0, survey.truths[0].inverse() * survey.truths[2] * control[2].picks[0].place});
    control[3].picks = {{3, Eigen::Vector3d::Zero(), 1.4}};
    control[3].world = world_ * survey.truths[3].translation();
    control.push_back({"bench mark", {0, 0, 500}, false, {}, false, true});
    survey.request.levelling = {{"bench mark", "turning point", 12}, {"turning point", "2", height - 512}};
    NetworkOutcome outcome = survey.run(false);
    QCOMPARE(objections_in(outcome), "");
    VERIFY_BELOW(worst_miss(survey, outcome), 0.006);
    control[2].picks[1].place.x() += 0.1;
    VERIFY_CONTAINS(objections_in(survey.run(false)), "the pick of 2 in room0");

    survey = room_;
    for (size_t i = 0; i < 4; ++i)
      survey.request.stations[i].prior = {world_ * survey.truths[i].translation(), {}, {}, {0.01, 0.02}};
    outcome = survey.run(false);
    QVERIFY(outcome.groups[0].is_on_control && outcome.stations[0].accuracy->distance > 0.015);
    VERIFY_BELOW(worst_miss(survey, outcome), 0.006);
  }

  void in_a_grid_the_scale_is_applied_and_without_one_it_is_pointed_out() {
    constexpr double kScale = 0.9996 * 6'381'000 / 6'381'520 * (1 + 35e3 * 35e3 / (2 * 6.381e6 * 6.381e6));
    Survey survey = room_;
    survey.add_control({{-40, -30, 0}, {50, 40, 0}, {45, -35, 1}, {-35, 45, 0}, {4, 60, 2}}, world_);
    for (ControlPoint& point : survey.request.control) {
      const Eigen::Vector3d way = point.world - world_.translation();
      point.world = world_.translation() + way.cwiseProduct(Eigen::Vector3d(kScale, kScale, 1));
      point.world.z() += way.head<2>().squaredNorm() / (2 * 6.381e6);
    }
    survey.request.control[4].is_check = true;
    VERIFY_CONTAINS(all_notes(survey.run(false)), "ppm. If it is in a grid");
    survey.request.system = system_named("EPSG:25832");
    const NetworkOutcome outcome = survey.run(false);
    QCOMPARE(all_notes(outcome), "");
    VERIFY_NEAR(*outcome.groups[0].grid_scale, kScale, 1e-6);
    for (const ControlResidual& each : outcome.residuals) VERIFY_BELOW(each.residual.norm(), 0.003);
    survey.request.system = system_named("EPSG:2263");
    VERIFY_CONTAINS(objections_in(survey.run(false)), "wrong_system");
  }

  void a_scanners_calibration_is_found_and_does_not_bend_the_traverse() {
    Survey survey;
    const Site site = make_site("floor", 5, 14);
    const Scene scene(site.solids);
    for (const Pose& pose : site.stations) {
      const Scanner scanner{
          .rays = 100'000, .seed = survey.truths.size(), .calibration = {0.002, 0, to_radians(30.0 / 3600)}};
      survey.request.stations.push_back(
          {std::to_string(survey.truths.size()),
           std::make_shared<PreparedScan>(std::make_shared<Scan>(simulate_scan(scene, pose, scanner)))});
      survey.truths.push_back(pose);
    }
    const NetworkOutcome outcome = survey.run();
    QCOMPARE(count_of(outcome, Verdict::kAligned), 14);
    VERIFY_NEAR(outcome.groups[0].calibration->x(), 0.002, 0.0003);
    VERIFY_NEAR(3600 * outcome.groups[0].calibration->z(), 30, 8);
    // A range offset that was left in would change the traverse's length by a millimetre a station.
    const double length = (outcome.stations[13].position - outcome.stations[7].position).norm();
    VERIFY_NEAR(length, (survey.truths[13].translation() - survey.truths[7].translation()).norm(), 0.001);
  }
};

BACKSIGHT_TEST(AdjustmentTest);

}  // namespace backsight::testing

#include "adjustment_test.moc"
