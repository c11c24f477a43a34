#include "engine/solvers/consensus.hpp"
#include "engine/solvers/icp.hpp"
#include "engine/solvers/icp_costs.hpp"
#include "engine/solvers/rigid_fit.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class SolversTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void the_rigid_fit_recovers_any_pose_and_never_mirrors() {
    Random random(1);
    for (int trial = 0; trial < 50; ++trial) {
      Points source = random_points(random, 5, 2);
      if (trial % 2 == 0) {
        for (Point& point : source) point.z() = 0;
      }
      const Pose truth = random_pose(random, 180, 10);
      Points target = moved(truth, source);
      target[4] += Point(3, 3, 3);
      const Pose found = fit_rigid(source, target, std::vector<float>{1, 2, 1, 1, 0});
      VERIFY_BELOW(pose_error(found, truth).degrees, 0.01);
      VERIFY_BELOW(pose_error(found, truth).distance, 1e-4);
    }
  }

  void consensus_finds_the_pose_among_97_percent_wrong_matches() {
    Random random(2);
    const Points source = random_points(random, 1000, 5);
    const Pose truth = random_pose(random, 180, 10);
    const Points target = moved(truth, source);
    std::vector<Match> matches(1000);
    for (uint32_t i = 0; i < 1000; ++i)
      matches[i] = {i, i % 33 == 0 ? i : static_cast<uint32_t>(random.below(1000))};
    double least = 1e9;
    for (const Pose& pose : consensus_poses(source, target, matches, 0.1F, 300))
      least = std::min(least, separation(pose, truth, spread_of(source)));
    VERIFY_BELOW(least, 0.02);
  }

  void the_generalized_cost_equals_the_inverted_covariances() {
    Random random(3);
    for (int trial = 0; trial < 100; ++trial) {
      const Points drawn = random_points(random, 2, 1);
      const PointPair pair{Point::Zero(), Point::Zero(), drawn[0].normalized(),
                           drawn[trial % 10 == 0 ? 0 : 1].normalized()};
      const auto covariance = [](const Point& normal) -> Eigen::Matrix3f {
        return Eigen::Matrix3f::Identity() - 0.999F * normal * normal.transpose();
      };
      const Eigen::Matrix3f expected =
          0.002F * (covariance(pair.source_normal) + covariance(pair.target_normal)).inverse();
      Eigen::Matrix3f found = Eigen::Matrix3f::Zero();
      for (const Point& direction : GeneralizedCost::directions(pair))
        found += direction * direction.transpose();
      VERIFY_BELOW((found - expected).norm(), 2e-3 * expected.norm());
    }
  }

  void every_cost_and_kernel_converges_both_ways() {
    const TestPair pair = simulated_pair("room", 4);
    const PreparedScan first(pair.source);
    const PreparedScan second(pair.target);
    Random random(4);
    for (const bool forward : {true, false}) {
      const Level& source = (forward ? first : second).level(0.15F);
      const Level& target = (forward ? second : first).level(0.15F);
      const Pose truth = forward ? pair.truth : pair.truth.inverse();
      for (const IcpCost cost : {IcpCost::kPoint, IcpCost::kPlane, IcpCost::kGeneralized}) {
        for (const RobustKernel kernel : {RobustKernel::kNone, RobustKernel::kHuber, RobustKernel::kCauchy,
                                          RobustKernel::kGemanMcClure, RobustKernel::kTukey}) {
          const IcpOptions options{.cost = cost,
                                   .kernel = kernel,
                                   .reach = 0.25F,
                                   .first_width = 0.5F,
                                   .last_width = 0.1F,
                                   .least_cosine = 0.8F,
                                   .max_iterations = 60};
          const IcpResult result = run_icp(source.sample(2000), target.surface(), target.tree(),
                                           truth * random_pose(random, 2, 0.12), options);
          VERIFY_BELOW(separation(result.target_from_source, truth, source.spread()),
                       cost == IcpCost::kPoint ? 0.04 : 0.01);
        }
      }
    }
  }

  void icp_leaves_free_directions_alone() {
    Surface plane;
    for (int x = 0; x < 30; ++x) {
      for (int y = 0; y < 30; ++y) plane.add(Point(0.1F * x, 0.1F * y, 0), Point::UnitZ());
    }
    const IcpResult result =
        run_icp(plane.span(), plane.span(), KdTree(plane.points), translation_by({0.03, -0.02, 0.1}), {});
    QVERIFY(result.converged);
    VERIFY_BELOW((result.target_from_source.translation() - Eigen::Vector3d(0.03, -0.02, 0)).norm(), 1e-5);
  }
};

BACKSIGHT_TEST(SolversTest);

}  // namespace backsight::testing

#include "solvers_test.moc"
