#include "engine/io/grey_image.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/io/tables/trajectory_file.hpp"
#include "tests/support/process.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class SequencesTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  std::string capture_;

 private Q_SLOTS:
  void initTestCase() {
    capture_ =
        run_cli({"simulate", "hall", scratch_ / "walk", "--frames", "12", "--json"}).json()["files"][0];
  }

  void a_capture_becomes_trajectories_and_maps() {
    const Finished run =
        run_cli({"odometry", scratch_ / "walk", "--kitti", scratch_ / "k.txt", "--tum", scratch_ / "t.tum",
                 "--map", scratch_ / "map.ply", "--map", scratch_ / "map.las", "--json"});
    QCOMPARE(run.status, 0);
    const Json json = run.json();
    QVERIFY(json["method"] == "kiss-icp" && json["frames"].size() == 12 && json["files"].size() == 4);
    VERIFY_BELOW(json["reference_error"]["absolute_rmse"].get<double>(), 0.01);
    for (const char* name : {"k.txt", "t.tum"}) {
      QVERIFY(read_trajectory(scratch_ / name)
                  .at(11)
                  .world_from_scan.isApprox(pose_from_json(json["frames"][11]["world_from_scan"]), 1e-9));
      VERIFY_BELOW(run_cli({"odometry", capture_, "--reference", scratch_ / name, "--json"})
                       .json()["reference_error"]["absolute_rmse"]
                       .get<double>(),
                   1e-6);
    }
    VERIFY_NEAR(read_trajectory(scratch_ / "t.tum")[3].seconds.value(), 0.35, 1e-6);
    const ScanSummary map = summarise_file(scratch_ / "map.ply").front();
    QVERIFY(map.points > 50'000 && map.points == summarise_file(scratch_ / "map.las").front().points &&
            map.header.find("intensity"));
    // The hall's own height: its frames lie on one another.
    VERIFY_NEAR(map.bounds.sizes().z(), 8, 0.6);
  }

  void a_folder_runs_in_natural_order_and_bridges_an_unreadable_frame() {
    std::filesystem::create_directory(scratch_ / "frames");
    QCOMPARE(run_cli({"convert", capture_, scratch_ / "frames/f.pcd", "--each"}).status, 0);
    const std::vector<std::filesystem::path> files = scan_files_in({scratch_ / "frames"});
    std::filesystem::resize_file(files.at(9), 5000);
    const Finished run = run_cli({"odometry", scratch_ / "frames", "--method", "ndt-odometry", "--sampler",
                                  "image-keypoints", "--set", "windows=4_7", "--json"});
    QCOMPARE(run.status, 3);
    VERIFY_CONTAINS(run.errors, files[9].filename().string());
    const Json frames = run.json()["frames"];
    QVERIFY(frames[9]["reason_codes"][0] == "unreadable" && frames[10]["verdict"] == "aligned" &&
            run.json()["problems"].size() == 1);
    const std::vector<StampedPose> truth = read_trajectory(scratch_ / "walk/hall.tum");
    VERIFY_BELOW(pose_error(pose_from_json(frames[11]["world_from_scan"]),
                            truth[1].world_from_scan.inverse() * truth[23].world_from_scan)
                     .distance,
                 0.03);
    const Json pair = run_cli({"register", files[5], files[0], "--method", "figra", "--sampler",
                               "image-keypoints", "--json"})
                          .json();
    QVERIFY(pair["verdict"] == "aligned" && pair["method"] == "figra+image-keypoints");
  }

  void images_are_written_and_a_pixel_gives_its_point() {
    const Json json = run_cli({"images", capture_, "--frame", "12", "--out", scratch_ / "images", "--pixel",
                               "300,127", "--json"})
                          .json();
    QVERIFY(json["files"].size() == 4 && json["matches"].size() > 30);
    QCOMPARE(read_grey_image(scratch_ / "images/frame-12-near-infrared.png").width, 1024);
    VERIFY_NEAR(json["points"][0][2].get<double>(), -1.4, 0.15);
  }

  void keypoint_methods_are_compared() {
    const Json json = run_cli({"keypoints", capture_, "--frames", "2", "--detector", "fast", "--size",
                               "512x32", "--size", "256x32", "--interpolation", "all", "--csv",
                               scratch_ / "k.csv", "--report", scratch_ / "k.html", "--json"})
                          .json();
    QCOMPARE(json["rows"].size(), 5 * 2 * 5);
    QVERIFY(json["rows"][0]["descriptor"] == "brief" && json["rows"][0]["match_ratio"] > 0.5);
    VERIFY_CONTAINS(scratch_.read("k.csv"), R"("fast","surf","256x32","nearest",)");
    VERIFY_CONTAINS(scratch_.read("k.html"), "Interpolations");
  }

  void superpoint_with_real_weights_scores_near_the_paper() {
    SKIP_WITHOUT_SHARED_DATA();
    const std::filesystem::path data = shared_folder() / "data";
    const Json row = run_cli({"keypoints", data / "tiers-signal-images", "--detector", "superpoint",
                              "--frames", "3", "--model", data / "superpoint/sp_mbv1_b1.onnx", "--json"})
                         .json()["rows"]
                         .at(0);
    QVERIFY2(row["keypoints"] > 80, row.dump().c_str());
    VERIFY_NEAR(row["match_ratio"].get<double>(), 0.86, 0.1);
    VERIFY_NEAR(row["distinctiveness"].get<double>(), 0.89, 0.1);
  }

  void refusals_say_why() {
    const std::string few = scratch_.write("few.txt", "1 0 0 0 0 1 0 0 0 0 1 0\n");
    for (const auto& [arguments, status, message] :
         std::vector<std::tuple<std::vector<std::string>, int, std::string>>{
             {{"odometry", capture_, "--sampler", "icp"}, 2, "'icp' is not a sampler"},
             {{"odometry", capture_, "--method", "uniform"}, 2, "give it with --sampler"},
             {{"odometry", capture_, "--set", "min_range=5", "--set", "max_range=4"},
              2,
              "max_range must be more"},
             {{"odometry", capture_, "--sampler", "image-keypoints", "--set", "detector=superpoint"},
              2,
              "needs a model"},
             {{"odometry", capture_, "--reference", few}, 1, "few.txt: it has 1 poses for 12 frames"},
             {{"odometry", capture_, "--reference", scratch_.write("odd.txt", "1 2 3\n")},
              1,
              "line 1: a pose is 12 numbers"},
             {{"odometry", capture_, "--tum", scratch_ / "walk/hall.tum"}, 1, "hall.tum"},
             {{"odometry", scratch_ / "none.pcap"}, 1, "none.pcap"},
             {{"register", capture_, capture_, "--method", "kiss-icp"}, 2, "not a method for pairs"},
             {{"images", capture_, "--pixel", "1024,0"}, 2, "from 0,0 to 1023,127"},
             {{"keypoints", capture_, "--detector", "orb", "--descriptor", "sift"},
              2,
              "pair only with themselves"}}) {
      const Finished run = run_cli(arguments);
      VERIFY_CONTAINS(run.errors, message);
      QCOMPARE(run.status, status);
    }
  }
};

BACKSIGHT_TEST(SequencesTest);

}  // namespace backsight::testing

#include "sequences_test.moc"
