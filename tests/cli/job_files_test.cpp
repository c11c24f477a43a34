#include <fstream>

#include "backsight/stations.hpp"
#include "engine/workflow/write_plan.hpp"
#include "tests/support/process.hpp"
#include "tests/support/saved_job.hpp"

namespace backsight::testing {

/// No run loses a file.
class JobFilesTest : public QObject {
  Q_OBJECT

  static Finished stations(const JobFolder& job, std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"stations", "--json", job.scans[1], job.scans[2]});
    return run_cli(arguments);
  }

  static void write_through_plan(const std::filesystem::path& file, const std::string& text,
                                 std::vector<std::string>& copies) {
    WritePlan().add({file}).carry_out(
        [&] { write_atomically(file, text); },
        [&](const WritePlan::Backup& backup) { copies.push_back(backup.copy.filename()); });
  }

 private Q_SLOTS:
  void old_outputs_are_replaced_and_other_files_are_kept() {
    const Scratch scratch;
    std::vector<std::string> copies;
    const std::filesystem::path file = scratch.write("a.xyz", "the user's");
    for (const char* text : {"first", "second", "third"}) write_through_plan(file, text, copies);
    QCOMPARE(copies, std::vector<std::string>{"a.xyz.bak"});
    std::ofstream(file, std::ios::app) << ", edited";
    write_through_plan(file, "fourth", copies);
    QCOMPARE(copies.back(), "a.xyz.2.bak");
    QCOMPARE(scratch.read("a.xyz.bak"), "the user's");
    QCOMPARE(scratch.read("a.xyz.2.bak"), "third, edited");
    QCOMPARE(scratch.read("a.xyz"), "fourth");
  }

  void a_write_that_fails_or_changes_nothing_leaves_no_backup() {
    const Scratch scratch;
    std::vector<std::string> copies;
    const std::filesystem::path file = scratch.write("a.xyz", "the user's");
    QCOMPARE(error_from([&] { WritePlan().add({file}).carry_out([] { throw Cancelled(); }, {}); }),
             "cancelled");
    write_through_plan(file, "the user's", copies);
    QVERIFY(copies.empty() && scratch.file_count() == 1);
  }

  void inputs_and_names_are_known_through_links() {
    const Scratch scratch;
    const std::filesystem::path input = scratch.write("in.ply", "points");
    std::filesystem::create_symlink(input, scratch / "soft.ply");
    std::filesystem::create_hard_link(input, scratch / "hard.ply");
    std::filesystem::create_directory_symlink(scratch.folder(), scratch / "here");
    for (const char* name : {"soft.ply", "hard.ply", "here/in.ply"})
      VERIFY_CONTAINS(error_from([&] { WritePlan().protect({input}).add({scratch / name}); }),
                      "one of the input files");
    VERIFY_CONTAINS(error_from([&] { WritePlan().add({scratch / "new.ply", scratch / "here/./new.ply"}); }),
                    "the same file");
  }

  void no_output_or_side_file_replaces_an_input_of_the_run_or_of_its_project() {
    const JobFolder job;
    const std::string control = contents_of(job.control);
    const std::vector<std::pair<std::string, std::vector<std::string>>> clashes = {
        {"r-control.csv", {"--report", job / "r.csv"}},
        {"p-poses.csv", {"--out", job / "p.ply", "--poses"}},
        {"m-station-02-matrix.txt", {"--out", job / "m.ply", "--poses"}},
        {"e-station-03.csv", {"--out", job / "e.csv", "--each"}},
        {"g-group-2.csv", {"--out", job / "g.csv"}},
        {"plan.pgw", {"--picture", job / "plan.png"}}};
    for (auto [name, arguments] : clashes) {
      const std::filesystem::path table = job.write(name, control);
      std::filesystem::remove(job.project);
      QCOMPARE(stations(job, {"--control", table, "--out", job.project}).status, 0);
      const size_t files = job.file_count();
      for (const std::string& input : {job.project.string(), "--control=" + table.string()}) {
        arguments.push_back(input);
        const Finished run = stations(job, arguments);
        arguments.pop_back();
        QCOMPARE(run.status, 1);
        VERIFY_CONTAINS(run.errors, name + ": it is one of the input files");
        QVERIFY(job.read(name) == control && job.file_count() == files);
      }
    }
    const api::Site site =
        api::register_stations({job.scans[1], job.scans[2]}, {.control = job / "r-control.csv"});
    VERIFY_CONTAINS(error_from([&] { site.write_report(job / "r.csv"); }), "one of the input files");
    VERIFY_CONTAINS(error_from([&] { site.write_clouds(job / "r-control.csv"); }), "one of the input files");
  }

  void two_outputs_never_share_a_name() {
    const JobFolder job;
    const size_t files = job.file_count();
    for (const std::vector<std::string>& arguments : std::vector<std::vector<std::string>>{
             {"--out", job / "a.ply", "--moving-out", job / "a.ply"},
             {"--out", job / "a.ply", "--out", job / "a-poses.csv", "--poses"},
             {"--out", job / "a.ply", "--out", job / "a-group-2.ply"},
             {"--out", job / "a-links.csv", "--report", job / "a.csv"}})
      QCOMPARE(stations(job, arguments).status, 2);
    QCOMPARE(run_cli({"odometry", job.scans[0], job.scans[1], "--map", job / "a.txt", "--tum", job / "a.txt"})
                 .status,
             2);
    QCOMPARE(
        run_cli({"compare", job.scans[0], job.scans[1], "--csv", job / "a", "--report", job / "a"}).status,
        2);
    QCOMPARE(job.file_count(), files);
    QCOMPARE(stations(job, {"--out", job / "a.ply", "--out", job / "a.las", "--poses"}).status, 0);
    QCOMPARE(job.file_count(), files + 5);
  }

  void a_raw_scan_and_the_tables_under_simulate_are_kept_and_named() {
    const Scratch scratch;
    const auto simulate = [&](const char* seed) {
      return run_cli({"simulate", "room", scratch.folder(), "--stations", "3", "--points", "20000", "--seed",
                      seed, "--json"});
    };
    simulate("1");
    QVERIFY(!simulate("1").json().contains("backups"));
    const std::string control = scratch.read("control.csv");
    VERIFY_CONTAINS(simulate("2").errors, "control.csv: the file that was there is kept as control.csv.bak");
    QCOMPARE(scratch.read("control.csv.bak"), control);
    QVERIFY(!std::filesystem::exists(scratch / "station-01.ply.bak"));
    const std::string scan = scratch.read("station-01.ply");
    const Json json = run_cli({"stations", "--json", "--out", scratch / "station-01.ply",
                               scratch / "station-02.ply", scratch / "station-03.ply"})
                          .json();
    QVERIFY(json["backups"].size() == 1 &&
            contents_of(json["backups"][0]["copy"].get<std::string>()) == scan);
  }

  void a_script_replaces_its_own_project_but_not_another_jobs_or_later_work() {
    const JobFolder job;
    for (int run = 0; run < 2; ++run)
      QVERIFY(!stations(job, {"--out", job.project}).json().contains("backups"));
    QVERIFY(!run_cli({"stations", job.project, "--client", "A client", "--out", job.project, "--json"})
                 .json()
                 .contains("backups"));
    const std::vector<std::vector<std::string>> others = {
        {"stations", job.scans[1], job.scans[2], "--out"},
        {"stations", job.scans[0], job.scans[1], "--out"},
        {"compare", job.scans[0], job.scans[1], "--method", "auto", "--project"},
        {"odometry", job.scans[0], job.scans[1], "--out"}};
    for (std::vector<std::string> words : others) {
      const std::string before = contents_of(job.project);
      words.insert(words.end(), {job.project, "--json"});
      QCOMPARE(contents_of(run_cli(words).json().at("backups").at(0).at("copy").get<std::string>()), before);
    }
  }

  void a_newer_project_is_never_replaced() {
    const JobFolder job;
    const std::string newer = R"({"scans": [{"version": 1}], "format": "backsight-project", "version": 99})";
    job.write("job.backsight", newer);
    for (const Finished& run :
         {stations(job, {"--out", job.project}),
          run_cli({"register", job.scans[0], job.scans[1], "--out-matrix", job.project})}) {
      QCOMPARE(run.status, 1);
      VERIFY_CONTAINS(run.errors, "newer Backsight");
    }
    QCOMPARE(contents_of(job.project), newer);
  }

  void a_project_that_changed_on_disk_is_not_saved_over() {
    const JobFolder job;
    stations(job, {"--out", job.project});
    const api::Site site = api::register_stations({job.project});
    for (int save = 0; save < 2; ++save) QVERIFY(site.save_project(job.project).empty());
    QCOMPARE(run_cli({"stations", job.project, "--client", "A client", "--out", job.project}).status, 0);
    VERIFY_CONTAINS(error_from([&] { site.save_project(job.project); }), "has changed on disk");
    QCOMPARE(read_project(job.project).details.client, "A client");
    site.save_project(job / "mine.backsight");
    QCOMPARE(read_project(job / "mine.backsight").details.client, "");
  }

  void no_value_makes_a_project_that_does_not_open() {
    const JobFolder job;
    stations(job, {"--out", job.project});
    const std::string saved = contents_of(job.project);
    for (const char* flag : {"--tolerance", "--prior-radius", "--thin", "--control-sigma", "--unit"}) {
      for (const char* value : {"nan", "inf", "-nan"})
        QCOMPARE(stations(job, {job.project, std::string(flag) + "=" + value, "--out", job.project}).status,
                 2);
    }
    VERIFY_CONTAINS(error_from([&] { api::register_stations({job.project}, {.tolerance = NAN}); }),
                    "must be from");
    Project project = read_project(job.project);
    project.scans[0].prior = {Eigen::Vector3d(0, NAN, 0)};
    VERIFY_CONTAINS(error_from([&] { save_project(project, job.project); }), "would not open again");
    QCOMPARE(contents_of(job.project), saved);
  }
};

BACKSIGHT_TEST(JobFilesTest);

}  // namespace backsight::testing

#include "job_files_test.moc"
