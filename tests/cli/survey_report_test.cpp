#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
#include "engine/project/project_file.hpp"
#include "engine/simulate/sites.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"
#include "tests/support/cloud_files.hpp"
#include "tests/support/process.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

/// A job in a grid in feet, from its control to its report.
class SurveyReportTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  Site site_ = make_site("room", 6, 4);
  /// In metres. Here the grid's scale is one to a few parts in a million.
  const Pose world_ = translation_by({300'000, 62'000, 10}) * turn_about_z(1);
  Json answer_;

  Finished again(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), {"stations", "--json", "--no-cache", scratch_ / "job.backsight"});
    return run_cli(arguments);
  }

  std::string control_text(double blunder) const {
    std::string text;
    for (int i = 0; i < 5; ++i) {
      const Eigen::Vector3d feet =
          (world_ * place_of(i) + Eigen::Vector3d(0, 0, i == 0 ? blunder : 0)) / kUsSurveyFoot;
      text += fmt::format("{},{:.4f},{:.4f},{:.4f},=NAIL <{}>\n", 101 + i, feet.y(), feet.x(), feet.z(), i);
    }
    return text;
  }

  static Eigen::Vector3d place_of(int point) {
    return {4 + 9 * std::cos(1.3 * point), 3 + 9 * std::sin(1.3 * point), 0.3 * point};
  }

  std::string page(const std::string& file, int number) const {
    return run_program("pdftotext", {"-layout", "-f", std::to_string(number), "-l", std::to_string(number),
                                     scratch_ / file, "-"})
        .output;
  }

 private Q_SLOTS:
  void initTestCase() {
    write_survey(site_, {.rays = 60'000}, scratch_ / "site");
    std::string picks = "name,station,scan_x,scan_y,scan_z\n";
    for (int i = 0; i < 5; ++i) {
      const Eigen::Vector3d pick = site_.stations[i % 4].inverse() * place_of(i);
      picks += fmt::format("{},station-0{},{},{},{}\n", 101 + i, i % 4 + 1, pick.x(), pick.y(), pick.z());
    }
    const Finished run = run_cli({"stations",
                                  "--json",
                                  "--no-cache",
                                  scratch_ / "site",
                                  "--crs",
                                  "EPSG:2263",
                                  "--control",
                                  scratch_.write("control.txt", control_text(0)),
                                  "--control-columns",
                                  "PNEZD",
                                  "--picks",
                                  scratch_.write("picks.csv", picks),
                                  "--job",
                                  "Depot <7>",
                                  "--client",
                                  "Harbour & Co",
                                  "--operator",
                                  "Crew 2",
                                  "--instrument",
                                  "Simulated",
                                  "--logo",
                                  std::string(BACKSIGHT_SOURCE_DIR) + "/docs/images/joins.png",
                                  "--out",
                                  scratch_ / "job.backsight",
                                  "--out",
                                  scratch_ / "job.las",
                                  "--report",
                                  scratch_ / "r.pdf",
                                  "--report",
                                  scratch_ / "r.html",
                                  "--report",
                                  scratch_ / "r.csv"});
    QVERIFY2(run.status == 0, (run.errors + run.output).c_str());
    answer_ = run.json();
  }

  void the_export_is_in_the_grid_and_its_feet() {
    const Contents exported = read_valid(scratch_ / "job.las");
    VERIFY_CONTAINS(exported.header.reference_system, "New York Long Island");
    QCOMPARE(exported.header.metres_per_unit, kUsSurveyFoot);
    const Eigen::Vector3d first = read_valid(scratch_ / "site/station-01.ply").positions.at(0);
    VERIFY_BELOW((exported.positions.at(0) * kUsSurveyFoot - world_ * site_.stations[0] * first).norm(),
                 0.002);
    VERIFY_BELOW((exported.positions.at(0) * kUsSurveyFoot -
                  pose_from_json(answer_["stations"][0]["world_from_scan"]) * first)
                     .norm(),
                 1e-4);
    QVERIFY(answer_["groups"][0]["reference_system"] == "EPSG:2263" &&
            answer_["stations"][0]["accuracy_95"]["distance"] < 0.005);
  }

  void the_first_page_names_the_job_and_its_accuracy() {
    for (const char* part : {"Depot <7>", "Harbour & Co", "Crew 2", "Accuracy at 95%", "Predicted",
                             "not tested", "LOA", "combined scale"})
      VERIFY_CONTAINS(page("r.pdf", 1), part);
    VERIFY_CONTAINS(run_program("pdfimages", {"-list", "-l", "1", scratch_ / "r.pdf"}).output, "image");
    for (const char* part : {"Depot &#60;7&#62;", "alt=\"Logo\"", "<ellipse",
                             "Slices through the weakest links", "Variance factor"})
      VERIFY_CONTAINS(scratch_.read("r.html"), part);
    VERIFY_CONTAINS(scratch_.read("r-control.csv"), "\"'=NAIL <0>");
    VERIFY_CONTAINS(
        scratch_.read("r-stations.csv"),
        fmt::format("{:.12g}", answer_["stations"][1]["position"][0].get<double>() / kUsSurveyFoot));
    VERIFY_CONTAINS(scratch_.read("r-observations.csv"), R"("101","Control in height","used")");
  }

  void no_heading_is_left_at_the_foot_of_a_page() {
    // More points push all that follows them down the page, a little at a time.
    for (int extra = 0; extra < 36; extra += 3) {
      std::string control = control_text(0);
      for (int i = 0; i < extra; ++i) control += fmt::format("{},1,2,3,spare\n", i);
      again({"--control", scratch_.write("more.txt", control), "--control-columns", "PNEZD", "--report",
             scratch_ / "more.pdf"});
      const QStringList pages =
          QString::fromStdString(run_program("pdftotext", {"-layout", scratch_ / "more.pdf", "-"}).output)
              .split('\f', Qt::SkipEmptyParts);
      QVERIFY(pages.size() > 4);
      for (const QString& text : pages) {
        const QStringList lines = text.split('\n', Qt::SkipEmptyParts);
        for (const char* heading :
             {"Stations", "Control and check points", "Settings", "Statistics", "Tests of the observations",
              "Links", "Loop misclosures", "Files and poses"}) {
          // Below it come its paragraph, a row of headings, a row and the footer.
          for (const QString& line : lines.last(std::min<qsizetype>(4, lines.size())))
            QVERIFY2(line.trimmed() != heading, qPrintable(text.simplified().right(600)));
        }
      }
    }
  }

  void a_blunder_makes_the_job_doubtful_and_a_project_keeps_it_all() {
    const Finished run = again({"--control", scratch_.write("wrong.txt", control_text(0.08)),
                                "--control-columns", "PNEZD", "--out", scratch_ / "wrong.backsight"});
    QCOMPARE(run.status, 3);
    QVERIFY(run.json()["objections"].at(0)["code"] == "blunder" &&
            run.json()["control"]["residuals"].at(0)["set_aside"] == true);
    const Project project = read_project(scratch_ / "wrong.backsight");
    QVERIFY(project.system->is_grid && project.details.client == "Harbour & Co" &&
            project.solution->outcome.objections.size() == 1);
    QVERIFY(project.solution->outcome.stations[2].accuracy->distance ==
            run.json()["stations"][2]["accuracy_95"]["distance"]);
    save_project(project, scratch_ / "copy.backsight");
    QVERIFY(scratch_.read("copy.backsight") == scratch_.read("wrong.backsight"));
  }

  void slips_are_refused_by_name() {
    VERIFY_CONTAINS(again({"--crs", "EPSG:1"}).errors, "'EPSG:1' is no known reference system");
    VERIFY_CONTAINS(again({"--logo", scratch_ / "picks.csv"}).errors,
                    "picks.csv: a logo must be a PNG or a JPEG");
    VERIFY_CONTAINS(
        again({"--logo", scratch_.write("cut.png", "\x89PNG"), "--report", scratch_ / "cut.pdf"}).errors,
        "cut.png: the logo is damaged");
    QCOMPARE(again({"--control-sigma", "0"}).status, 2);
    QCOMPARE(again({"--control-unit", "ft"}).status, 2);
  }
};

BACKSIGHT_TEST(SurveyReportTest);

}  // namespace backsight::testing

#include "survey_report_test.moc"
