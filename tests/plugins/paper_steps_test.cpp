#include <numeric>

#include "engine/features/advanced_matching.hpp"
#include "engine/features/whi.hpp"
#include "engine/solvers/consensus.hpp"
#include "engine/solvers/distance_transform.hpp"
#include "engine/solvers/geman_mcclure.hpp"
#include "engine/solvers/maximum_clique.hpp"
#include "engine/solvers/truncated_least_squares.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {
namespace {

/// The first `right` pairs follow `truth` to within `noise` along each axis; the others go anywhere.
PairedPoints pairs_with_outliers(Random& random, const Pose& truth, size_t count, size_t right, float noise) {
  PairedPoints pairs{random_points(random, count, 1), moved(truth, random_points(random, count, 1))};
  const Points errors = random_points(random, right, noise);
  for (size_t i = 0; i < right; ++i) pairs.target[i] = FastPose(truth) * pairs.source[i] + errors[i];
  return pairs;
}

std::vector<Match> matches_in_order(size_t count) {
  std::vector<Match> matches;
  matches.reserve(count);
  for (uint32_t i = 0; i < count; ++i) matches.push_back({i, i});
  return matches;
}

CompatibilityGraph graph_of(const PairedPoints& pairs, float tolerance) {
  return compatibility_of(pairs.source, pairs.target, matches_in_order(pairs.size()), tolerance, 0);
}

/// By trying every clique.
size_t largest_clique_size(const CompatibilityGraph& graph, const std::vector<uint32_t>& open) {
  size_t largest = 0;
  for (size_t i = 0; i < open.size(); ++i) {
    std::vector<uint32_t> rest;
    for (size_t j = 0; j < i; ++j) {
      if (graph.joined(open[i], open[j])) rest.push_back(open[j]);
    }
    largest = std::max(largest, 1 + largest_clique_size(graph, rest));
  }
  return largest;
}

bool is_clique(const CompatibilityGraph& graph, const std::vector<uint32_t>& members) {
  for (size_t i = 0; i < members.size(); ++i) {
    for (size_t j = 0; j < i; ++j) {
      if (!graph.joined(members[i], members[j])) return false;
    }
  }
  return true;
}

Descriptors numbers_as_descriptors(const std::vector<float>& numbers) {
  Descriptors descriptors(numbers.size(), 1);
  for (size_t i = 0; i < numbers.size(); ++i) descriptors.row(i)[0] = numbers[i];
  return descriptors;
}

}  // namespace

class PaperStepsTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void whi_gives_the_worked_example_in_any_frame_and_unit() {
    const Points points{{0, 0, 0},          {0.3F, 0.1F, 0},    {0.3F, -0.1F, 0},    {-0.2F, 0.05F, 0},
                        {-0.2F, -0.05F, 0}, {0.6F, 0.2F, 0.3F}, {-0.1F, -0.7F, 0.2F}};
    const Descriptors plain = compute_whi(points, 1, WhiGrid::kFour);
    VERIFY_NEAR(plain.row(0)[4 * 3 + 2], 0.035086, 1e-6);
    Random random(1);
    Points turned = moved(random_pose(random, 180, 2), points);
    for (Point& point : turned) point *= 1000;
    const Descriptors other = compute_whi(turned, 1000, WhiGrid::kFour);
    for (size_t i = 0; i < 16; ++i) VERIFY_NEAR(other.row(0)[i] / 1000, plain.row(0)[i], 1e-6);
  }

  void whi_is_zero_on_a_plane() {
    Random random(1);
    Points points = random_points(random, 300, 1);
    for (Point& point : points) point.z() = 0;
    const Descriptors descriptors = compute_whi(points, 0.5F, WhiGrid::kSix);
    QCOMPARE(descriptors.length(), size_t{36});
    for (size_t i = 0; i < points.size(); ++i) {
      for (const float value : descriptors.row(i)) VERIFY_NEAR(value, 0, 1e-6);
    }
  }

  void mutual_matches_are_nearest_both_ways() {
    const Descriptors source = numbers_as_descriptors({0, 1, 10});
    const Descriptors target = numbers_as_descriptors({9, 0.8F, 20, 30});
    QVERIFY(mutual_matches(source, target, 100) == (std::vector<Match>{{1, 1}, {2, 0}}));
    QVERIFY(mutual_matches(target, source, 100) == (std::vector<Match>{{1, 1}, {0, 2}}));
    QVERIFY(two_way_matches(source, target, 100) ==
            (std::vector<Match>{{0, 1}, {1, 1}, {2, 0}, {2, 2}, {2, 3}}));
  }

  void the_tuple_test_favours_right_matches() {
    Random random(1);
    const PairedPoints pairs = pairs_with_outliers(random, random_pose(random, 180, 1), 500, 150, 0.002F);
    const std::vector<Match> kept =
        matches_in_like_triangles(pairs.source, pairs.target, matches_in_order(500), 1);
    QCOMPARE(kept.size(), size_t{3000});
    VERIFY_BELOW(
        2400, std::count_if(kept.begin(), kept.end(), [](const Match& each) { return each.source < 150; }));
  }

  void geman_mcclure_ignores_outliers_with_either_step() {
    Random random(2);
    for (const FitStep step : {FitStep::kClosedForm, FitStep::kLinearised}) {
      const Pose truth =
          turn_about_z(step == FitStep::kClosedForm ? std::numbers::pi : 1) * random_pose(random, 5, 3);
      const Pose found = fit_geman_mcclure(pairs_with_outliers(random, truth, 500, 150, 0.005F), 0.02F, step);
      VERIFY_BELOW(pose_error(found, truth).degrees, 0.1);
      VERIFY_BELOW(pose_error(found, truth).distance, 0.002);
    }
  }

  void voting_and_weights_give_the_worked_examples() {
    const Vote vote = vote_scalar(std::vector<Ballot>{{1, 0.2}, {1.1, 0.2}, {0.9, 0.4}, {5, 0.2}});
    VERIFY_NEAR(vote.value, 1.03333, 1e-5);
    VERIFY_NEAR(vote.cost, 1.25, 1e-9);
    VERIFY_NEAR(graduated_weight(1, 1), 0.414214, 1e-6);
    VERIFY_NEAR(chord_of_turn(std::numbers::sqrt3 * std::numbers::pi / 8), 0.667139, 1e-6);
  }

  void the_scale_vote_bears_outliers() {
    Random random(3);
    PairedPoints pairs = pairs_with_outliers(random, random_pose(random, 180, 1), 200, 80, 0.002F);
    for (Point& point : pairs.target) point *= 2.5F;
    VERIFY_NEAR(vote_scale(pairs, 0.01F), 2.5, 0.005);
  }

  void the_truncated_fit_bears_outliers_without_a_clique() {
    Random random(4);
    const Pose truth = random_pose(random, 180, 1);
    const Pose found = fit_truncated(pairs_with_outliers(random, truth, 100, 50, 0.005F), 0.01F);
    VERIFY_BELOW(pose_error(found, truth).degrees, 0.2);
    VERIFY_BELOW(pose_error(found, truth).distance, 0.003);
  }

  void teaser_recovers_the_pose_when_99_percent_are_wrong() {
    constexpr float kNoiseBound = 0.0175F;
    Random random(5);
    for (int trial = 0; trial < 40; ++trial) {
      const Pose truth = random_pose(random, 180, 5);
      const PairedPoints pairs = pairs_with_outliers(random, truth, 1000, 10, 0.01F);
      std::vector<Match> clique;
      for (const uint32_t i : maximum_clique(graph_of(pairs, 2 * kNoiseBound)).members)
        clique.push_back({i, i});
      const Pose found = fit_truncated(paired_points(pairs.source, pairs.target, clique), kNoiseBound);
      VERIFY_BELOW(pose_error(found, truth).degrees, 1);
      VERIFY_BELOW(pose_error(found, truth).distance, 0.02);
    }
  }

  void the_clique_is_as_large_as_any() {
    Random random(6);
    int beyond_greedy = 0;
    for (size_t count = 0; count < 150; count += 5) {
      const CompatibilityGraph graph =
          graph_of(pairs_with_outliers(random, Pose::Identity(), count, 0, 0), 0.4F);
      std::vector<uint32_t> all(count);
      std::iota(all.begin(), all.end(), 0U);
      const LargestClique found = maximum_clique(graph);
      QVERIFY(found.ending == LargestClique::Ending::kProved);
      QVERIFY(is_clique(graph, found.members));
      QCOMPARE(found.members.size(), largest_clique_size(graph, all));
      beyond_greedy += found.members.size() > maximum_clique(graph, {.steps = 0}).members.size() ? 1 : 0;
    }
    QVERIFY(beyond_greedy > 0);
  }

  void a_complete_graph_is_its_own_clique() {
    Random random(7);
    const LargestClique found = maximum_clique(
        graph_of(pairs_with_outliers(random, Pose::Identity(), 5000, 5000, 0), 0.01F), {.steps = 0});
    QCOMPARE(found.members.size(), size_t{5000});
    QVERIFY(found.ending == LargestClique::Ending::kProved);
  }

  void a_stopped_search_says_so_and_keeps_a_clique() {
    Random random(8);
    const CompatibilityGraph graph = graph_of(pairs_with_outliers(random, Pose::Identity(), 1500, 0, 0), 1);
    const LargestClique tired = maximum_clique(graph, {.steps = 10000});
    const LargestClique late = maximum_clique(graph, {.seconds = 0});
    QVERIFY(tired.ending == LargestClique::Ending::kOutOfSteps);
    QVERIFY(late.ending == LargestClique::Ending::kOutOfTime);
    for (const LargestClique& each : {tired, late})
      QVERIFY(each.members.size() > 3 && is_clique(graph, each.members));
  }

  void the_distance_transform_agrees_with_a_tree() {
    Random random(9);
    Points points = random_points(random, 200, 1);
    for (Point& point : points) point = point.cwiseProduct(Point(1, 0.7F, 0.4F));
    const DistanceTransform distances(points, 60);
    const KdTree tree(points);
    const float slack = std::numbers::sqrt3_v<float> * distances.cell_size();
    const auto exact = [&](const Point& place) { return (points[tree.nearest(place)] - place).norm(); };
    for (const Point& place : random_points(random, 500, 0.55F))
      VERIFY_NEAR(distances.at(place), exact(place), slack);
    for (const Point& place : random_points(random, 500, 5)) {
      VERIFY_BELOW(distances.at(place), exact(place) + slack);
      VERIFY_BELOW(exact(place) / std::numbers::sqrt2 - slack, distances.at(place));
    }
  }
};

BACKSIGHT_TEST(PaperStepsTest);

}  // namespace backsight::testing

#include "paper_steps_test.moc"
