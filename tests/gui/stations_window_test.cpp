#include <QAbstractItemView>
#include <QComboBox>
#include <QPushButton>
#include <QSet>

#include "engine/project/project_file.hpp"
#include "engine/report/site_tables.hpp"
#include "engine/simulate/sites.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"
#include "tests/gui/driver.hpp"
#include "tests/support/cloud_files.hpp"
#include "tests/support/process.hpp"
#include "widgets/network/plan_canvas.hpp"

namespace backsight::testing {

class StationsWindowTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  Site site_ = make_site("room", 6, 4);
  std::vector<std::filesystem::path> files_ = write_survey(site_, {.rays = 60'000}, scratch_ / "site");

  void open_and_register(Driver& user) const {
    user.drop({scratch_ / "site"});
    user.click("register-all");
    user.wait_for_jobs();
    QCOMPARE(user.text("site-verdict"), "All aligned");
  }

  static const StationOutcome& station(Driver& user, size_t index) {
    return *user.project().outcome_of_station(user.project().scans.at(index).id);
  }

 private Q_SLOTS:
  void a_folder_becomes_a_network_a_report_and_an_e57() {
    const Scratch out;
    Driver user;
    open_and_register(user);
    QVERIFY(user.project().links.size() >= 5 &&
            user.find<QAbstractItemView>("loops")->model()->rowCount() > 0);
    QSet<int> hues;
    const QImage picture = user.picture();
    for (int i = 0; i < picture.width() * picture.height(); i += 7) {
      const QColor colour = picture.pixelColor(i % picture.width(), i / picture.width());
      if (colour.saturation() > 120 && colour.value() > 120) hues << colour.hue() / 30;
    }
    QVERIFY(hues.size() >= 4);

    user.answer_with_files({out / "report.pdf"});
    user.click("site-report-button");
    user.answer_export(".e57", out / "site.e57");
    user.click("export-scans-button");
    user.wait_for_jobs();
    QVERIFY(out.read("report.pdf").starts_with("%PDF") && out.read("report.pdf").size() > 20'000);
    // The plan takes the second page, and no more.
    VERIFY_CONTAINS(run_program("pdftotext", {"-f", "3", "-l", "3", out / "report.pdf", "-"}).output,
                    "Stations");
    VERIFY_BELOW(worst_gap(read_valid(files_[3]).positions, read_valid(out / "site.e57", 3).positions,
                           station(user, 3).world_from_scan),
                 1e-4);

    user.save_as(out / "job.backsight");
    Driver next_day;
    next_day.drop({out / "job.backsight"});
    QCOMPARE(next_day.text("site-Links"), user.text("site-Links"));
    QVERIFY(next_day.project().is_solved() &&
            station(next_day, 2).world_from_scan.matrix() == station(user, 2).world_from_scan.matrix());
  }

  void a_link_is_shown_marked_disabled_redone_and_added() {
    Driver user;
    open_and_register(user);
    const auto* const plan = user.find<PlanCanvas>("plan");
    const Plan::Line line = plan->plan().lines.back();
    QTest::mouseClick(
        user.find("plan"), Qt::LeftButton, {},
        plan->pixel_of(0.4 * plan->plan().stands[line.from].place + 0.6 * plan->plan().stands[line.to].place)
            .toPoint());
    QVERIFY(user.project().is_link(user.project().shown_result));
    user.click_row("links", 0);
    const Id link = listed_links(user.project()).front();
    QCOMPARE(user.project().shown_result, link);
    const RolePixels seen = user.colours();
    QVERIFY(seen.magenta > 1000 && seen.yellow > 1000 && seen.green > 1000);

    const auto state_after = [&](Qt::Key key, Qt::KeyboardModifiers modifiers = {}) {
      user.press(key, modifiers);
      user.wait_for_jobs();
      return user.project().is_solved() ? user.project().outcome_of_link(link)->state : LinkState::kUnused;
    };
    QCOMPARE(state_after(Qt::Key_F), LinkState::kRejected);
    QCOMPARE(state_after(Qt::Key_Z, Qt::ControlModifier), LinkState::kChecked);
    QCOMPARE(state_after(Qt::Key_D), LinkState::kDisabled);
    user.trigger("redo-with-icp");
    user.wait_for_jobs();
    QCOMPARE(user.project().result(user.project().shown_result)->method, "icp");
    QCOMPARE(user.project().outcome_of_link(user.project().shown_result)->state, LinkState::kChecked);

    user.answer([](QWidget* dialog) {
      dialog->findChild<QComboBox*>("link-source")->setCurrentIndex(3);
      dialog->findChild<QComboBox*>("link-target")->setCurrentIndex(0);
      dialog->findChild<QDialogButtonBox*>()->button(QDialogButtonBox::Ok)->click();
      return true;
    });
    user.trigger("add-link");
    user.wait_for_jobs();
    const ProjectResult& added = *user.project().result(user.project().shown_result);
    QVERIFY(added.is_added_by_user && user.project().scan(added.source)->name == "station-04");
    user.press(Qt::Key_A);
    QVERIFY(user.find("site-verdict")->isVisible());
  }

  void a_station_is_added_to_locked_ones() {
    Driver user;
    user.drop({files_[0], files_[1], files_[2]});
    user.press(Qt::Key_R, Qt::ControlModifier);
    user.wait_for_jobs();
    user.click_row("stations", 1);
    user.press(Qt::Key_L);
    user.wait_for_jobs();
    const Pose locked = station(user, 1).world_from_scan;
    const std::vector<ProjectResult> links = user.project().links;
    user.drop({files_[3]});
    QCOMPARE(user.text("site-verdict"), "Out of date");
    QVERIFY(!user.find<QAction>("site-report")->isEnabled());
    user.click("register-all");
    user.wait_for_jobs();
    QCOMPARE(user.text("site-verdict"), "All aligned");
    QVERIFY(station(user, 1).world_from_scan.matrix() == locked.matrix());
    for (const ProjectResult& link : links) QVERIFY(user.project().result(link.id)->result == link.result);
  }

  void priors_come_from_a_table_or_a_drag() {
    Driver user;
    user.drop({scratch_ / "site"});
    user.answer_with_files({scratch_ / "site/priors.csv"});
    user.trigger("import-priors");
    auto* const plan = user.find<PlanCanvas>("plan");
    const Eigen::Vector2d wanted = plan->plan().stands[0].place + Eigen::Vector2d(0, 0.9);
    user.drag(plan, plan->pixel_of(plan->plan().stands[0].place), plan->pixel_of(wanted));
    VERIFY_BELOW((user.project().scans[0].prior.value().position.head<2>() - wanted).norm(), 0.1);
    user.click("chain");
    user.click("register-all");
    user.wait_for_jobs();
    QCOMPARE(user.text("site-Links"), "0 checked, 3 unchecked");
    VERIFY_BELOW((station(user, 3).position - site_.stations[3].translation()).norm(), 0.8);
  }

  void control_is_imported_picked_and_fitted() {
    Driver user;
    open_and_register(user);
    user.press(Qt::Key_1);
    const Pose world = translation_by({277000, 4414000, 50}) * turn_about_z(1);
    std::string table = "Point;Easting;Northing;Height\n";
    std::vector<Eigen::Vector3d> spots;
    // On the floor, in the ring of it that each scanner sees best.
    for (size_t i = 0; i < 4; ++i) {
      spots.emplace_back(site_.stations[i](0, 3), site_.stations[i](1, 3) + (i % 2 == 0 ? 1 : -1), 0);
      const Eigen::Vector3d surveyed = world * spots.back();
      table += fmt::format("<P{}>;{};{};{}\n", i, surveyed.x(), surveyed.y(), surveyed.z());
    }
    user.answer_with_files({scratch_.write("control.csv", table)});
    user.trigger("import-control");
    user.trigger("pick-control");
    for (const Eigen::Vector3d& spot : spots) {
      user.press(Qt::Key_0);
      user.click_place(station(user, 0).world_from_scan * site_.stations[0].inverse() * spot);
      user.wait_for_jobs();
    }
    for (const ControlPoint& point : user.project().control) QCOMPARE(point.picks.size(), 1);
    QVERIFY(user.project().solution->outcome.groups[0].is_on_control);
    VERIFY_BELOW((station(user, 2).position - (world * site_.stations[2]).translation()).head<2>().norm(),
                 0.2);
    user.trigger("check-point");
    user.wait_for_jobs();
    VERIFY_CONTAINS(user.text("site-Check points").toStdString(), "on 1 pick");
    user.trigger("swap-control");
    user.wait_for_jobs();
    VERIFY_CONTAINS(user.text("site-notes").toStdString(), "easting and northing seem to be swapped");
  }
};

BACKSIGHT_TEST(StationsWindowTest);

}  // namespace backsight::testing

#include "stations_window_test.moc"
