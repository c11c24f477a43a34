#include <QDir>

#include "engine/io/matrix_file.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/project/project_file.hpp"
#include "tests/support/cloud_files.hpp"
#include "tests/support/moved_wall.hpp"
#include "tests/support/process.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class StationsTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  Site site_ = make_site("room", 6, 4);
  std::vector<std::filesystem::path> files_;

  static Finished stations(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"stations", "--json"});
    return run_cli(arguments);
  }

 private Q_SLOTS:
  void initTestCase() {
    files_ = write_survey(site_, {.rays = 60'000}, scratch_ / "site");
    qputenv("XDG_CACHE_HOME", (scratch_ / "cache").c_str());
  }

  void a_folder_with_control_becomes_clouds_and_reports() {
    const Scratch out;
    const Finished run =
        stations({scratch_ / "site", "--control", scratch_ / "site/control.csv", "--out", out / "site.e57",
                  "--poses", "--report", out / "report.html", "--report", out / "report.pdf"});
    QVERIFY2(run.status == 0, run.errors.c_str());
    const Json json = run.json();
    for (size_t i = 0; i < 4; ++i) {
      const Json& station = json["stations"].at(i);
      QVERIFY(station["file"] == files_[i].string() && station["group"] == 0 &&
              station["verdict"] == "aligned");
      const Pose pose = pose_from_json(station["world_from_scan"]);
      VERIFY_BELOW(pose_error(pose, site_.stations[i]).distance, 0.002);
      VERIFY_BELOW(
          worst_gap(read_valid(files_[i]).positions, read_valid(out / "site.e57", i).positions, pose), 1e-4);
    }
    QVERIFY(json["links"].size() >= 5 && json["links"][0]["state"] == "checked" &&
            json["control"]["success_rate"] == 1.0);
    VERIFY_BELOW(json["control"]["check_rmse"].get<double>(), 0.002);
    const std::string pdf = run_program("pdftotext", {out / "report.pdf", "-"}).output;
    for (const char* part : {"All stations are aligned", "station-04", "Loop misclosures", "Constraint",
                             "P1.3", "Held fixed", "Backsight 0."}) {
      VERIFY_CONTAINS(out.read("report.html"), part);
      VERIFY_CONTAINS(pdf, part);
    }
    QVERIFY(out.read("report.html").find("src=") == std::string::npos);

    // The E57's own poses are priors, and its frame is kept; so is that of the table.
    for (const Json& again : {stations({out / "site.e57"}).json(),
                              stations({scratch_ / "site", "--priors", out / "site-poses.csv"}).json()})
      VERIFY_BELOW(
          (vector_from_json(again["stations"][3]["position"]) - site_.stations[3].translation()).norm(),
          0.003);
  }

  void an_unreadable_station_is_named_and_names_stay_text() {
    const Scratch out;
    std::filesystem::copy(files_[0], out / "<b>=one.ply");
    const Finished run = stations(
        {out / "<b>=one.ply", out.write("broken.e57", "junk"), files_[1], "--report", out / "r.html"});
    QCOMPARE(run.status, 3);
    VERIFY_CONTAINS(run.errors, "broken.e57: not an E57 file");
    QVERIFY(run.json()["unreadable"].size() == 1 && run.json()["stations"].size() == 2 &&
            run.json()["stations"][1]["verdict"] == "aligned");
    VERIFY_CONTAINS(out.read("r.html"), "broken could not be read");
    QVERIFY(out.read("r.html").find("<b>=one") == std::string::npos);
    QCOMPARE(stations({out / "broken.e57", files_[0]}).status, 1);
    QCOMPARE(stations({files_[0], files_[1], "--out", files_[0]}).status, 1);
    QCOMPARE(stations({files_[0], files_[1], "--lock", "nobody"}).status, 2);
  }

  void a_project_goes_on_with_locks_marks_and_new_links() {
    const Scratch out;
    const Json first =
        stations({files_[0], files_[1], files_[2], "--out", out / "a.backsight", "--no-cache"}).json();
    const Json second =
        stations({out / "a.backsight", files_[3], "--lock", "station-02", "--lock", "station-03", "--mark",
                  "station-01,station-02=disabled", "--link", "station-03,station-01=icp", "--no-cache"})
            .json();
    for (const size_t i : {1, 2})
      QCOMPARE(second["stations"][i]["world_from_scan"].dump(),
               first["stations"][i]["world_from_scan"].dump());
    QVERIFY(second["verdict"] == "aligned" && second["pairs_searched"] <= 3);
    VERIFY_CONTAINS(second["links"].dump(), "\"state\":\"disabled\"");
    VERIFY_CONTAINS(second["links"].dump(), "\"method\":\"icp\"");
  }

  void a_registered_file_is_checked_or_refined_and_never_moved_unsaid() {
    const Scratch out;
    stations({scratch_ / "site", "--control", scratch_ / "site/control.csv", "--out", out / "site.e57"});
    VERIFY_CONTAINS(stations({out / "site.e57"}).errors, "--placed check moves nothing");
    for (const char* mode : {"check", "refine"}) {
      const Finished run = stations({out / "site.e57", "--placed", mode});
      const Json json = run.json();
      QVERIFY2(run.status == 0 && json["pairs_searched"] == 0, run.output.c_str());
      for (const Json& station : json["stations"]) {
        const Pose moved = pose_from_json(station["world_from_scan"]);
        QVERIFY(mode[0] == 'c' ? moved.matrix().isIdentity(0) : moved.translation().norm() < 0.002);
      }
    }
    QCOMPARE(stations({out / "site.e57", "--placed", "perhaps"}).status, 2);
    // These files do not lie in one frame.
    const Finished unplaced = stations({scratch_ / "site", "--placed", "check"});
    const Json listed = unplaced.json()["stations"];
    QCOMPARE(listed.size(), 4);
    for (const Json& station : listed) QVERIFY(station["verdict"] != "aligned");
  }

  void an_unsure_join_is_listed_kept_and_settled() {
    const Scratch out;
    write_survey(make_site("symmetric-room", 3, 2), {.rays = 60'000}, out / "site");
    const Finished first = run_cli({"stations", out / "site", "--out", out / "a.backsight"});
    VERIFY_CONTAINS(first.output, "--take JOIN=PLACEMENT");
    const Json join = stations({out / "a.backsight"}).json()["joins"].at(0);
    QVERIFY(join["reason_code"] == "rival_place" && join["placements"].size() >= 2);
    QCOMPARE(read_project(out / "a.backsight").solution->outcome.joins.at(0).choices.size(),
             join["placements"].size());
    const Json settled = stations({out / "a.backsight", "--take", "1=2"}).json();
    QVERIFY(settled["verdict"] == "aligned" && settled["joins"].empty());
    const Json& taken = join["placements"][1];
    const auto pose_of = [&](const char* end) {
      return pose_from_json(settled["stations"][taken[end].get<size_t>()]["world_from_scan"]);
    };
    VERIFY_BELOW(pose_error(pose_of("target_index").inverse() * pose_of("source_index"),
                            pose_from_json(taken["target_from_source"]))
                     .distance,
                 0.02);
    for (const char* wrong : {"1=9", "4=1", "1", "0=1"})
      QCOMPARE(stations({out / "a.backsight", "--take", wrong}).status, 2);
  }

  void finished_links_survive_a_kill() {
    const Scratch out;
    const std::vector<std::string> words = {
        scratch_ / "site", "--method",   "wall-planes", "--priors", scratch_ / "site/priors.csv",
        "--cache",         out / "links"};
    QStringList arguments = {"stations", "--threads", "1"};
    for (const std::string& word : words) arguments << QString::fromStdString(word);
    QProcess doomed;
    doomed.start(built_program("backsight-cli"), arguments);
    const QDir cache(QString::fromStdString(out / "links"));
    QVERIFY(QTest::qWaitFor([&] { return !cache.entryList({"*.backsight-link"}).empty(); }, 120'000));
    doomed.kill();
    doomed.waitForFinished();
    const auto kept = cache.entryList({"*.backsight-link"}).size();
    const Json resumed = stations(words).json();
    QVERIFY(resumed["pairs_from_cache"] == kept && resumed["verdict"] == "aligned");
    const Json again = stations(words).json();
    QVERIFY(again["pairs_searched"] == 0 && again["stations"] == resumed["stations"]);
  }

  void threads_do_not_change_the_network() {
    QCOMPARE(stations({scratch_ / "site", "--no-cache", "--threads", "1"}).json()["stations"].dump(),
             stations({scratch_ / "site", "--no-cache", "--threads", "2"}).json()["stations"].dump());
  }

  void convert_warns_beforehand_and_takes_units_and_columns() {
    const Scratch out;
    const std::string table =
        out.write("a.txt", "17 1.5 2.5 3.5\n4 1.6 2.6 3.6\n90 1.7 2.7 3.7\n23 1.8 2.8 3.8\n");
    VERIFY_CONTAINS(run_cli({"info", table}).errors, "--columns");
    const Finished dry = run_cli({"convert", table, out / "a.pts", "--columns", "number,x,y,z", "--unit",
                                  "ft", "--dry-run", "--json"});
    VERIFY_CONTAINS(dry.errors, "PTS has no place for number");
    QVERIFY(dry.json()["warnings"].size() == 2 && out.file_count() == 1);
    run_cli({"convert", table, out / "a.las", "--columns=-,x,y,z", "--unit", "a.txt=ft"});
    QVERIFY(run_cli({"info", out / "a.las", "--json"}).json()["scans"][0]["unit"] == "foot");
    QCOMPARE(run_cli({"info", table, "--unit", "cubit"}).status, 2);
    run_cli({"convert", scratch_ / "site", out / "all.e57"});
    VERIFY_CONTAINS(run_cli({"register", out / "all.e57", files_[0]}).errors, "holds 4 scans");
    QCOMPARE(
        run_cli({"register", out / "all.e57", out / "all.e57", "--source-scan", "2", "--target-scan", "1"})
            .status,
        0);
  }

  void point_pairs_crops_and_distances() {
    const Scratch out;
    const MovedWall wall(out.folder(), 0.03, 100'000);
    std::string pairs = "source_x;source_y;source_z;target_x;target_y;target_z\n";
    for (const Eigen::Vector3d& place :
         {Eigen::Vector3d(2, 0, 0), Eigen::Vector3d(-2, 1, 1), Eigen::Vector3d(0, -2, 0)}) {
      const Eigen::Vector3d partner = wall.truth * (1.01 * place).eval();
      pairs += fmt::format("{};{};{};{};{};{}\n", place.x(), place.y(), place.z(), partner.x(), partner.y(),
                           partner.z());
    }
    const Json json =
        run_cli({"register", wall.source, wall.target, "--point-pairs", out.write("pairs.csv", pairs),
                 "--ignore-in-source", ",,,,1,", "--out-matrix", out / "pose.txt", "--json"})
            .json();
    QVERIFY(json["verdict"] == "aligned" && json["point_pairs"]["residuals"].size() == 3);
    VERIFY_BELOW(pose_error(read_matrix(out / "pose.txt"), wall.truth).distance, 0.003);
    VERIFY_CONTAINS(run_cli({"register", wall.source, wall.target, "--ignore-in-target", ",,,,,"}).errors,
                    "leaves none");

    write_matrix(out / "world.txt", wall.site.stations[0]);
    write_matrix(out / "pose.txt", wall.site.stations[1]);
    run_cli({"convert", wall.target, out / "world.ply", "--transform", out / "world.txt"});
    const Json slice = run_cli({"inspect", wall.source, out / "world.ply", "--pose", out / "pose.txt",
                                "--box", ",0.15,1,4,2.2,2.4", "--out", out / "d.ply", "--json"})
                           .json();
    VERIFY_NEAR(slice["mean"].get<double>(), 0.03, 0.002);
    QCOMPARE(read_valid(out / "d.ply").attributes.at("distance").size(),
             slice["compared"].get<size_t>() + slice["without_partner"].get<size_t>());
  }
};

BACKSIGHT_TEST(StationsTest);

}  // namespace backsight::testing

#include "stations_test.moc"
