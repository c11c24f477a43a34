#include <fstream>

#include "engine/workflow/site_job.hpp"
#include "tests/support/process.hpp"
#include "tests/support/saved_job.hpp"

namespace backsight::testing {

/// A saved job keeps its frame, knows its scans by their content, and claims no accuracy that it lacks.
class JobFrameTest : public QObject {
  Q_OBJECT

  /// Goes on from the job's project if there is one, and saves it.
  static Finished go_on(const JobFolder& job, std::vector<std::string> arguments) {
    if (std::filesystem::exists(job.project)) arguments.push_back(job.project);
    arguments.insert(arguments.begin(), {"stations", "--json", "--out", job.project});
    return run_cli(arguments);
  }

  static StationPoses saved(const JobFolder& job) { return poses_in(read_project(job.project)); }

  static double bound_of(const Json& answer, size_t station) {
    return answer.at("stations").at(station).at("accuracy_95").at("distance_at_range");
  }

  /// At the same size and time.
  static void export_again_higher(const std::filesystem::path& scan) {
    const ScanSource before = source_at(scan);
    std::string bytes = contents_of(scan);
    for (size_t z = bytes.find("end_header\n") + 11 + 16; z < bytes.size(); z += 28) {
      double height = 0;
      std::memcpy(&height, &bytes[z], sizeof(height));
      bytes.replace(z, sizeof(height), bytes_of(height + 0.2));
    }
    write_atomically(scan, bytes);
    std::filesystem::last_write_time(scan, before.modified);
  }

  /// How far the first station lies from where it belongs, as seen from the second.
  static double error_after_raising(const JobFolder& job, const Json& answer) {
    const auto pose = [&](size_t i) { return pose_from_json(answer["stations"][i]["world_from_scan"]); };
    return pose_error(pose(1).inverse() * pose(0),
                      job.site.stations[1].inverse() * job.site.stations[0] * translation_by({0, 0, -0.2}))
        .distance;
  }

 private Q_SLOTS:
  void stations_priors_and_a_georeferenced_cloud_leave_the_site_where_it_was() {
    const JobFolder job;
    go_on(job, {job.scans[1], job.scans[2]});
    const StationPoses delivered = saved(job);
    for (const std::vector<std::string>& arguments :
         std::vector<std::vector<std::string>>{{job.scans[3]},
                                               {"--priors", job / "priors.csv"},
                                               {"--lock", "station-04"},
                                               {"--unlock", "station-04"},
                                               {"--chain"}}) {
      QCOMPARE(go_on(job, arguments).status, 0);
      VERIFY_BELOW(largest_move(delivered, saved(job)), 0.003);
    }
    std::filesystem::remove(job.project);
    go_on(job, {job.scans[1], job.scans[2]});
    VERIFY_CONTAINS(go_on(job, {job.in_grid, "--lock", "a-grid"}).errors, "would move the saved site by");
    const Finished added = go_on(job, {job.in_grid});
    QCOMPARE(added.status, 0);
    VERIFY_BELOW(largest_move(delivered, saved(job)), 0.003);
    VERIFY_CONTAINS(added.errors, "--datum a-grid would move the site by up to 54");
    VERIFY_NEAR(added.json()["frame"]["offer"]["distance"].get<double>(), 5'427'200, 100);

    const Json moved = go_on(job, {"--datum", "a-grid"}).json();
    VERIFY_BELOW(largest_move({{"station-02", job.grid_from_site * job.site.stations[1]}}, saved(job)),
                 0.003);
    VERIFY_NEAR(moved["frame"]["moved"]["distance"].get<double>(),
                added.json()["frame"]["offer"]["distance"].get<double>(), 0.01);
    QVERIFY(moved["accuracy_95"]["against"] == "a-grid");
    const StationPoses in_grid = saved(job);
    go_on(job, {job.scans[3]});
    VERIFY_BELOW(largest_move(in_grid, saved(job)), 0.003);
  }

  void a_larger_group_that_is_not_tied_does_not_become_the_main_one() {
    const JobFolder job;
    go_on(job, {job.scans[1], job.scans[2]});
    const StationPoses delivered = saved(job);
    write_survey(make_site("pipework", 1, 3), {.rays = 60'000}, job / "elsewhere");
    const Json answer = go_on(job, {job / "elsewhere"}).json();
    QVERIFY(answer["groups"].size() > 1 && answer["stations"][0]["group"] == 0);
    QCOMPARE(largest_move({*delivered.begin()}, saved(job)), 0);
  }

  void a_settled_join_moves_only_its_own_stations() {
    const Scratch scratch;
    write_survey(make_site("symmetric-room", 3, 2), {.rays = 60'000}, scratch / "site");
    const std::string project = scratch / "a.backsight";
    const Json first = run_cli({"stations", scratch / "site", "--out", project, "--json"}).json();
    const size_t firm = 1 - first["joins"].at(0)["stations"].at(0).get<size_t>();
    for (const char* take : {"1=1", "1=2"}) {
      const Json settled = run_cli({"stations", project, "--take", take, "--json"}).json();
      QVERIFY(settled["verdict"] == "aligned");
      QCOMPARE(settled["stations"][firm]["world_from_scan"].dump(),
               first["stations"][firm]["world_from_scan"].dump());
    }
  }

  void control_moves_a_saved_job_only_when_it_is_asked_for() {
    const JobFolder job;
    go_on(job, {job.scans[1], job.scans[2]});
    const StationPoses delivered = saved(job);
    // As the window imports it.
    Project project = read_project(job.project);
    import_control(job.control, project);
    save_project(project, job.project);
    const Finished withheld = go_on(job, {});
    QCOMPARE(withheld.status, 3);
    QVERIFY(withheld.json()["objections"].at(0)["code"] == "frame_kept");
    VERIFY_NEAR(withheld.json()["frame"]["offer"]["distance"].get<double>(), 1020, 20);
    VERIFY_BELOW(largest_move(delivered, saved(job)), 1e-4);

    const Finished asked = go_on(job, {"--control", job.control});
    QCOMPARE(asked.status, 0);
    VERIFY_CONTAINS(asked.json()["notes"].dump(), "Stations have moved from where the job had them");
    const StationPoses on_control = saved(job);
    VERIFY_BELOW(largest_move({{"station-02", job.control_from_site * job.site.stations[1]}}, on_control),
                 0.003);
    QCOMPARE(go_on(job, {job.scans[3], job.in_grid}).status, 0);
    VERIFY_BELOW(largest_move(on_control, saved(job)), 0.003);
  }

  void a_job_that_loses_its_control_keeps_its_coordinates_and_their_accuracy() {
    const JobFolder job;
    const Json before =
        go_on(job, {job.scans[1], job.scans[2], "--control", job.control, "--control-sigma", "0.02"}).json();
    const StationPoses delivered = saved(job);
    Project project = read_project(job.project);
    project.control.clear();
    save_project(project, job.project);
    for (const std::filesystem::path& added : {job.scans[3], job.scans[0]}) {
      const Json after = go_on(job, {added}).json();
      QCOMPARE(largest_move(delivered, saved(job)), 0);
      VERIFY_NEAR(bound_of(after, 0) / bound_of(before, 0), 1, 0.02);
      QVERIFY(bound_of(after, 2) > 0.6 * bound_of(before, 0));
      QVERIFY(after["accuracy_95"]["against"] == "the control as it was before it changed");
    }
  }

  void a_lock_keeps_the_uncertainty_that_its_coordinates_had() {
    const JobFolder job;
    const Json before = go_on(job, {job.scans[0], job.scans[1], job.scans[2], job.scans[3], "--control",
                                    job.control, "--control-sigma", "0.05"})
                            .json();
    QVERIFY(bound_of(before, 0) > 0.05);
    for (const char* station : {"station-01", "station-03", "station-04"}) {
      const Json after = go_on(job, {"--lock", station, "--report", job / "r.html"}).json();
      for (size_t i = 0; i < 4; ++i)
        QVERIFY(bound_of(after, i) > 0.98 * bound_of(before, i) &&
                bound_of(after, i) < 1.1 * bound_of(before, i));
      QVERIFY(after["accuracy_95"]["usibd_level"] == before["accuracy_95"]["usibd_level"]);
      VERIFY_CONTAINS(job.read("r.html"), "), against the control");
    }
  }

  void a_lock_claims_nothing_against_control_that_has_changed_since() {
    const JobFolder job;
    go_on(job, {job.scans[1], job.scans[2], "--control", job.control});
    QVERIFY(go_on(job, {"--lock", "station-02"}).json()["accuracy_95"]["against"] == "the control");
    const Json weaker = go_on(job, {"--control-sigma", "0.05", "--report", job / "r.html"}).json();
    QVERIFY(weaker["accuracy_95"]["against"] == "the control as it was before it changed");
    VERIFY_CONTAINS(job.read("r.html"), "within the site only");
  }

  void other_control_is_withheld_however_small_its_move_and_however_often_it_is_run() {
    const JobFolder job;
    go_on(job, {job.scans[1], job.scans[2], job.scans[3], "--control", job.control, "--control-sigma", "0.03",
                "--tolerance", "0.1"});
    const StationPoses delivered = saved(job);
    std::string table = "name,x,y,z,sigma_xy,sigma_z\n";
    for (const auto& [name, pose] : delivered)
      table += fmt::format("{},{},{},{},0.005,0.005\n", name, pose(0, 3) + 0.03, pose(1, 3), pose(2, 3));
    for (const std::vector<std::string>& arguments :
         {std::vector<std::string>{"--priors", job.write("surveyed.csv", table)}, {}}) {
      VERIFY_NEAR(go_on(job, arguments).json()["frame"]["offer"]["distance"].get<double>(), 0.03, 0.005);
      QCOMPARE(largest_move(delivered, saved(job)), 0);
    }
    go_on(job, {"--new-frame"});
    VERIFY_NEAR(largest_move(delivered, saved(job)), 0.03, 0.005);
  }

  void a_job_does_not_go_on_without_the_scans_that_hold_its_frame() {
    const JobFolder job;
    go_on(job, {job.scans[0], job.scans[1]});
    go_on(job, {"--lock", "station-01"});
    const std::string before = contents_of(job.project);
    std::filesystem::remove(job.scans[0]);
    VERIFY_CONTAINS(go_on(job, {job.scans[2], "--control", job.control}).errors,
                    "it is locked, but cannot be read");
    std::filesystem::remove(job.scans[1]);
    VERIFY_CONTAINS(go_on(job, {job.scans[2], job.scans[3]}).errors, "holds the job's frame");
    QCOMPARE(contents_of(job.project), before);
    QCOMPARE(go_on(job, {job.scans[2], job.scans[3], "--unlock", "station-01", "--new-frame"}).status, 3);
  }

  void asking_to_refine_goes_back_to_the_given_poses() {
    const JobFolder job;
    go_on(job, {job.scans[1], job.scans[2], "--priors", job / "poses.tsv", "--placed", "refine"});
    const StationPoses given = saved(job);
    go_on(job, {"--datum", "station-03"});
    QVERIFY(largest_move(given, saved(job)) > 1);
    go_on(job, {"--placed", "refine"});
    VERIFY_BELOW(largest_move(given, saved(job)), 0.001);
  }

  void a_lock_of_unknown_accuracy_claims_none_against_the_control() {
    const JobFolder job;
    go_on(job, {job.scans[1], job.scans[2], "--control", job.control});
    go_on(job, {"--lock", "station-02"});
    // As format 3 has it.
    Project project = read_project(job.project);
    project.scans[0].lock_uncertainty.reset();
    save_project(project, job.project);
    VERIFY_CONTAINS(go_on(job, {"--report", job / "r.html"}).json()["accuracy_95"]["against"].dump(),
                    "whose own accuracy is not known");
    VERIFY_CONTAINS(job.read("r.html"), "within the site only");
    QCOMPARE(go_on(job, {"--datum", "station-03"}).status, 2);
  }

  void a_scan_that_was_exported_again_is_noticed_by_the_project() {
    const JobFolder job;
    go_on(job, {job.scans[0], job.scans[1], job.scans[2], "--no-cache", "--mark",
                "station-01,station-02=success"});
    go_on(job, {"--lock", "station-01"});
    StationPoses delivered = saved(job);
    delivered.erase("station-01");
    export_again_higher(job.scans[0]);
    const Finished run = go_on(job, {"--no-cache"});
    VERIFY_CONTAINS(run.errors, "station-01.ply: the file has changed");
    VERIFY_CONTAINS(run.errors, "the links that you added or marked; its lock");
    QVERIFY(read_project(job / "job.backsight.bak").scans[0].locked);
    VERIFY_BELOW(error_after_raising(job, run.json()), 0.003);
    VERIFY_BELOW(largest_move(delivered, saved(job)), 0.003);
    const Finished again = go_on(job, {"--no-cache"});
    QVERIFY(again.errors.empty() && again.json()["pairs_searched"] == 0);
  }

  void a_project_without_digests_doubts_a_scan_that_is_younger() {
    const JobFolder job;
    go_on(job, {job.scans[0], job.scans[1], job.scans[2]});
    Project project = read_project(job.project);
    for (ProjectScan& scan : project.scans) scan.digest = 0;
    save_project(project, job.project);
    export_again_higher(job.scans[0]);
    std::filesystem::last_write_time(job.scans[0], source_at(job.project).modified + std::chrono::hours(1));
    StationPoses others = poses_in(project);
    others.erase("station-01");
    const Finished run = go_on(job, {});
    VERIFY_CONTAINS(run.errors, "station-01.ply: the file is younger than the project");
    VERIFY_BELOW(largest_move(others, saved(job)), 0.003);
    VERIFY_BELOW(error_after_raising(job, run.json()), 0.003);
  }

  void the_cache_knows_a_scan_by_its_content() {
    const JobFolder job;
    const auto run = [&](const std::filesystem::path& first) {
      return run_cli({"stations", first, job.scans[1], "--cache", job / "links", "--json"});
    };
    QVERIFY(run(job.scans[0]).json()["pairs_searched"] == 1);
    make_folder(job / "copy");
    std::filesystem::copy(job.scans[0], job / "copy");
    QVERIFY(run(job / "copy/station-01.ply").json()["pairs_from_cache"] == 1);
    export_again_higher(job.scans[0]);
    const Finished changed = run(job.scans[0]);
    VERIFY_CONTAINS(changed.errors, "station-01.ply: the file has changed");
    QVERIFY(changed.json()["pairs_from_cache"] == 0);
    VERIFY_BELOW(error_after_raising(job, changed.json()), 0.003);
  }
};

BACKSIGHT_TEST(JobFrameTest);

}  // namespace backsight::testing

#include "job_frame_test.moc"
