#include "engine/compare/pair_table.hpp"
#include "engine/compare/presets.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/pipeline/timed_run.hpp"
#include "engine/project/project_file.hpp"
#include "engine/report/comparison_tables.hpp"
#include "tests/support/process.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class CompareTest : public QObject {
  Q_OBJECT

  struct NoOptions {};

  Scratch scratch_;
  std::string table_ = scratch_ / "room/pairs.tsv";
  std::string source_ = scratch_ / "room/station-02.ply";
  std::string target_ = scratch_ / "room/station-01.ply";

  static qsizetype count_in(const std::string& text, const char* part) {
    return QString::fromStdString(text).count(part);
  }

 private Q_SLOTS:
  void initTestCase() {
    qputenv("XDG_CONFIG_HOME", (scratch_ / "config").c_str());
    QCOMPARE(run_cli({"simulate", "room", scratch_ / "room", "--points", "60000", "--stations", "3"}).status,
             0);
  }

  void a_table_gives_a_run_for_each_pair_and_setting() {
    const Finished done = run_cli({"compare", table_, "--method", "auto", "--method", "icp:cost=point",
                                   "--set", "max_iterations=3", "--csv", scratch_ / "t.csv", "--report",
                                   scratch_ / "r.html", "--project", scratch_ / "p.backsight", "--json"});
    QCOMPARE(done.status, 0);
    const Json json = done.json();
    QCOMPARE(json.at("runs").size(), 6);
    QVERIFY(json.at("runs").at(1).at("settings") == Json({{"cost", "point"}, {"max_iterations", "3"}}));
    const Json& ours = json.at("summary").at(0);
    QVERIFY(ours.at("right") == 3 && ours.at("aligned") == 3 && ours.at("false_greens") == 0);
    QVERIFY(json.at("summary").at(1).at("right") == 0 && json.at("summary").at(1).at("aligned") == 0);
    const Json& error = json.at("runs").at(0).at("truth_error");
    QVERIFY(error.at("summed_euler_degrees").get<double>() >= 0.99 * error.at("degrees").get<double>());

    QCOMPARE(count_in(scratch_.read("t.csv"), "\r\n"), 7);
    const std::string html = scratch_.read("r.html");
    QCOMPARE(count_in(html, "src=\"data:image/png;base64,iVBORw0KGgo"), 15);
    QCOMPARE(count_in(html, "src=") + count_in(html, "href="), 15);
    VERIFY_CONTAINS(
        scratch_.read("t.csv"),
        "seconds,prepare_seconds,propose_seconds,refine_seconds,judge_seconds,reason,refined_by_distance");
    QCOMPARE(csv_text(runs_table(read_project(scratch_ / "p.backsight"))), scratch_.read("t.csv"));
  }

  void a_sweep_runs_each_value_and_is_plotted() {
    const Json json = run_cli({"compare", source_, target_, "--method", "icp", "--method", "auto", "--sweep",
                               "max_iterations=1:5:3", "--report", scratch_ / "s.html", "--project",
                               scratch_ / "s.backsight", "--json"})
                          .json();
    QCOMPARE(json.at("runs").size(), 4);
    QVERIFY(json.at("runs").at(2).at("figures").at("iterations").at("values").at(0) == 5);
    QCOMPARE(sweep_plots(read_project(scratch_ / "s.backsight")).back().series.at(0).x,
             (std::vector<double>{1, 3, 5}));
    QCOMPARE(count_in(scratch_.read("s.html"), "<polyline"), 3);
    for (const char* bad :
         {"max_iterations=0,1", "max_iterations=a", "magic=1,2", "cost=1,2", "max_iterations=1:2:1e9"}) {
      QCOMPARE(run_cli({"compare", source_, target_, "--method", "icp", "--sweep", bad}).status, 2);
    }
  }

  void an_error_or_a_timeout_costs_only_its_own_row() {
    const std::string table = scratch_.write(
        "room/mixed.csv", "Source;Target\nmissing.ply;station-01.ply\nstation-02.ply;station-01.ply\n");
    const Finished done =
        run_cli({"compare", table, "--method", "icp:voxel=1e-6", "--method", "auto", "--json"});
    VERIFY_CONTAINS(done.errors, "missing.ply: no such file");
    const Json runs = done.json().at("runs");
    VERIFY_CONTAINS(runs.at(1).at("reasons").dump(), "could not be read");
    VERIFY_CONTAINS(runs.at(2).at("reasons").dump(), "would exhaust the memory");
    QVERIFY(runs.at(3).at("verdict") == "aligned");

    const DescribedPairMethod<NoOptions> endless(
        "", {}, [](const PairInput& input, const NoOptions& /*options*/) -> Proposal {
          while (true) input.progress.throw_if_cancelled();
        });
    const auto method = [&]() -> const PairMethod& { return endless; };
    const ScanPtr scan = load_scan(source_);
    QVERIFY(has_reason(timed_run(scan, scan, method, {}, 0.3), "timeout"));
    std::stop_source stop;
    const Progress cancels_midway(stop.get_token(), [&](double fraction, std::string_view /*step*/) {
      if (fraction > 0) stop.request_stop();
    });
    QCOMPARE(error_from([&] { timed_run(scan, scan, method, {}, 1e5, cancels_midway); }), "cancelled");
  }

  void test_pairs_overlap_under_their_truth_and_share_no_point() {
    QCOMPARE(run_cli({"make-pairs", target_, scratch_ / "cut", "--set", "count=3", "--set", "points=5000",
                      "--set", "overlap=0.5"})
                 .status,
             0);
    const PairTable table = read_pair_table(scratch_ / "cut/pairs.tsv");
    QCOMPARE(table.pairs.size(), 3);
    QVERIFY(table.tolerance.value().summed_euler);
    const ScanPtr whole = load_scan(target_);
    const KdTree in_whole(whole->points);
    for (const TablePair& pair : table.pairs) {
      const Points source = moved(pair.truth.value(), load_scan(pair.source)->points);
      const ScanPtr target = load_scan(pair.target);
      const KdTree in_target(target->points);
      QVERIFY(source.size() > 2500 && source.size() <= 5000 &&
              rotation_degrees(pair.truth.value().linear()) > 1);
      double near = 0;
      for (const Point& point : source) {
        QVERIFY(in_whole.nearest(point, 1e-4F) != kNoPoint && in_target.nearest(point, 1e-4F) == kNoPoint);
        near += in_target.nearest(point, 0.3F) != kNoPoint ? 1 : 0;
      }
      VERIFY_NEAR(near / static_cast<double>(source.size()), 0.5, 0.15);
    }
    VERIFY_CONTAINS(run_cli({"make-pairs", target_, scratch_ / "cut"}).errors, "already holds a table");
  }

  void presets_are_saved_used_and_deleted() {
    QCOMPARE(run_cli({"presets", "--save", "Zwei Schritte", "--method", "icp", "--set", "max_iterations=2"})
                 .status,
             0);
    QCOMPARE(run_cli({"presets", "--save", "bad", "--method", "icp", "--set", "max_iterations=0"}).status, 2);
    QVERIFY(run_cli({"register", source_, target_, "--preset", "Zwei Schritte", "--json"})
                .json()
                .at("figures")
                .at("iterations")
                .at("values")
                .at(0) == 2);
    QVERIFY(run_cli({"compare", source_, target_, "--preset", "Zwei Schritte", "--json"})
                .json()
                .at("runs")
                .at(0)
                .at("method") == "icp");
    QVERIFY(run_cli({"presets", "--delete", "Zwei Schritte", "--json"}).json().at("presets").empty());

    QVERIFY(read_presets(BACKSIGHT_SOURCE_DIR "/tests/fixtures/presets-1.json").at("Quick ICP") ==
            (Entrant{"icp", {{"max_iterations", "10"}}}));
    const std::string newer = "{\"format\": \"backsight-presets\", \"version\": 2}";
    scratch_.write("config/backsight/presets.json", newer);
    VERIFY_CONTAINS(run_cli({"presets", "--save", "a"}).errors, "newer Backsight");
    QCOMPARE(scratch_.read("config/backsight/presets.json"), newer);
  }

  void names_stay_text_in_csv_and_html() {
    const std::string hostile = scratch_ / "=1+<b>\"x\",y.ply";
    std::filesystem::copy_file(source_, hostile);
    QCOMPARE(run_cli({"compare", hostile, target_, "--method", "icp", "--csv", scratch_ / "n.csv", "--report",
                      scratch_ / "n.html"})
                 .status,
             0);
    VERIFY_CONTAINS(scratch_.read("n.csv"), "\r\n\"'=1+<b>\"\"x\"\",y\",");
    QCOMPARE(count_in(scratch_.read("n.html"), "=1+<b>"), 0);
    VERIFY_CONTAINS(scratch_.read("n.html"), "=1+&#60;b&#62;&#34;x&#34;,y");
  }

  void bad_tables_are_refused_with_the_line() {
    const auto refusal = [&](const std::string& text) {
      return error_from([&] { read_pair_table(scratch_.write("bad.tsv", text)); });
    };
    VERIFY_CONTAINS(refusal("from\tto\na\tb\n"), "headings source and target");
    VERIFY_CONTAINS(refusal("source\ttarget\n"), "no pairs");
    VERIFY_CONTAINS(refusal("source\ttarget\na\n"), "line 2: the target is missing");
    VERIFY_CONTAINS(refusal("source\ttarget\tm00\na\tb\t1\n"), "1 of the 16 values");
  }
};

BACKSIGHT_TEST(CompareTest);

}  // namespace backsight::testing

#include "compare_test.moc"
