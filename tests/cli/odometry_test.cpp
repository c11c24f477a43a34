#include "engine/io/grey_image.hpp"
#include "engine/io/recordings/carmen_log.hpp"
#include "engine/io/scan_file.hpp"
#include "tests/support/laser_log.hpp"
#include "tests/support/process.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class OdometryTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  std::string log_ = simulated_laser_log(30);

 private Q_SLOTS:
  void a_log_becomes_a_trajectory_and_maps_that_open_again() {
    const std::filesystem::path log = scratch_.write("drive.log", log_);
    const std::vector<LaserSweep> sweeps = read_carmen_log(log);
    for (const char* against : {"--set=peaks=6", "--to-last-scan"}) {
      const Json json = run_cli({"odometry", log, "--method", "ars", against, "--map",
                                 scratch_ / "my: map.yaml", "--map", scratch_ / "picture.png", "--json"})
                            .json();
      QCOMPARE(json["frames"].size(), 30);
      VERIFY_BELOW(pose_error(pose_from_json(json["frames"][29]["world_from_scan"]),
                              sweeps[0].world_from_laser.inverse() * sweeps[29].world_from_laser)
                       .distance,
                   0.05);
      QVERIFY(json["reference_error"]["wrong_steps"] == 0 && json["files"].size() == 3);
    }
    VERIFY_CONTAINS(scratch_.read("my: map.yaml"), "image: \"my: map.pgm\"\nresolution: 0.050000\n");
    QCOMPARE(read_grey_image(scratch_ / "picture.png").width,
             read_grey_image(scratch_ / "my: map.pgm").width);
    // The map is in the first frame's coordinates.
    const Json onto_map =
        run_cli({"register", log, scratch_ / "my: map.pgm", "--source-scan", "10", "--json"}).json();
    VERIFY_BELOW(pose_error(pose_from_json(onto_map["target_from_source"]),
                            sweeps[0].world_from_laser.inverse() * sweeps[9].world_from_laser)
                     .distance,
                 0.06);
  }

  void a_blind_frame_is_flagged_and_bridged() {
    std::string log = log_;
    log.insert(log.find("FLASER", log.size() / 2), "FLASER 2 81.91 81.91 0 0 0 0 0 0 0 robot 0\n");
    for (const char* against : {"--set=peaks=6", "--to-last-scan"}) {
      const Finished run = run_cli({"odometry", scratch_.write("blind.log", log), against, "--json"});
      const Json frames = run.json()["frames"];
      QCOMPARE(run.status, 3);
      QCOMPARE(std::count_if(frames.begin(), frames.end(),
                             [](const Json& frame) { return frame["verdict"] == "failed"; }),
               1);
      const std::vector<LaserSweep> sweeps = read_carmen_log(scratch_ / "blind.log");
      VERIFY_BELOW(pose_error(pose_from_json(frames.back()["world_from_scan"]),
                              sweeps[0].world_from_laser.inverse() * sweeps.back().world_from_laser)
                       .distance,
                   0.05);
    }
  }

  void two_columns_and_images_are_planar_scans() {
    for (const char* text :
         {"1.5 2\n3 4.25\n", "\xEF\xBB\xBFy;x\r\n2;1,5\r\n4,25;3\r\n", "# walls\n2\n1.5,2\n3,4.25"})
      QVERIFY2(load_scan(scratch_.write("flat.csv", text))->points == Points({{1.5F, 2, 0}, {3, 4.25F, 0}}),
               text);
    GreyImage square{9, 8, std::vector<uint8_t>(72)};
    for (size_t i = 0; i < 25; ++i) square.pixels[9 * (1 + i / 5) + 2 + i % 5] = 1;
    QCOMPARE(load_scan(scratch_.write("dark.png", png_bytes(square, {0xffffff, 0})))->points.size(), 16);
    QCOMPARE(load_scan(scratch_.write("light.png", png_bytes(square, {0, 0xffffff})))->points.size(), 20);
    scratch_.write("dot.yaml", "image: dot.pgm\nresolution: 0.5 # m\norigin: [10.0, -20.0, 0.0]\n");
    QVERIFY(load_scan(scratch_.write("dot.pgm", "P2\n# a dot\n2 2\n1000\n1000 0\n800 1000\n"))->points ==
            Points({{10.75F, -19.25F, 0}}));
    const std::vector<LaserSweep> sweeps = read_carmen_log(
        scratch_.write("new.log", "ROBOTLASER1 0 0 3.14 1.5707963 50 0.1 0 3 2 3 50 1 9 4 5 0\n"));
    QVERIFY(sweeps.at(0).points.size() == 2 && sweeps[0].points[1].isApprox(Point(0, 3, 0)) &&
            sweeps[0].world_from_laser(1, 3) == 5);
  }

  void damage_is_named() {
    run_program("gzip", {scratch_.write("packed.log", log_)});
    QCOMPARE(load_scans(scratch_ / "packed.log.gz").size(), 30);
    for (const auto& [name, bytes, cause] : std::vector<std::array<std::string, 3>>{
             {"cut.log", log_.substr(0, 1000), "line 3: it declares 361 readings"},
             {"cut.log.gz", scratch_.read("packed.log.gz").substr(0, 5000), "damaged or truncated"},
             {"word.log", "FLASER 2 1 two 0 0 0\n", "line 1: 'two' is not a number"},
             {"build.log", "all is well\n", "not a CARMEN laser log"},
             {"huge.pgm", "P5 99999999 99999999 255 ", "truncated"},
             {"cut.png", png_bytes({50, 50, std::vector<uint8_t>(2500)}, {0}).substr(0, 70),
              "damaged or truncated"},
             {"first.csv", "x,y\nn/a,2\n3,4\n", "line 2: 'n/a' is not a number (x)"},
             {"mixed.txt", "1 2\n3 4\n5\n", "line 3"}}) {
      const std::string message = error_from([&, file = scratch_.write(name, bytes)] { load_scans(file); });
      VERIFY_CONTAINS(message, name);
      VERIFY_CONTAINS(message, cause);
    }
    QCOMPARE(run_cli({"odometry", scratch_ / "packed.log.gz", "--map", scratch_ / "map.jpg"}).status, 2);
  }

  void a_green_step_departs_from_the_log_only_where_it_fits_the_scans_better() {
    SKIP_WITHOUT_SHARED_DATA();
    const std::filesystem::path log = shared_folder() / "data/carmen-2d/csail-corrected.log.gz";
    const std::vector<LaserSweep> sweeps = read_carmen_log(log);
    const Json frames = run_cli({"odometry", log, "--json"}).json()["frames"];
    QCOMPARE(frames.size(), sweeps.size());
    for (size_t i = 1; i < sweeps.size(); ++i) {
      const Pose ours = pose_from_json(frames[i - 1]["world_from_scan"]).inverse() *
                        pose_from_json(frames[i]["world_from_scan"]);
      const Pose theirs = sweeps[i - 1].world_from_laser.inverse() * sweeps[i].world_from_laser;
      const PoseError apart = pose_error(ours, theirs);
      if (frames[i]["verdict"] != "aligned" || (apart.degrees < 5 && apart.distance < 0.3)) continue;
      const KdTree before(sweeps[i - 1].points);
      const auto points_met = [&](const Pose& step) {
        return std::ranges::count_if(moved(step, sweeps[i].points), [&](const Point& point) {
          return before.nearest(point, 0.05F) != kNoPoint;
        });
      };
      VERIFY_BELOW(3 * points_met(theirs), points_met(ours));
    }
  }

  void a_real_log_keeps_within_the_bars() {
    SKIP_WITHOUT_SHARED_DATA();
    const Json error =
        run_cli({"odometry", shared_folder() / "data/carmen-2d/intel-corrected.log.gz", "--json"})
            .json()["reference_error"];
    VERIFY_BELOW(error["median_degrees"].get<double>(), 0.5);
    VERIFY_BELOW(error["median_distance"].get<double>(), 0.03);
    VERIFY_BELOW(error["drift"].get<double>(), 0.03);
  }
};

BACKSIGHT_TEST(OdometryTest);

}  // namespace backsight::testing

#include "odometry_test.moc"
