#include "engine/io/matrix_file.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/project/project_file.hpp"
#include "tests/support/process.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class OutsideMethodsTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  std::string source_ = scratch_ / "room/station-02.ply";
  std::string target_ = scratch_ / "room/station-01.ply";
  Pose truth_;

  /// The script gets the source, the target, the start, the file for its poses, and `more`.
  Finished install(const std::string& id, const std::string& script, const std::string& more = "",
                   const std::string& lines = "") {
    scratch_.write(id + ".sh", script);
    const std::string command =
        "command: [sh, " + id + ".sh, {source}, {target}, {start}, {poses}" + more + "]\n";
    return run_cli({"methods", "--install", scratch_.write(id + ".method", command + lines)});
  }

  Finished run(const std::string& method, std::vector<std::string> more = {}) {
    more.insert(more.begin(), {"register", source_, target_, "--method", method, "--json"});
    return run_cli(more);
  }

 private Q_SLOTS:
  void initTestCase() {
    qputenv("XDG_CONFIG_HOME", (scratch_ / "config").c_str());
    std::filesystem::create_directory(scratch_ / "temporary");
    qputenv("TMPDIR", (scratch_ / "temporary").c_str());
    QCOMPARE(run_cli({"simulate", "room", scratch_ / "room", "--points", "60000", "--stations", "3"}).status,
             0);
    truth_ = pose_from_json(run("auto").json().at("target_from_source"));
    write_matrix(scratch_ / "truth.txt", truth_);
    write_matrix(scratch_ / "rough.txt", translation_by({0.06, 0, 0.08}) * truth_);
    QCOMPARE(install("rough", "echo chatter; (echo '# Inliers: 12'; cat rough.txt) > \"$4\"").status, 0);
  }

  void cleanup() { QVERIFY(std::filesystem::is_empty(scratch_ / "temporary")); }

  void its_pose_is_refined_judged_and_kept_as_its_own() {
    const Json json = run("rough", {"--truth", scratch_ / "truth.txt"}).json();
    QVERIFY(json.at("verdict") == "aligned");
    VERIFY_BELOW(json.at("truth_error").at("distance").get<double>(), 0.002);
    const Json& own = json.at("own_pose");
    VERIFY_NEAR(own.at("refined_by").at("distance").get<double>(), 0.1, 0.003);
    VERIFY_NEAR(own.at("truth_error").at("distance").get<double>(), 0.1, 1e-5);
    VERIFY_BELOW(pose_error(pose_from_json(own.at("target_from_source")), read_matrix(scratch_ / "rough.txt"))
                     .distance,
                 1e-5);
    QVERIFY(json.at("figures").at("Inliers").at("values").at(0) == 12);
    QVERIFY(
        run("rough", {"--refine-only", "--init", scratch_ / "truth.txt"}).json().at("own_pose").is_null());
  }

  void the_best_of_several_poses_on_standard_output_is_taken() {
    scratch_.write("two.txt", matrix_text(turn_about_z(1)) +
                                  matrix_text(Eigen::Affine3d(Eigen::Scaling(2.0))) +
                                  scratch_.read("rough.txt"));
    run_cli({"methods", "--install",
             scratch_.write("two.method", "command: [sh, -c, cat two.txt, {source}, {target}]")});
    const Json json = run("two").json();
    QVERIFY(json.at("verdict") == "aligned");
    VERIFY_CONTAINS(json.at("notes").at(0).get<std::string>(), "not a rigid motion");
    QVERIFY(json.at("own_pose").at("refined_by").at("degrees") > 1);
  }

  void a_georeferenced_pair_keeps_its_millimetres() {
    const Pose far = translation_by({5e5, 5.4e6, 300});
    write_matrix(scratch_ / "far.txt", far);
    QCOMPARE(run_cli({"convert", target_, scratch_ / "far.ply", "--transform", scratch_ / "far.txt"}).status,
             0);
    write_matrix(scratch_ / "far-truth.txt", far * truth_);
    install("stay", R"(cp "$2" handed.ply; cp "$3" "$4")");
    const Json json = run_cli({"register", source_, scratch_ / "far.ply", "--method", "stay", "--init",
                               scratch_ / "far-truth.txt", "--truth", scratch_ / "far-truth.txt", "--json"})
                          .json();
    VERIFY_BELOW(json.at("own_pose").at("truth_error").at("distance").get<double>(), 1e-5);
    QVERIFY(load_scan(scratch_ / "handed.ply")->origin.norm() < 2000);
  }

  void a_breakdown_costs_only_its_row() {
    install("crash", "kill -SEGV $$");
    install("refuse", "echo 'No module named torch' >&2; exit 1");
    install("hang", "sleep 600 & echo $! > sleeper; wait", "", "time_limit: 0.5");
    install("babble", "echo one two > \"$4\"");
    install("silent", "true");
    run_cli(
        {"methods", "--install", scratch_.write("absent.method", "command: [./absent, {source}, {target}]")});
    std::vector<std::string> arguments = {
        "compare", source_, target_, "--json", "--truth", scratch_ / "truth.txt", "--max-distance", "0.05"};
    for (const char* id : {"crash", "refuse", "hang", "babble", "silent", "absent", "rough"})
      arguments.insert(arguments.end(), {"--method", id});
    const Finished done = run_cli(arguments);
    QCOMPARE(done.status, 0);
    const Json json = done.json();
    const std::array causes = {"signal 11", "No module named torch", "time limit of 0.5 s", "is not a number",
                               "no pose",   "cannot be started"};
    for (size_t i = 0; i < causes.size(); ++i) {
      QVERIFY(json.at("runs").at(i).at("verdict") == "failed");
      VERIFY_CONTAINS(json.at("runs").at(i).at("reasons").at(0).get<std::string>(), causes[i]);
    }
    const Json& last = json.at("summary").back();
    QVERIFY(last.at("right") == 1 && last.at("aligned") == 1 && last.at("right_unrefined") == 0);
    const std::string sleeper =
        "/proc/" + QString::fromStdString(scratch_.read("sleeper")).trimmed().toStdString() + "/exe";
    QTRY_VERIFY(!std::filesystem::exists(sleeper));
    QCOMPARE(run("crash").status, 4);
    QCOMPARE(run_cli({"stations", scratch_ / "room", "--method", "crash"}).errors, "");
  }

  void arguments_reach_the_program_as_they_are_described() {
    install(
        "echo", R"(shift 4; printf '%s|' "$@" > arguments)",
        R"x(, "$(touch made); {a b}", "--n={count}", {mode}, {fast})x",
        "parameters:\n  - {key: count, default: 3, whole: true, max: 9}\n  - {key: mode, choices: [a, b]}\n"
        "  - {key: fast, default: false}\n");
    run("echo", {"--set", "mode=B", "--set", "fast=on"});
    QCOMPARE(scratch_.read("arguments"), "$(touch made); {a b}|--n=3|b|true|");
    QVERIFY(!std::filesystem::exists(scratch_ / "made"));
    for (const char* setting : {"count=10", "count=1; true", "mode=c", "command=true"})
      QCOMPARE(run("echo", {"--set", setting}).status, 2);
  }

  void a_project_or_a_preset_runs_nothing_that_is_not_installed() {
    install("guest", "touch ran; cp rough.txt \"$4\"");
    const std::string project = scratch_ / "guest.backsight";
    run_cli({"stations", source_, target_, "--method", "guest", "--out", project});
    QCOMPARE(run_cli({"presets", "--save", "Guest", "--method", "guest"}).status, 0);
    QVERIFY(std::filesystem::remove(scratch_ / "ran"));
    QCOMPARE(run_cli({"methods", "--remove", "guest"}).status, 0);
    // The description still lies beside the project.
    QCOMPARE(read_project(project).method, "guest");
    for (const Finished& done :
         {run_cli({"stations", project}), run_cli({"register", source_, target_, "--preset", "Guest"}),
          run(scratch_ / "guest.method")}) {
      QCOMPARE(done.status, 2);
      VERIFY_CONTAINS(done.errors, "unknown method");
    }
    QVERIFY(!std::filesystem::exists(scratch_ / "ran"));
    QCOMPARE(run_cli({"methods", "--remove", "auto"}).status, 2);
  }

  void a_bad_description_is_refused_with_its_cause() {
    const std::string good = "command: [true, {source}, {target}]\n";
    const std::vector<std::pair<std::string, std::string>> faults = {
        {"", "is empty"},
        {"python3 a.py", "KEY: VALUE"},
        {"command: python3 a.py {source} {target}", "must be a list"},
        {"command: [true, {source}", "no YAML"},
        {"command: [true, {source}]", "{source} and {target}"},
        {"command: [true, {source}, {target}, {size}]", "{size}"},
        {"command: [{mode}, {source}, {target}]\nparameters: [{key: mode, choices: [a]}]",
         "begin with its program"},
        {good + "titel: A", "unknown key"},
        {good + "time_limit: never", "time_limit"},
        {good + "parameters: [{key: refine, default: 1}]", "is taken"},
        {good + "parameters: [{key: size}]", "needs a default"},
        {good + "parameters: [{key: size, default: 5, max: 2}]", "from 0 to 2"}};
    for (const auto& [text, cause] : faults) {
      const Finished done = run_cli({"methods", "--install", scratch_.write("bad.method", text)});
      QCOMPARE(done.status, 1);
      VERIFY_CONTAINS(done.errors, "bad.method");
      VERIFY_CONTAINS(done.errors, cause);
    }
    VERIFY_CONTAINS(run_cli({"methods", "--install", scratch_.write("icp.method", good)}).errors,
                    "another method has the id");
    QCOMPARE(
        run_cli({"methods", "--install", scratch_.write("windows.method", "\xEF\xBB\xBFtitle: A\r\n" + good)})
            .status,
        0);
  }
};

BACKSIGHT_TEST(OutsideMethodsTest);

}  // namespace backsight::testing

#include "outside_methods_test.moc"
