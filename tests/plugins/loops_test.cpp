#include "engine/odometry/loops/closures.hpp"
#include "engine/odometry/trajectory_error.hpp"
#include "engine/project/project_file.hpp"
#include "engine/workflow/demos/simulated_drive.hpp"
#include "engine/workflow/odometry.hpp"
#include "tests/support/process.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class LoopsTest : public QObject {
  Q_OBJECT

  const Scratch scratch_;

  Sequence record(const std::string& kind, size_t frames) const {
    const std::filesystem::path file = scratch_ / (kind + ".pcap");
    write_drive({make_drive(kind, 3, static_cast<double>(frames) / 10), kLidarRangeNoise, 3, 32, 512}, frames,
                file);
    return open_sequence({file});
  }

  /// The true path, with a small motion added to each step.
  static Trajectory drifted(const Sequence& sequence, double voxel, const Pose& drift) {
    Trajectory trajectory;
    trajectory.voxel = voxel;
    trajectory.frames.emplace_back();
    for (size_t i = 1; i < sequence.size(); ++i) {
      const Pose step = sequence.reference[i - 1].inverse() * sequence.reference[i];
      trajectory.frames.push_back(
          {trajectory.frames.back().world_from_scan * step * drift, Verdict::kAligned, {}, twist_to(step)});
    }
    return trajectory;
  }

 private Q_SLOTS:
  void a_ring_road_closes_and_loses_most_of_its_drift() {
    const Sequence sequence = record("circuit", 520);
    Trajectory trajectory = drifted(sequence, 1.2, translation_by({0, 0, 0.004}) * turn_about_z(1e-4));
    const double before = trajectory_error(trajectory, sequence)->absolute_rmse;
    trajectory.closures = find_closures(sequence, trajectory, plugins().pair_method("auto"));
    QVERIFY(!trajectory.closures.empty() && trajectory.closures[0].misclosure > 3);
    for (const Closure& each : trajectory.closures) {
      const Pose truth = sequence.reference[each.earlier].inverse() * sequence.reference[each.later];
      VERIFY_BELOW(pose_error(each.earlier_from_later, truth).distance, 0.1);
    }
    adjust_to_closures(sequence, trajectory);
    VERIFY_BELOW(trajectory_error(trajectory, sequence)->absolute_rmse, before / 2);
    for (size_t i = 0; i < trajectory.closures.size(); ++i)
      trajectory = with_closure(sequence, trajectory, i, false);
    QCOMPARE(trajectory_error(trajectory, sequence)->absolute_rmse, before);
  }

  void like_storeys_close_no_loop_even_where_the_tracking_sags() {
    const Sequence sequence = record("storeys", 480);
    for (const double sag : {0.0, 0.0005, 0.001}) {
      const Trajectory trajectory = drifted(sequence, 0.4, translation_by({0, 0, -sag}));
      for (const Closure& each : find_closures(sequence, trajectory, plugins().pair_method("auto"))) {
        const Pose truth = sequence.reference[each.earlier].inverse() * sequence.reference[each.later];
        VERIFY_BELOW(pose_error(each.earlier_from_later, truth).distance, 0.1);
      }
    }
  }

  void a_real_log_closes_its_loops_and_a_project_keeps_them() {
    SKIP_WITHOUT_SHARED_DATA();
    const std::string log = shared_folder() / "data/carmen-2d/intel-corrected.log.gz";
    const std::string project = scratch_ / "run.backsight";
    const Json open = run_cli({"odometry", log, "--no-loops", "--json"}).json();
    const Json closed = run_cli({"odometry", log, "--out", project, "--json"}).json();
    QVERIFY(open["loops"].empty() && closed["loops"].size() > 5);
    VERIFY_BELOW(closed["reference_error"]["absolute_rmse"].get<double>(),
                 open["reference_error"]["absolute_rmse"].get<double>());
    const Json again = run_cli({"odometry", project, "--json"}).json();
    QVERIFY(again["frames"] == closed["frames"] && again["loops"] == closed["loops"]);
    const Json without = run_cli({"odometry", project, "--disable-closure", "2", "--json"}).json();
    QVERIFY(without["loops"][1]["disabled"] == true && without["frames"] != closed["frames"]);
    VERIFY_CONTAINS(run_cli({"odometry", project, "--disable-closure", "9999"}).errors,
                    "there is no closure 9999");
  }
};

BACKSIGHT_TEST(LoopsTest);

}  // namespace backsight::testing

#include "loops_test.moc"
