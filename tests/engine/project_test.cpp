#include <fstream>

#include "engine/project/project_file.hpp"
#include "engine/project/result_json.hpp"
#include "engine/simulate/sites.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"
#include "engine/workflow/open.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class ProjectTest : public QObject {
  Q_OBJECT

  static Project registered_project(const std::filesystem::path& folder) {
    Project project;
    for (const auto& file : write_survey(make_site("symmetric-room", 1), {.rays = 40'000}, folder))
      project.add_scan(load_for_project(file).front());
    PairResult result = run_method("auto", {project.loaded(1)->scan, project.loaded(2)->scan});
    result.explanation.plots.push_back({"title", "x", "y", {{"series", true, {1, 2}, {3, 4}}}});
    project.settings_by_method["icp"] = {{"cost", "point"}};
    project.set_pair({1, 2, translation_by({1, 2, 3}), {}});
    project.show_result(project.add_result(
        {0, 1, 2, "auto", {{"seed", "2"}}, std::make_shared<PairResult>(result), Mark::kFailure}));
    return project;
  }

 private Q_SLOTS:
  void a_project_comes_back_whole_after_its_folder_has_moved() {
    const Scratch scratch;
    const Project saved = registered_project(scratch / "Straße 点云/scans");
    save_project(saved, scratch / "Straße 点云/a.backsight");
    std::filesystem::rename(scratch / "Straße 点云", scratch / "moved");
    Project opened = read_project(scratch / "moved/a.backsight");
    QVERIFY(load_project_scans(opened).empty());

    QVERIFY(opened.loaded(opened.source)->scan->points == saved.loaded(saved.source)->scan->points);
    QCOMPARE(opened.settings_by_method, saved.settings_by_method);
    QVERIFY(opened.pair(2, 1).start.value().isApprox(translation_by({-1, -2, -3})));
    const ProjectResult& result = *opened.result(opened.shown_result);
    QCOMPARE(result.mark, Mark::kFailure);
    QCOMPARE(result.settings, saved.results[0].settings);
    QVERIFY(!result.result->judgement.rivals.empty());
    QCOMPARE(result_to_json(*result.result).dump(), result_to_json(*saved.results[0].result).dump());
    QCOMPARE(drawings_to_json(*result.result).dump(), drawings_to_json(*saved.results[0].result).dump());
    QCOMPARE(opened.next_id, saved.next_id);
  }

  void a_missing_scan_is_named_and_its_results_stay() {
    const Scratch scratch;
    save_project(registered_project(scratch.folder()), scratch / "a.backsight");
    std::filesystem::remove(scratch / "station-01.ply");
    Project opened = read_project(scratch / "a.backsight");
    VERIFY_CONTAINS(load_project_scans(opened).at(0), "station-01.ply: no such file");
    QVERIFY(!opened.loaded(1) && opened.loaded(2));
    QCOMPARE(opened.results.size(), 1);
  }

  void the_stored_file_of_format_1_opens() {
    const Project project = read_project(BACKSIGHT_SOURCE_DIR "/tests/fixtures/format-1.backsight");
    QCOMPARE(project.scans.size(), 2);
    const ProjectResult& result = *project.result(project.shown_result);
    QCOMPARE(result.mark, Mark::kSuccess);
    QCOMPARE(result.result->judgement.verdict, Verdict::kDoubtful);
    VERIFY_NEAR(result.result->judgement.rivals.at(0).difference.degrees, 180, 0.1);
  }

  void the_stored_file_of_format_2_opens_whole() {
    const Scratch scratch;
    const std::filesystem::path stored = BACKSIGHT_SOURCE_DIR "/tests/fixtures/format-2.backsight";
    const Project project = read_project(stored);
    QVERIFY(project.is_solved() && project.scans.size() == 3 && project.links.size() == 3 &&
            project.control.size() == 12);
    QVERIFY(project.scans[0].locked && project.scans[1].prior && project.scans[2].crops.size() == 1 &&
            project.pairs.at(0).picks[0].size() == 1);
    QVERIFY(
        std::any_of(project.links.begin(), project.links.end(), std::mem_fn(&ProjectResult::is_disabled)));
    QCOMPARE(project.outcome_of_station(project.scans[2].id)->verdict, Verdict::kAligned);
    save_project(project, scratch / "again.backsight");
    const Json before = Json::parse(std::ifstream(stored));
    const Json after = Json::parse(scratch.read("again.backsight"));
    for (const char* key : {"site", "links", "pairs", "metres_per_unit"})
      QVERIFY2(before[key] == after[key], key);
  }

  void the_stored_file_of_format_3_opens_whole() {
    const Scratch scratch;
    const std::filesystem::path stored = BACKSIGHT_SOURCE_DIR "/tests/fixtures/format-3.backsight";
    const Project project = read_project(stored);
    QVERIFY(project.is_solved() && project.solution->outcome.stations.at(1).accuracy &&
            project.details.client == "A client");
    QCOMPARE(project.recording->runs.at(0).trajectory->frames.size(), 3);
    save_project(project, scratch / "again.backsight");
    const Json before = Json::parse(std::ifstream(stored));
    const Json after = Json::parse(scratch.read("again.backsight"));
    for (const char* key : {"site", "links", "details"}) QVERIFY2(before[key] == after[key], key);
    QVERIFY(before["recording"]["runs"] == after["recording"]["runs"]);
  }

  void newer_and_damaged_files_are_refused() {
    const Scratch scratch;
    const auto refusal = [&](const std::string& text) {
      return error_from([&] { read_project(scratch.write("a.backsight", text)); });
    };
    VERIFY_CONTAINS(refusal("{\"format\": \"backsight-project\", \"version\": 999}"), "newer Backsight");
    VERIFY_CONTAINS(refusal("{\"format\": \"backsight-project\", \"version\": 1}"), "damaged");
    VERIFY_CONTAINS(refusal("{\"format\": \"backsight-project\", \"vers"), "damaged");
    VERIFY_CONTAINS(refusal("[1, 2]"), "not a Backsight project");
    VERIFY_CONTAINS(refusal(std::string(100'000, '[')), "nested too deeply");
  }

  void roles_swap_and_removal_takes_results_along() {
    const Scratch scratch;
    Project project = registered_project(scratch.folder());
    QVERIFY(!project.results[0].counts_as_success());
    project.set_mark(project.shown_result, Mark::kSuccess);
    QVERIFY(project.results[0].counts_as_success());
    project.choose_source(2);
    QCOMPARE(project.target, 1);
    QCOMPARE(project.shown_result, 0);
    project.remove_scan(1);
    QVERIFY(project.results.empty() && project.pairs.empty());
    QCOMPARE(project.target, 0);
  }
};

BACKSIGHT_TEST(ProjectTest);

}  // namespace backsight::testing

#include "project_test.moc"
