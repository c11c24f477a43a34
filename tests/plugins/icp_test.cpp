#include "tests/support/testing.hpp"

namespace backsight::testing {

class IcpPluginTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void converges_from_a_rough_start_with_each_cost() {
    const TestPair pair = simulated_pair("room", 3);
    Random random(1);
    for (const char* cost : {"point", "plane", "generalized"}) {
      const PairResult result = run_method("icp", pair, {{"cost", cost}, {"refine", "false"}},
                                           pair.truth * random_pose(random, 4, 0.25));
      VERIFY_BELOW(error_of(result).degrees, 0.3);
      VERIFY_BELOW(error_of(result).distance, 0.03);
    }
  }

  void a_wrong_basin_is_not_green() {
    const TestPair pair = simulated_pair("room", 3);
    const PairResult result = run_method("icp", pair, {}, pair.truth * turn_about_z(to_radians(180)));
    QVERIFY(error_of(result).degrees > 90);
    QVERIFY(result.judgement.verdict != Verdict::kAligned);
  }

  void the_judge_finds_the_rival_that_icp_never_saw() {
    const TestPair pair = simulated_pair("symmetric-room", 1);
    const PairResult result = run_method("icp", pair, {}, pair.truth);
    VERIFY_BELOW(error_of(result).distance, 0.002);
    VERIFY_VERDICT(result, Verdict::kDoubtful);
    QVERIFY(has_reason(result, "rival"));
  }

  void keep_level_turns_about_z_only() {
    const TestPair pair = simulated_pair("room", 3);
    Random random(2);
    const PairResult result =
        run_method("icp", pair, {{"keep_level", "true"}}, pair.truth * random_pose(random, 3, 0.2));
    VERIFY_NEAR(result.target_from_source.value()(2, 2), 1, 1e-12);
    VERIFY_BELOW(error_of(result).distance, 0.01);
  }
};

BACKSIGHT_TEST(IcpPluginTest);

}  // namespace backsight::testing

#include "icp_test.moc"
