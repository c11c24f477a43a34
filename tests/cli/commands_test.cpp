#include <fmt/format.h>

#include "engine/io/input_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/simulate/sites.hpp"
#include "tests/support/process.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class CommandsTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  std::string source_ = scratch_ / "room/station-02.ply";
  std::string target_ = scratch_ / "room/station-01.ply";
  std::string truth_ = scratch_ / "truth.txt";

 private Q_SLOTS:
  void initTestCase() {
    const Finished done = run_cli({"simulate", "room", scratch_ / "room", "--points", "100000", "--json"});
    QCOMPARE(done.status, 0);
    QVERIFY(done.json().at("files") == Json::array({target_, source_}));
    const Site site = make_site("room", 1);
    write_matrix(truth_, site.stations[0].inverse() * site.stations[1]);
  }

  void register_answers_with_the_fixed_keys_and_writes_its_files() {
    const Finished done = run_cli({"register", source_, target_, "--truth", truth_, "--out",
                                   scratch_ / "out.ply", "--out-matrix", scratch_ / "m.txt", "--json"});
    QCOMPARE(done.status, 0);
    const Json json = done.json();
    QVERIFY(json.at("verdict") == "aligned" && json.at("reasons").at(0).is_string());
    QVERIFY(json.at("overlap") > 0.5 && json.at("rmse") > 0 && json.at("seconds") > 0);
    VERIFY_BELOW(json.at("truth_error").at("distance").get<double>(), 0.001);
    QVERIFY(pose_from_json(json.at("target_from_source")).matrix() ==
            read_matrix(scratch_ / "m.txt").matrix());

    QCOMPARE(run_cli({"convert", source_, scratch_ / "same.ply", "--transform", scratch_ / "m.txt", "--json"})
                 .json()
                 .at("points")
                 .get<size_t>(),
             load_scan(source_)->points.size());
    QVERIFY(scratch_.read("same.ply") == scratch_.read("out.ply"));
    VERIFY_BELOW(run_cli({"register", scratch_ / "out.ply", target_, "--json"})
                     .json()
                     .at("moved")
                     .at("distance")
                     .get<double>(),
                 0.001);
  }

  void register_states_its_accuracy_and_heeds_a_tolerance() {
    const Json accuracy = run_cli({"register", source_, target_, "--json"}).json().at("accuracy_95");
    VERIFY_NEAR(accuracy.at("distance").get<double>(), 0.002, 0.0005);
    QVERIFY(accuracy.at("degrees") > 0 && accuracy.at("distance_at_range") > accuracy.at("distance"));
    VERIFY_CONTAINS(run_cli({"register", source_, target_}).output, " mm at the scanner, ");
    QCOMPARE(run_cli({"register", source_, target_, "--tolerance", "0.01"}).status, 0);
    QCOMPARE(run_cli({"register", source_, target_, "--tolerance", "0.001"}).status, 3);
  }

  void a_fitted_scale_is_in_the_matrix_and_in_the_export() {
    std::string text;
    const ScanPtr source = load_scan(source_);
    for (const Point& point : source->points)
      text += fmt::format("{} {} {}\n", 3 * point.x(), 3 * point.y(), 3 * point.z());
    const Json json = run_cli({"register", scratch_.write("large.xyz", text), target_, "--fit-scale", "--out",
                               scratch_ / "fitted.ply", "--json"})
                          .json();
    VERIFY_NEAR(json.at("scale").get<double>(), 1.0 / 3, 1e-4);
    VERIFY_NEAR(pose_from_json(json.at("target_from_source")).linear().col(0).norm(), 1.0 / 3, 1e-4);
    VERIFY_BELOW((load_scan(scratch_ / "fitted.ply")->points.back() -
                  moved(read_matrix(truth_), source->points).back())
                     .norm(),
                 0.002);
  }

  void the_result_does_not_depend_on_the_threads() {
    const Json first = run_cli({"register", source_, target_, "--json"}).json().at("target_from_source");
    for (int run = 0; run < 10; ++run) {
      QVERIFY(run_cli({"register", source_, target_, "--threads", run % 2 == 0 ? "1" : "2", "--json"})
                  .json()
                  .at("target_from_source") == first);
    }
  }

  void a_doubtful_pose_exits_with_3_and_its_rival_can_be_taken() {
    const Json files =
        run_cli({"simulate", "symmetric-room", scratch_ / "twin", "--points", "60000", "--json"})
            .json()
            .at("files");
    const Finished best = run_cli({"register", files[0], files[1], "--json"});
    QCOMPARE(best.status, 3);
    const Pose rival = pose_from_json(best.json().at("rivals").at(0).at("target_from_source"));
    const Finished other = run_cli({"register", files[0], files[1], "--rival", "1", "--json"});
    VERIFY_BELOW(pose_error(pose_from_json(other.json().at("target_from_source")), rival).distance, 0.01);
  }

  void a_failure_exits_with_4_and_has_no_residual_and_no_file() {
    write_matrix(scratch_ / "far.txt", translation_by({500, 0, 0}));
    const Finished done = run_cli({"register", source_, target_, "--method", "icp", "--init",
                                   scratch_ / "far.txt", "--out", scratch_ / "never.ply", "--json"});
    QCOMPARE(done.status, 4);
    QVERIFY(done.json().at("rmse").is_null() && done.json().at("target_from_source").is_null());
    QVERIFY(!std::filesystem::exists(scratch_ / "never.ply"));
  }

  void info_counts_valid_points() {
    const Json json =
        run_cli({"info", scratch_.write("a.xyz", "0 0 0\nnan 1 1\n277000.1234 -2 3\n"), "--json"}).json();
    QVERIFY(json.at("points") == 2 && json.at("scans").size() == 1);
    QVERIFY(json.at("min") == Json({0, -2, 0}) && json.at("max") == Json({277000.1234, 0, 3}));
  }

  void methods_lists_the_plugins_and_the_reference_page_is_current() {
    const Json first = run_cli({"methods", "--json"}).json().at("methods").at(0);
    QVERIFY(first.at("id") == "auto" && first.at("kind") == "pair" &&
            first.at("parameters").at(0).contains("key"));
    QCOMPARE(run_cli({"methods", "--markdown"}).output,
             read_text(BACKSIGHT_SOURCE_DIR "/docs/methods.md", 1'000'000));
  }

  void mistakes_are_named_and_leave_no_file() {
    const std::string cut = scratch_.write("cut.ply", scratch_.read("room/station-01.ply").substr(0, 5000));
    const std::string out = scratch_ / "new.ply";
    const std::vector<std::tuple<std::vector<std::string>, int, std::string>> cases = {
        {{"register", scratch_ / "none.ply", target_, "--out", out}, 1, "none.ply: no such file"},
        {{"register", source_, cut, "--out", out}, 1, "cut.ply: the header declares"},
        {{"register", source_, target_, "--out", scratch_ / "no/such.ply"}, 1, "such.ply: cannot be written"},
        {{"register", source_, target_, "--out", target_}, 1, "will not be overwritten"},
        {{"register", source_, target_, "--init", source_}, 1, "is not a number"},
        {{"convert", cut, out}, 1, "truncated"},
        {{"convert", source_, scratch_ / "new.doc"}, 1, "cannot write this type"},
        {{"register", source_, target_, "--method", "magic"}, 2, "unknown method 'magic'; choose auto"},
        {{"register", source_, target_, "--set", "magic=1"}, 2, "unknown parameter 'magic'"},
        {{"register", source_, target_, "--method", "icp", "--set", "max_iterations=0"},
         2,
         "from 1 to 10000"},
        {{"register", source_, target_, "--set", "resolution=nan"}, 2, "resolution = 'nan'"},
        {{"register", source_, target_, "--threads", "0"}, 2, "--threads"},
        {{"register", source_}, 2, "TARGET"},
        {{"simulate", "moon", scratch_ / "moon"}, 2, "unknown site"},
        {{"dance"}, 2, "dance"},
    };
    const size_t files = scratch_.file_count();
    for (auto [arguments, status, message] : cases) {
      arguments.emplace_back("--json");
      const Finished done = run_cli(arguments);
      VERIFY_CONTAINS(done.errors, message);
      VERIFY_CONTAINS(done.json().at("error").get<std::string>(), message);
      QCOMPARE(done.status, status);
    }
    QCOMPARE(scratch_.file_count(), files);
  }

  void nothing_loads_qt_5_and_the_command_line_needs_no_graphics() {
    std::vector<std::string> binaries = {built_program("backsight-cli").toStdString()};
    for (const PluginEntry& entry : plugins().entries()) binaries.push_back(entry.file);
    const std::string libraries = run_program("ldd", binaries).output;
    VERIFY_CONTAINS(libraries, "libbacksight-engine");
    for (const char* banned : {"libQt5", "libQt6Gui", "libQt6Widgets", "libvtk"})
      QVERIFY2(libraries.find(banned) == std::string::npos, banned);
    const std::string window = run_program("ldd", {built_program("backsight").toStdString()}).output;
    VERIFY_CONTAINS(window, "libvtk");
    QVERIFY(window.find("libQt5") == std::string::npos);
  }
};

BACKSIGHT_TEST(CommandsTest);

}  // namespace backsight::testing

#include "commands_test.moc"
