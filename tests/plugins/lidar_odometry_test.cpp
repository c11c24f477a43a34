#include <tbb/global_control.h>

#include "engine/odometry/odometry_run.hpp"
#include "engine/odometry/reference.hpp"
#include "engine/odometry/trajectory_error.hpp"
#include "engine/simulate/site_builder.hpp"
#include "engine/workflow/demos/simulated_drive.hpp"
#include "plugins/kiss-icp/adaptive_threshold.hpp"
#include "plugins/kiss-icp/voxel_map.hpp"
#include "plugins/ndt-odometry/score_shape.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class LidarOdometryTest : public QObject {
  Q_OBJECT

  Scratch scratch_;

  /// It starts at speed, as real recordings do.
  Sequence record(const std::string& kind, size_t frames, bool is_marked = true) const {
    Drive drive = make_drive(kind, 5, 20);
    drive.world_from_sensor = [from_rest = drive.world_from_sensor](double seconds) {
      return from_rest(seconds + 4);
    };
    drive.is_marked = is_marked;
    write_drive({drive, kLidarRangeNoise, 5}, frames, scratch_ / (kind + ".pcap"));
    return open_sequence({scratch_ / (kind + ".pcap")});
  }

  static Trajectory follow(const Sequence& sequence, const std::string& id, const Settings& settings = {}) {
    return run_odometry(sequence, plugins().odometry_request(id, settings));
  }

  static TrajectoryError error_on(const Sequence& sequence, const std::string& id,
                                  const Settings& settings = {}) {
    return trajectory_error(follow(sequence, id, settings), sequence).value();
  }

 private Q_SLOTS:
  void formulas_give_their_known_values() {
    VERIFY_NEAR(kiss::displacement_between(translation_by({0.1, 0, 0}) * turn_about_z(to_radians(0.5)),
                                           Pose::Identity(), 100),
                0.972662, 1e-6);
    VERIFY_NEAR(ndt_odometry::ScoreShape(1, 0.55).d1, -2.217225, 1e-6);
    VERIFY_NEAR(ndt_odometry::ScoreShape(1, 0.55).d2, 0.433123, 1e-6);
    Random random(1);
    for (int i = 0; i < 100; ++i) {
      const Pose pose = random_pose(random, i % 2 == 0 ? 170 : 0.001, 5);
      const Pose half = pose_after(twist_to(pose) / 2);
      QVERIFY((half * half).isApprox(pose, 1e-7));
    }
  }

  void the_voxel_map_finds_the_nearest_point() {
    Random random(2);
    // Far enough apart for all to be kept.
    Points points;
    for (int i = 0; i < 1000; ++i)
      points.emplace_back(0.6F * Eigen::Vector3i(i % 10 - 5, i / 10 % 10 - 5, i / 100 - 5).cast<float>() +
                          random_points(random, 1, 0.15F)[0]);
    kiss::VoxelMap map(1);
    map.add(points, Point::Zero(), 100);
    for (const Point& query : random_points(random, 500, 2.5F))
      QVERIFY(map.nearest(query, 1).value().point ==
              std::ranges::min(points, {}, [&](const Point& each) { return (each - query).norm(); }));
    map.add({}, {500, 0, 0}, 100);
    QVERIFY(!map.nearest(Point::Zero(), 1));
  }

  void each_method_follows_a_walk_on_all_points_or_on_a_sample() {
    const Sequence walk = record("lab", 25);
    for (const char* id : {"kiss-icp", "ndt-odometry", "kiss-icp+image-keypoints",
                           "ndt-odometry+image-keypoints", "kiss-icp+uniform"}) {
      const Trajectory trajectory = follow(walk, id);
      QVERIFY2(trajectory.count(Verdict::kAligned) == 25, id);
      VERIFY_BELOW(trajectory_error(trajectory, walk)->absolute_rmse, 0.01);
      QCOMPARE(trajectory.kept_share() < 0.1, std::string_view(id).find('+') != std::string_view::npos);
    }
    VERIFY_BELOW(error_on(walk, "kiss-icp", {{"cost", "point"}, {"images", "never"}}).absolute_rmse, 0.03);
    const Pose many = follow(walk, "kiss-icp+image-keypoints").frames.back().world_from_scan;
    const tbb::global_control one(tbb::global_control::max_allowed_parallelism, 1);
    QVERIFY(follow(walk, "kiss-icp+image-keypoints").frames.back().world_from_scan.matrix() == many.matrix());
  }

  void the_first_step_is_right_where_the_floor_shows_rings() {
    SiteBuilder room(1);
    room.shell({SiteBuilder::Place(0, 0), SiteBuilder::Place(20, 9)}, 3);
    room.box({2, 7.5}, {4, 3, 3});
    room.box({10, 1.5}, {0.3, 3, 3});
    const auto at = [](double seconds) {
      return translation_by({5 + 1.2 * seconds, 4, 1}) * turn_about_z(0.17 * seconds);
    };
    write_drive({{room.finish().solids, at, 45, 50, false}, kLidarRangeNoise, 1, 64, 512}, 6,
                scratch_ / "room.pcap");
    VERIFY_BELOW(error_on(open_sequence({scratch_ / "room.pcap"}), "kiss-icp").end_distance, 0.02);
  }

  void a_pair_method_takes_the_sampler_too() {
    const Sequence walk = record("lab", 4);
    VERIFY_BELOW(error_on(walk, "icp+image-keypoints").absolute_rmse, 0.02);
    const PairResult result = run_method(
        "icp+image-keypoints", {walk.scan(1), walk.scan(0), walk.reference[0].inverse() * walk.reference[1]});
    VERIFY_VERDICT(result, Verdict::kAligned);
    VERIFY_BELOW(error_of(result).distance, 0.02);
    QCOMPARE(result.explanation.layers.back().name, "Sampled points");
  }

  void deskewing_helps_at_speed() {
    const Sequence drive = record("road", 20);
    const double deskewed = error_on(drive, "kiss-icp").absolute_rmse;
    VERIFY_BELOW(deskewed, 0.02);
    VERIFY_BELOW(deskewed, error_on(drive, "kiss-icp", {{"deskew", "false"}}).absolute_rmse);
  }

  void images_hold_a_tunnel_and_without_them_it_is_doubtful() {
    const Sequence tunnel = record("tunnel", 30);
    for (const char* id : {"kiss-icp", "ndt-odometry", "kiss-icp+image-keypoints"}) {
      const Trajectory held = follow(tunnel, id);
      const TrajectoryError error = *trajectory_error(held, tunnel);
      VERIFY_BELOW(error.end_distance / error.path, 0.02);
      QVERIFY2(
          held.count(Verdict::kAligned) == 30 && held.frames.back().reasons.at(0).code == "held_by_images",
          id);
    }
    const Trajectory blind = follow(tunnel, "kiss-icp", {{"images", "never"}});
    QCOMPARE(blind.count(Verdict::kDoubtful), 29);
    QCOMPARE(blind.frames.back().reasons.at(0).code, "slides");
  }

  void a_tunnel_without_markings_is_never_called_aligned() {
    const Sequence tunnel = record("tunnel", 15, false);
    for (const char* id : {"kiss-icp", "ndt-odometry", "kiss-icp+image-keypoints"})
      QCOMPARE(follow(tunnel, id).count(Verdict::kAligned), 1);
  }

  void real_frames_are_followed_even_over_gaps() {
    SKIP_WITHOUT_SHARED_DATA();
    // The last two frames of the first lie seven frames from those before them.
    for (const char* name : {"kitti-00", "nclt-seq-a", "ouster-os1-128-3frames"}) {
      const Sequence sequence = open_sequence({shared_folder() / "data" / name});
      for (const char* id : {"kiss-icp", "ndt-odometry"}) {
        const Trajectory trajectory = follow(sequence, id);
        QVERIFY2(trajectory.count(Verdict::kAligned) == sequence.size(), name);
        VERIFY_BELOW(trajectory_error(trajectory, sequence)->absolute_rmse, 0.1);
      }
    }
  }
};

BACKSIGHT_TEST(LidarOdometryTest);

}  // namespace backsight::testing

#include "lidar_odometry_test.moc"
