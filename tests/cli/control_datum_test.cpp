#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/project/project_file.hpp"
#include "engine/simulate/sites.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"
#include "tests/support/geoid_grid.hpp"
#include "tests/support/process.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

/// What the conversion of the control does to a job's verdict, accuracy, report and export.
class ControlDatumTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  Site site_ = make_site("room", 6, 2);
  /// Where the scale of UTM is one.
  const Eigen::Vector3d in_utm_{680'000, 5'300'000, 100};

  /// Four points, of which the first `picked` have picks.
  std::string control(const std::string& headings, const Eigen::Vector3d& origin, int picked = 4,
                      bool is_north_first = false) const {
    std::string text = headings + ",role,station,scan_x,scan_y,scan_z\n";
    for (int i = 0; i < 4; ++i) {
      const Eigen::Vector3d place(4 + 6 * std::cos(1.5 * i), 3 + 6 * std::sin(1.5 * i), 0.3 * i);
      const Eigen::Vector3d pick = site_.stations[i % 2].inverse() * place;
      Eigen::Vector3d world = origin + place;
      if (is_north_first) std::swap(world.x(), world.y());
      text += fmt::format("P{},{},control", i, fmt::join(world, ","));
      text += i < picked ? fmt::format(",station-0{},{}\n", i % 2 + 1, fmt::join(pick, ",")) : "\n";
    }
    return scratch_.write("control.csv", text);
  }

  Finished run(std::vector<std::string> arguments, const std::string& project = "plain.backsight") const {
    arguments.insert(arguments.begin(), {"stations", "--json", "--no-cache", scratch_ / project});
    return run_cli(arguments);
  }

  static std::string objections(const Finished& done) {
    const Json answer = done.json();
    std::string codes;
    for (const Json& each : answer.at("objections")) codes += each.at("code").get<std::string>();
    return codes;
  }

 private Q_SLOTS:
  void initTestCase() {
    write_survey(site_, {.rays = 60'000}, scratch_ / "site");
    QCOMPARE(run({"--out", scratch_ / "plain.backsight"}, "site").status, 0);
  }

  void the_accuracy_of_a_change_of_datum_is_in_the_project_the_answer_and_the_report() {
    const Finished done =
        run({"--control", control("name,E,N,Z", in_utm_), "--control-crs", "32632", "--crs", "25832", "--out",
             scratch_ / "job.backsight", "--report", scratch_ / "r.html"});
    QVERIFY2(done.status == 0, done.output.c_str());
    Json answer = done.json();
    // EPSG states a metre between WGS 84 and ETRS89.
    QVERIFY(answer["control"]["conversion"]["plan_accuracy_metres"] == 1);
    VERIFY_NEAR(answer["accuracy_95"]["predicted"].get<double>(), 1, 0.01);
    VERIFY_NEAR(answer["stations"][1]["accuracy_95"]["distance"].get<double>(), 1, 0.01);
    QVERIFY(answer["accuracy_95"]["usibd_level"].is_null());
    VERIFY_CONTAINS(scratch_.read("r.html"), "the change of datum is good to 1");
    QCOMPARE(read_project(scratch_ / "job.backsight").control_conversion.plan_accuracy, 1);
    VERIFY_CONTAINS(objections(run({"--tolerance", "0.05"}, "job.backsight")), "coarse_conversion");
  }

  void a_ballpark_transformation_is_an_objection() {
    const Finished done = run({"--control", control("name,E,N,Z", in_utm_), "--control-crs",
                               "+proj=utm +zone=32 +ellps=intl", "--crs", "25832"});
    QCOMPARE(objections(done), "ballpark_datum");
    QVERIFY(done.status == 3 && done.json()["accuracy_95"]["usibd_level"].is_null());
  }

  void ellipsoidal_heights_are_not_exported_under_a_vertical_datum() {
    const std::string file = control("name,E,N,Ellipsoidal height", {500'000, 5'300'000, 567});
    Finished done = run({"--control", file, "--crs", "25832+7837", "--out", scratch_ / "out.las"});
    QCOMPARE(objections(done), "unconverted_heights");
    // Versions of PROJ spell the name of the grid differently.
    VERIFY_CONTAINS(lower_case(done.json()["objections"][0]["text"].get<std::string>()), "gcg2016");
    QCOMPARE(facts_of(read_valid(scratch_ / "out.las").header.reference_system)->system.name,
             "ETRS89 / UTM zone 32N");

    done = run({"--control", file, "--crs", "25832+7837", "--geoid",
                scratch_.write("geoid.gtx", geoid_grid()), "--out", scratch_ / "out.las"});
    QCOMPARE(done.status, 0);
    VERIFY_NEAR(done.json()["stations"][0]["position"][2].get<double>(),
                520 + site_.stations[0].translation().z(), 0.01);
    VERIFY_CONTAINS(read_valid(scratch_ / "out.las").header.reference_system, "DHHN2016");

    QCOMPARE(run({"--control", file, "--crs", "25832", "--out", scratch_ / "job.backsight"}).status, 0);
    QCOMPARE(objections(run({"--crs", "25832+7837"}, "job.backsight")), "unconverted_heights");
  }

  void two_picks_cannot_show_which_column_is_the_easting() {
    const Eigen::Vector3d warsaw(637'000, 486'000, 100);
    const std::string file = control("name,X,Y,Z", warsaw, 2, true);
    VERIFY_CONTAINS(objections(run({"--control", file, "--crs", "2180"})), "control_order");
    for (const char* answer : {"--control-x=north", "--swap-control"}) {
      const Finished done = run({"--control", file, "--crs", "2180", answer});
      QVERIFY2(done.status == 0, done.output.c_str());
      VERIFY_NEAR(done.json()["stations"][0]["position"][0].get<double>(),
                  warsaw.x() + site_.stations[0].translation().x(), 0.02);
    }
    QCOMPARE(run({"--control", control("name,X,Y,Z", warsaw), "--crs", "2180"}).status, 0);
  }
};

BACKSIGHT_TEST(ControlDatumTest);

}  // namespace backsight::testing

#include "control_datum_test.moc"
