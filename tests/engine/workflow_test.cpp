#include "backsight/backsight.hpp"
#include "engine/report/site_tables.hpp"
#include "engine/simulate/sites.hpp"
#include "engine/workflow/comparison.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"
#include "engine/workflow/site.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class WorkflowTest : public QObject {
  Q_OBJECT

  const Scratch scratch_;
  std::vector<std::filesystem::path> files_;

  Project opened() const {
    Project project;
    open_stations({{files_[0]}, {files_[1]}, {files_[2]}}, project);
    return project;
  }

  static api::Error::Kind kind_thrown_by(const std::function<void()>& action) {
    try {
      action();
    } catch (const api::Error& error) {
      return error.kind;
    }
    throw std::logic_error("nothing was thrown");
  }

 private Q_SLOTS:
  void initTestCase() { files_ = write_survey(make_site("room", 2, 3), {.rays = 60'000}, scratch_.folder()); }

  void a_station_in_degrees_is_skipped_and_named() {
    Project project = opened();
    auto scan = std::make_shared<Scan>(*project.scans[2].loaded->scan);
    scan->is_in_degrees = true;
    project.scans[2].loaded = std::make_shared<LoadedScan>(LoadedScan{scan, {}});
    PreparedStations prepared;
    QVERIFY(adopt(register_site(project, link_search(project, plugins(), {}), prepared), project));
    QCOMPARE(project.solution->stations.size(), 2);
    for (const StationOutcome& station : project.solution->outcome.stations)
      QCOMPARE(station.verdict, Verdict::kAligned);
    QCOMPARE(site_verdict(project), Verdict::kDoubtful);
    VERIFY_CONTAINS(project.solution->outcome.notes.back(), "station-03.ply: its x and y are degrees");
    QVERIFY(can_be_adjusted(project));
  }

  void a_cancelled_comparison_has_handed_over_its_finished_runs() {
    const Project project = opened();
    const Comparison comparison(project, {project.pair(project.source, project.target)}, {{"auto"}, {"icp"}});
    const std::stop_source stop;
    std::vector<ProjectResult> runs;
    const auto take = [&](ProjectResult run) {
      runs.push_back(std::move(run));
      stop.request_stop();
    };
    QCOMPARE(error_from([&] { run_comparison(comparison, plugins(), take, Progress(stop.get_token())); }),
             "cancelled");
    QCOMPARE(runs.size(), 1);
    VERIFY_VERDICT(*runs[0].result, Verdict::kAligned);
  }

  void the_public_headers_give_the_pose_of_the_workflow() {
    const Project project = opened();
    const PairJob job = pair_job(project, project.source, project.target);
    const Pose expected = run_pair(job, plugins()).result->target_from_source.value();
    const api::PairResult found =
        api::register_pair(api::Cloud::read(files_[0]), api::Cloud::read(files_[1]));
    QCOMPARE(found.verdict, api::Verdict::kAligned);
    for (int i = 0; i < 16; ++i)
      QCOMPARE(found.target_from_source.value()[i / 4][i % 4], expected(i / 4, i % 4));

    std::vector<api::Xyz> points;
    for (const Point& point : job.source.scan->points)
      points.push_back({point.x() + 5e5, point.y(), point.z()});
    const api::Matrix far =
        api::register_pair(api::Cloud::from_points(points, api::Xyz{5e5, 0, 0}), api::Cloud::read(files_[1]))
            .target_from_source.value();
    for (int row = 0; row < 3; ++row) VERIFY_NEAR(5e5 * far[row][0] + far[row][3], expected(row, 3), 1e-3);
  }

  void the_public_headers_throw_their_own_errors() {
    const api::Cloud cloud = api::Cloud::read(files_[0]);
    QCOMPARE(kind_thrown_by([&] { api::Cloud::read(scratch_ / "none.ply"); }), api::Error::Kind::kBadInput);
    QCOMPARE(kind_thrown_by([&] { api::register_pair(cloud, cloud, {.method = "none"}); }),
             api::Error::Kind::kBadUsage);
    QCOMPARE(kind_thrown_by([&] { api::register_pair(cloud, cloud, {.start = {}}); }),
             api::Error::Kind::kBadUsage);
    const std::stop_source stop;
    stop.request_stop();
    QCOMPARE(kind_thrown_by([&] { api::register_stations(files_, {.monitor = {stop.get_token()}}); }),
             api::Error::Kind::kCancelled);
  }
};

BACKSIGHT_TEST(WorkflowTest);

}  // namespace backsight::testing

#include "workflow_test.moc"
