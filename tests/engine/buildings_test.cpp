#include "engine/network/station_pool.hpp"
#include "engine/report/storeys.hpp"
#include "tests/support/survey.hpp"

namespace backsight::testing {

class BuildingsTest : public QObject {
  Q_OBJECT

  /// Two storeys of two rooms each.
  Survey hotel_;

  static bool has_code(const StationOutcome& station, const std::string& code) {
    return std::ranges::count(station.reasons, code, &Reason::code) > 0;
  }

  /// As a registered job would come.
  Survey placed_hotel(Placed placed) const {
    Survey survey = hotel_;
    survey.request.options.placed = placed;
    for (size_t i = 0; i < survey.truths.size(); ++i)
      survey.request.stations[i].prior = {survey.truths[i].translation(), {}, survey.truths[i]};
    return survey;
  }

  static void misplace(Survey& survey, size_t station, const Eigen::Vector3d& shift) {
    StationPrior& prior = *survey.request.stations[station].prior;
    prior.position += shift;
    if (prior.world_from_scan) prior.world_from_scan = translation_by(shift) * *prior.world_from_scan;
  }

 private Q_SLOTS:
  void initTestCase() { hotel_.add("hotel", 41, 11); }

  void with_priors_every_station_is_right_and_green_data() {
    QTest::addColumn<QString>("kind");
    QTest::addColumn<double>("drift");
    QTest::newRow("hotel") << "hotel" << 0.0;
    QTest::newRow("bare shell, drifting") << "bare-shell" << 2.0;
    QTest::newRow("stair tower") << "stair-tower" << 0.0;
    QTest::newRow("car park, drifting") << "car-park" << 2.0;
  }

  void with_priors_every_station_is_right_and_green() {
    QFETCH(const QString, kind);
    QFETCH(const double, drift);
    Survey survey;
    survey.add(kind.toStdString(), 42, 10, drift == 0 ? std::optional<uint64_t>(1) : std::nullopt);
    survey.add_priors(0.17, drift);
    const NetworkOutcome outcome = survey.run();
    QCOMPARE(count_of(outcome, Verdict::kAligned), 10);
    VERIFY_BELOW(survey.worst_error(outcome), 0.02);
    QVERIFY(outcome.joins.empty());
  }

  void without_priors_or_order_twins_are_asked_about_and_never_green() {
    for (const char* kind : {"bare-shell", "stair-tower"}) {
      Survey survey;
      survey.add(kind, 43, 8, 2);
      const NetworkOutcome outcome = survey.run();
      if (count_of(outcome, Verdict::kAligned) > 0) VERIFY_BELOW(survey.worst_error(outcome), 0.02);
      QVERIFY(!outcome.joins.empty());
      for (const OpenJoin& join : outcome.joins)
        QVERIFY(!join.choices.empty() && join.choices.size() <= 4 && !join.reason.text.empty());
    }
  }

  void the_order_and_the_furniture_place_like_rooms() {
    Survey survey = hotel_;
    NetworkOutcome outcome = survey.run();
    QCOMPARE(outcome.groups.size(), 1);
    for (StationOutcome& station : outcome.stations) station.verdict = Verdict::kAligned;
    VERIFY_BELOW(survey.worst_error(outcome), 0.02);
  }

  void times_give_the_order_of_shuffled_files() {
    Survey survey = hotel_;
    for (size_t i = 0; i < survey.truths.size(); ++i)
      survey.request.stations[i].time = 300.0 * static_cast<double>(i);
    Random(3).shuffle(survey.request.stations);
    Random(3).shuffle(survey.truths);
    for (size_t i = 0; i < survey.truths.size(); ++i) survey.request.stations[i].name = std::to_string(i);
    NetworkOutcome outcome = survey.run();
    for (StationOutcome& station : outcome.stations) station.verdict = Verdict::kAligned;
    VERIFY_BELOW(survey.worst_error(outcome), 0.02);
  }

  void a_wrong_prior_is_named_and_wrecks_nothing() {
    Survey garage;
    garage.add("garage", 45, 7);
    for (Survey survey : {garage, hotel_}) {
      survey.add_priors(0.17);
      misplace(survey, 4, {40, -25, 0});
      const NetworkOutcome outcome = survey.run();
      QCOMPARE(count_of(outcome, Verdict::kAligned), survey.truths.size() - 1);
      VERIFY_BELOW(survey.worst_error(outcome), 0.02);
      VERIFY_CONTAINS(outcome.stations[4].reasons.at(0).text, "prior");
      VERIFY_BELOW((outcome.stations[0].position - survey.truths[0].translation()).norm(), 0.5);
    }
  }

  void a_check_moves_nothing_and_names_what_lies_off() {
    Survey survey = placed_hotel(Placed::kCheck);
    const int searches = *survey.searches;
    QCOMPARE(count_of(survey.run(), Verdict::kAligned), 11);
    survey.links.clear();
    misplace(survey, 2, {0.05, 0.03, 0});
    const NetworkOutcome outcome = survey.run();
    for (size_t i = 0; i < 11; ++i) {
      QVERIFY(outcome.stations[i].world_from_scan.matrix() ==
              survey.request.stations[i].prior->world_from_scan->matrix());
      QCOMPARE(has_code(outcome.stations[i], "misplaced"), i == 2);
    }
    QCOMPARE(*survey.searches, searches);
  }

  void a_refinement_mends_centimetres_and_says_so_but_moves_nothing_far() {
    Survey survey = placed_hotel(Placed::kRefine);
    misplace(survey, 2, {0.05, 0.03, 0});
    misplace(survey, 10, {1.3, 0.9, 0});
    const NetworkOutcome outcome = survey.run();
    QCOMPARE(count_of(outcome, Verdict::kAligned), 10);
    VERIFY_BELOW(survey.worst_error(outcome), 0.01);
    VERIFY_BELOW((outcome.stations[10].position - survey.request.stations[10].prior->position).norm(), 0.1);
    VERIFY_CONTAINS(outcome.notes.at(0), "hotel2 the most");
  }

  void a_pair_finds_its_rival_a_storey_away() {
    Survey survey;
    survey.add("stair-tower", 46, 6);
    survey.add("car-park", 46, 9);
    // Landings a storey apart fit best on one floor, and a deck end for end.
    for (const auto& [source, target] : {std::pair(4, 2), std::pair(11, 7)}) {
      const PairResult result =
          register_pair(*survey.request.stations[source].prepared, *survey.request.stations[target].prepared,
                        plugins().pair_method("auto"), {});
      const Pose truth = survey.truths[target].inverse() * survey.truths[source];
      QVERIFY2(result.judgement.verdict != Verdict::kAligned ||
                   pose_error(*result.target_from_source, truth).distance < 0.02,
               verdict_text(result).c_str());
    }
  }

  void a_station_that_comes_back_from_disk_is_the_same() {
    std::vector<Station> stations(StationPool::kMostInMemory + 2, hotel_.request.stations[0]);
    stations[1] = hotel_.request.stations[1];
    const StationPool pool(stations);
    const auto pose = [&] {
      return register_pair(*pool.hold(1), *pool.hold(0), plugins().pair_method("auto"), {})
          .target_from_source.value()
          .matrix()
          .eval();
    };
    const Eigen::Matrix4d first = pose();
    const std::weak_ptr<const PreparedScan> held = pool.hold(0);
    for (size_t i = 2; i < stations.size(); ++i) pool.hold(i);
    QVERIFY(held.expired());
    QVERIFY(pose() == first);
  }

  void storeys_are_found_in_buildings_and_not_on_hills() {
    std::vector<Eigen::Vector3d> scanners;
    for (const Pose& truth : hotel_.truths) scanners.emplace_back(truth.translation());
    const std::vector<double> storeys = find_storeys(scanners, 1);
    QCOMPARE(storeys.size(), 2);
    QVERIFY(storey_at(storeys, scanners[4].z()) == 0 && storey_at(storeys, scanners[10].z()) == 1);
    scanners.clear();
    for (int i = 0; i < 20; ++i) scanners.emplace_back(15 * i, 0, 1.5 * i);
    QVERIFY(find_storeys(scanners, 1).empty());
  }
};

BACKSIGHT_TEST(BuildingsTest);

}  // namespace backsight::testing

#include "buildings_test.moc"
