#include "engine/planar/turn_search.hpp"
#include "plugins/lines/cylinder.hpp"
#include "plugins/lines/hough.hpp"
#include "plugins/lines/joint_search.hpp"
#include "plugins/lines/turn_fitness.hpp"
#include "tests/support/hard_pairs.hpp"

namespace backsight::testing {

class LinesTest : public QObject {
  Q_OBJECT

  /// Along the three axes, in a room of 12 by 8 by 3 m, with some on its floor and ceiling.
  static lines::Lines room_lines(Random& random, size_t count) {
    lines::Lines all = {{{6, 0, 0}, {1, 0, 0}, 6}};
    while (all.size() < count) {
      const Eigen::Vector3d place =
          random_points(random, 1, 1)[0].cast<double>().cwiseProduct(Eigen::Vector3d(6, 4, 1));
      all.push_back({place + Eigen::Vector3d(6, 4, 1.8),
                     Eigen::Vector3d::Unit(static_cast<int>(all.size() % 3)), random.uniform(0.3, 0.7)});
      if (all.size() < 30 && !all.back().is_steep()) all.back().middle.z() = all.size() % 2 == 0 ? 0 : 3;
    }
    return all;
  }

 private Q_SLOTS:
  void the_formulas_give_their_known_values() {
    for (const auto& [levels, count] : {std::pair(1, 21), std::pair(2, 81), std::pair(4, 1281)})
      QCOMPARE(lines::hough_directions(levels).size(), count);
    VERIFY_BELOW((lines::plane_across(Point(1, 2, 2) / 3) * Point(1, 2, -1) - Eigen::Vector2f(1, 2)).norm(),
                 1e-6);
    const lines::ParabolicCylinder cylinder{0.5, 4};
    const lines::Line line{{1, 0.5, 1}, {0, 0.6, 0.8}};
    VERIFY_NEAR(cylinder.meeting(line, 0).value(), 2.5, 1e-12);
    VERIFY_NEAR(cylinder.meeting(line, 0.25).value(), 2.317891723, 1e-9);
    VERIFY_NEAR(cylinder.meeting({{0, 2, 1}, {0, 0, 1}}, 0).value(), 2, 1e-12);
    QVERIFY(!cylinder.meeting({{0, 2, 1}, {1, 0, 0}}, 0));
    VERIFY_NEAR(cylinder.arc_length(2), 2.295587149, 1e-9);
  }

  void the_hough_transform_finds_lines_in_clutter() {
    for (uint64_t seed = 0; seed < 3; ++seed) {
      Random random(seed);
      Points points = random_points(random, 500, 4);
      lines::Lines truth;
      while (truth.size() < 12) {
        const Pose pose = random_pose(random, 180, 3);
        truth.push_back({pose.translation(), pose.linear().col(0), 1.5});
        for (int step = -50; step <= 50; ++step)
          points.emplace_back(truth.back().end(step / 50.0).cast<float>() +
                              random_points(random, 1, 0.015F)[0]);
      }
      const lines::Lines found = lines::hough_lines(points, {0.05F, 20, 80});
      VERIFY_BELOW(found.size(), truth.size() + 3);
      QCOMPARE(lines::matched_lines(truth, found, Pose::Identity(), 0.02).size(), truth.size());
    }
  }

  void both_searches_find_the_pose_and_the_joint_one_from_few_shared_lines() {
    for (uint64_t seed = 0; seed < 4; ++seed) {
      Random random(seed);
      const Pose truth = translation_by({2, -3, 0.4}) * turn_about_z(random.uniform(0, 6));
      const lines::Lines target = room_lines(random, 80);
      lines::Lines source = lines::moved(truth.inverse(), target);
      std::vector<double> turns;
      for (const TurnPeak& peak : peaks_among(lines::turn_fitness(source, target), 2))
        turns.insert(turns.end(), {peak.radians, peak.radians + std::numbers::pi});
      VERIFY_BELOW(
          pose_error(lines::search_on_cylinder(source, target, turns, 0.02).target_from_source.value(), truth)
              .distance,
          0.05);
      std::ranges::copy(lines::moved(truth.inverse(), room_lines(random, 70)), source.begin());
      VERIFY_BELOW(
          pose_error(lines::search_jointly(source, target, turns, 0.03).at(0).target_from_source, truth)
              .distance,
          0.03);
    }
  }

  void floors_that_share_a_fifth_are_registered_and_explained() {
    for (uint64_t seed = 1; seed <= 3; ++seed) {
      const PairResult result = run_method("lines", strip_pair(walked_pair(seed, 400'000), 0.2).value());
      VERIFY_BELOW(error_of(result).distance, 0.05);
      QCOMPARE(result.explanation.layers.size(), 3);
      for (const Layer& layer : result.explanation.layers)
        QVERIFY(layer.source.size() > 8 && layer.target.size() > 8);
    }
    const PairResult published =
        run_method("lines", simulated_pair("room", 1, 400'000), {{"search", "published"}});
    QCOMPARE(published.explanation.plots.size(), 3);
    QVERIFY(published.judgement.verdict != Verdict::kAligned || error_of(published).distance < 0.02);
  }

  void scans_without_edges_give_a_note() {
    Random random(1);
    Points ball = random_points(random, 20'000, 1);
    for (Point& point : ball) point.normalize();
    const PairResult result = run_method("lines", {scan_of(ball), scan_of(ball)});
    VERIFY_VERDICT(result, Verdict::kFailed);
    VERIFY_CONTAINS(result.explanation.notes.at(0), "straight edges");
  }
};

BACKSIGHT_TEST(LinesTest);

}  // namespace backsight::testing

#include "lines_test.moc"
