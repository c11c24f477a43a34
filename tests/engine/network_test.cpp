#include "engine/network/pairing/signature.hpp"
#include "engine/network/survey_tables.hpp"
#include "engine/solvers/point_fit.hpp"
#include "tests/support/survey.hpp"

namespace backsight::testing {

class NetworkTest : public QObject {
  Q_OBJECT

  Survey room_;

 private Q_SLOTS:
  void initTestCase() {
    room_.add("room", 11, 4);
    room_.run();
  }

  void among_shuffled_stations_a_stranger_stands_apart_and_a_false_link_is_rejected() {
    Survey survey;
    survey.add("garage", 21, 8, 5);
    survey.add("yard", 22, 1);
    survey.run();
    const size_t spoiled =
        std::find_if(survey.links.begin(), survey.links.end(),
                     [](const Link& link) { return link.result->judgement.verdict == Verdict::kAligned; }) -
        survey.links.begin();
    survey.falsify(spoiled, turn_about_z(std::numbers::pi));
    const NetworkOutcome outcome = survey.run();
    QCOMPARE(outcome.groups.size(), 2);
    QCOMPARE(count_of(outcome, Verdict::kAligned), 8);
    QCOMPARE(outcome.stations[8].verdict, Verdict::kFailed);
    VERIFY_CONTAINS(outcome.groups[1].name, "yard8");
    QCOMPARE(outcome.links[spoiled].state, LinkState::kRejected);
    VERIFY_BELOW(survey.worst_error(outcome), 0.01);
  }

  void signatures_find_the_neighbours_among_many_like_corridors() {
    Survey survey;
    survey.add("floor", 31, 60);
    const Likeness likeness = compare_signatures({survey.request.stations, {}, {}, {}}, {});
    const auto likelier = [&](int station, int neighbour) {
      return (likeness.by_gaps.col(station).array() > likeness.by_gaps(neighbour, station)).count() - 1;
    };
    int found = 0;
    for (int i = 1; i < 60; ++i) found += std::min(likelier(i, i - 1), likelier(i - 1, i)) < 2 ? 1 : 0;
    // Four in five of the 59 successive pairs.
    QCOMPARE_GE(found, 48);
  }

  // But for its cars a garage is symmetric, and its far ends fit each other better than neighbours do.
  void a_garage_is_not_folded_onto_itself() {
    for (const uint64_t seed : {44, 46}) {
      Survey survey;
      survey.add("garage", seed, 8, 1);
      const NetworkOutcome outcome = survey.run();
      QCOMPARE(count_of(outcome, Verdict::kAligned), 8);
      VERIFY_BELOW(survey.worst_error(outcome), 0.01);
    }
  }

  void a_fifth_of_the_links_are_false_and_all_are_rejected() {
    Survey clean;
    clean.add("garage", 31, 8);
    const NetworkOutcome first = clean.run();
    std::vector<Link> used;
    for (size_t i = 0; i < clean.links.size(); ++i) {
      if (first.links[i].is_used())
        used.push_back({clean.links[i].source, clean.links[i].target, clean.links[i].result});
    }
    QVERIFY(used.size() >= 15);
    for (uint64_t seed = 0; seed < 4; ++seed) {
      Survey survey = clean;
      Random random(seed);
      random.shuffle(survey.links = used);
      const size_t fifth = (used.size() + 4) / 5;
      for (size_t i = 0; i < fifth; ++i) {
        // One bay along is the error that a garage invites.
        const Pose& truth = survey.truths[survey.links[i].source];
        const std::array errors = {truth.inverse() * translation_by({7.5, 0, 0}) * truth,
                                   turn_about_z(std::numbers::pi), translation_by({0.5, 0.4, 0}),
                                   random_pose(random, 180, 5)};
        survey.falsify(i, errors[(seed + i) % 4]);
      }
      const NetworkOutcome outcome = survey.run(false);
      for (size_t i = 0; i < used.size(); ++i)
        QCOMPARE(outcome.links[i].state == LinkState::kRejected, i < fifth);
      // A station at either end can lose all its green links, and then has to stand apart.
      QVERIFY(count_of(outcome, Verdict::kAligned) >= 6);
      VERIFY_BELOW(survey.worst_error(outcome), 0.005);
    }
  }

  void locked_stations_stay_bit_for_bit_when_one_is_added() {
    Survey survey = room_;
    survey.links.clear();
    survey.request.stations.pop_back();
    survey.add_control({{1, 1, 0}, {7, 1, 1}, {4, 5, 2}}, translation_by({3e5, 5e6, 40}) * turn_about_z(0.3));
    const NetworkOutcome before = survey.run();
    for (const size_t i : {0, 2}) survey.request.stations[i].locked = before.stations[i].world_from_scan;
    survey.request.stations.push_back(room_.request.stations.back());
    const size_t known = survey.links.size();
    const NetworkOutcome after = survey.run();
    for (const size_t i : {0, 2})
      QVERIFY(after.stations[i].world_from_scan.matrix() == before.stations[i].world_from_scan.matrix());
    for (size_t i = known; i < survey.links.size(); ++i) QCOMPARE(survey.links[i].source, 3);
    QCOMPARE(count_of(after, Verdict::kAligned), 4);
    VERIFY_BELOW(survey.worst_error(after), 0.002);
    VERIFY_CONTAINS(after.groups[0].held, "locked stations room0, room2");
    const int searches = *survey.searches;
    survey.run();
    QCOMPARE(*survey.searches, searches);
  }

  void coplanar_control_never_mirrors_and_a_swap_is_pointed_out() {
    Survey survey = room_;
    const Pose world = translation_by({277000, 4414000, 90}) * turn_about_z(2);
    survey.add_control({{1, 1, 0}, {7, 1, 0.004}, {7, 5, 0}, {1, 4, 0.003}}, world);
    NetworkOutcome outcome = survey.run(false);
    VERIFY_BELOW(pose_error(outcome.stations[1].world_from_scan, world * survey.truths[1]).distance, 0.002);
    QVERIFY(!outcome.groups[0].seems_swapped && count_of(outcome, Verdict::kAligned) == 4);
    for (ControlPoint& point : survey.request.control) std::swap(point.world.x(), point.world.y());
    outcome = survey.run(false);
    QVERIFY(outcome.stations[1].world_from_scan(2, 2) > 0.999 &&
            outcome.stations[1].world_from_scan.linear().determinant() > 0);
    VERIFY_CONTAINS(outcome.notes.at(0), "easting and northing seem to be swapped");
    QCOMPARE(count_of(outcome, Verdict::kAligned), 0);
  }

  void keeping_level_leaves_the_tilt_in_signed_residuals() {
    Survey survey = room_;
    survey.links.clear();
    survey.request.options.keep_level = true;
    survey.add_control({{1, 1, 0}, {7, 1, 1}, {7, 5, 0}, {1, 4, 2}},
                       translation_by({0, 0, 12}) * Pose(Eigen::AngleAxisd(0.004, Eigen::Vector3d::UnitY())));
    const NetworkOutcome outcome = survey.run();
    double mean = 0;
    for (const ControlResidual& each : outcome.residuals) mean += each.residual.z() / 4;
    // The picks are weighted by their ranges, and so not quite alike.
    VERIFY_NEAR(mean, 0, 1e-4);
    QVERIFY(outcome.residuals.at(0).residual.z() < -0.005 && outcome.residuals.at(1).residual.z() > 0.005);
    for (const StationOutcome& station : outcome.stations)
      VERIFY_NEAR(station.world_from_scan(2, 2), 1, 1e-12);
    VERIFY_CONTAINS(outcome.groups[0].held, "level, so only the heading and the position");
    const std::vector<Eigen::Vector3d> plumb = {{1, 1, 0}, {1, 1, 3}};
    QVERIFY(!fit_points(plumb, plumb, true));
  }

  void loops_check_links_and_the_users_word_counts() {
    Survey survey = room_;
    NetworkOutcome outcome = survey.run(false);
    QVERIFY(outcome.loops.size() >= 3);
    VERIFY_BELOW(outcome.loops.front().misclosure.distance, 0.003);
    const auto touches_last = [](const Link& link) { return link.source == 3; };
    for (Link& link : survey.links) link.trust = touches_last(link) ? Trust::kDisabled : link.trust;
    QCOMPARE(survey.run().stations[3].verdict, Verdict::kFailed);
    const size_t only =
        std::find_if(survey.links.begin(), survey.links.end(), touches_last) - survey.links.begin();
    survey.links[only].trust = Trust::kRight;
    outcome = survey.run();
    QCOMPARE(outcome.links[only].state, LinkState::kUnchecked);
    QCOMPARE(outcome.stations[3].reasons.back().code, "unchecked");
    // A mark ties, but cannot turn a contradicted station green.
    survey.falsify(only, turn_about_z(1));
    survey.links[only].trust = Trust::kRight;
    outcome = survey.run();
    QVERIFY(outcome.stations[3].group == 0 && outcome.stations[3].verdict == Verdict::kDoubtful);
  }

  void twins_are_not_forced_and_priors_tell_them_apart() {
    for (const char* kind : {"bare-corridor", "symmetric-room"}) {
      Survey survey;
      survey.add(kind, 3, 3);
      QCOMPARE(count_of(survey.run(), Verdict::kAligned), 0);
      if (kind[0] == 'b') continue;
      survey.links.clear();
      for (size_t i = 0; i < 3; ++i) {
        const Pose& truth = survey.truths[i];
        survey.request.stations[i].prior = {truth.translation() + Eigen::Vector3d(0.3, 0, 0),
                                            to_degrees(std::atan2(truth(1, 0), truth(0, 0))) + 10};
      }
      const NetworkOutcome outcome = survey.run();
      QCOMPARE(count_of(outcome, Verdict::kAligned), 3);
      VERIFY_BELOW(survey.worst_error(outcome), 0.003);
    }
  }

  void the_chain_links_each_station_to_the_last_alone() {
    Survey survey = room_;
    survey.links.clear();
    survey.request.options.is_chain = true;
    const NetworkOutcome outcome = survey.run();
    QCOMPARE(survey.links.size(), 3);
    for (size_t i = 0; i < 3; ++i)
      QVERIFY(survey.links[i].target == i && outcome.links[i].state == LinkState::kUnchecked);
    QCOMPARE(count_of(outcome, Verdict::kAligned), 4);
    VERIFY_BELOW(survey.worst_error(outcome), 0.003);
  }

  void tables_are_read_as_people_save_them() {
    const Scratch scratch;
    const std::vector<StationNames> stations = {{"Hall", "/site/s1.e57"}, {"s2", "/site/s2.ply"}};
    for (const char* form :
         {"name,x,y,z,heading\nHall,1.5,2,3,30\n",
          "Site 4\n# rough\nHeight (m);Northing (m);Easting (m);Station;Azimuth\n3;2;1,5;S1.E57;60\n",
          "hall 1,5 2 3 30\n", "\xEF\xBB\xBFHall, 1.5, 2, 3, 30\r\n,,,,\r\n", "s1\t1.5\t2\t3\t30"}) {
      const PriorTable table = read_priors(scratch.write("p.csv", form), stations);
      QVERIFY2(table.priors[0] && table.priors[0]->position == Eigen::Vector3d(1.5, 2, 3) &&
                   table.priors[0]->heading == 30,
               form);
      VERIFY_CONTAINS(table.warnings.at(0), "no prior for s2");
    }
    const auto refusal = [&](const char* text) {
      return error_from([&] { read_priors(scratch.write("p.csv", text), stations); });
    };
    VERIFY_CONTAINS(refusal("name,x,y,z\ns2,1,two,3\n"), "line 2: 'two' is not a number (y)");
    VERIFY_CONTAINS(refusal("name,x,y,z\ns2,1,2,3\ns2,1,2,3\n"), "listed twice");
    VERIFY_CONTAINS(refusal("name,x,y,z\nother,1,2,3\n"), "names none of the stations");
    const ControlTable control =
        read_control(scratch.write("c.csv",
                                   "Point,E,N,H,Role,Station,Scan X,Scan Y,Scan "
                                   "Z\nA,1,2,3,check,s2,4,5,6\nA,,,,,Hall,7,8,9\nB,4,5,6,,,,,\n"),
                     stations);
    QVERIFY(control.points.size() == 2 && control.points[0].is_check &&
            control.points[0].picks.at(1).place.z() == 9 && control.points[1].picks.empty());
  }
};

BACKSIGHT_TEST(NetworkTest);

}  // namespace backsight::testing

#include "network_test.moc"
