#include <QAbstractItemView>
#include <QComboBox>
#include <QLineEdit>
#include <QMessageBox>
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

  void an_unsure_join_is_settled_by_one_click() {
    const Scratch out;
    write_survey(make_site("symmetric-room", 3, 3), {.rays = 60'000}, out / "site");
    Driver user;
    user.drop({out / "site"});
    user.click("register-all");
    user.wait_for_jobs();
    QVERIFY(user.find("joins")->isVisible() && user.find("placement-2")->isVisible());
    for (int left = 2; left > 0 && !user.project().solution->outcome.joins.empty(); --left) {
      user.click("placement-1");
      user.wait_for_jobs();
    }
    QCOMPARE(user.text("site-verdict"), "All aligned");
    QCOMPARE(user.text("join-reason"), "No join is unsure.");
    user.press(Qt::Key_Z, Qt::ControlModifier);
    user.wait_for_jobs();
    QVERIFY(!user.project().solution->outcome.joins.empty());
  }

  void the_full_plan_shows_one_storey_and_a_dragged_station_snaps() {
    const Scratch out;
    const Site hotel = make_site("hotel", 41, 11);
    write_survey(hotel, {.rays = 100'000}, out / "site");
    Driver user;
    user.drop({out / "site"});
    user.answer_with_files({out / "site/priors.csv"});
    user.trigger("import-priors");
    user.click("register-all");
    user.wait_for_jobs();
    user.press(Qt::Key_L, Qt::ControlModifier);
    auto* const plan = user.find<PlanCanvas>("plan");
    QTRY_VERIFY(plan->width() > user.window.width() / 3 && user.views().empty());
    user.choose("storey", 1);
    QVERIFY(plan->storey() == 1 && plan->plan().stands[10].storey == 1 && plan->plan().stands[4].storey == 0);

    // The last station is in a room, and loses its ties.
    const Eigen::Vector3d right = station(user, 10).position - station(user, 9).position;
    user.window.workbench().document.edit("", [](Project& project) {
      const Id last = project.scans.back().id;
      for (const ProjectResult& link : std::vector(project.links)) {
        if (link.source == last || link.target == last) project.set_disabled(link.id, true);
      }
    });
    user.wait_for_jobs();
    QCOMPARE(station(user, 10).verdict, Verdict::kFailed);
    const Eigen::Vector2d roughly = (station(user, 9).position + right).head<2>() + Eigen::Vector2d(0.5, 0.4);
    user.drag(plan, plan->pixel_of(plan->plan().stands[10].place), plan->pixel_of(roughly));
    user.wait_for_jobs();
    QCOMPARE(user.text("site-verdict"), "All aligned");
    VERIFY_BELOW((station(user, 10).position - station(user, 9).position - right).norm(), 0.03);
  }

  void files_with_poses_are_not_moved_without_a_question() {
    const Scratch out;
    run_cli({"stations", scratch_ / "site", "--control", scratch_ / "site/control.csv", "--out",
             out / "site.e57", "--no-cache"});
    Driver user;
    user.drop({out / "site.e57"});
    user.answer_with_button(QDialogButtonBox::Cancel);
    user.click("register-all");
    user.wait_for_jobs();
    QVERIFY(!user.project().solution);
    user.answer([](QWidget* dialog) {
      qobject_cast<QMessageBox*>(dialog)->defaultButton()->click();
      return true;
    });
    user.click("register-all");
    user.wait_for_jobs();
    QCOMPARE(user.text("site-verdict"), "All aligned");
    QCOMPARE(user.find<QComboBox>("placed")->currentText(), "Check only");
    QVERIFY(station(user, 2).world_from_scan.matrix().isIdentity(0));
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
    user.wait_for_jobs();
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

  void a_system_is_found_columns_are_asked_about_and_the_job_is_named() {
    Driver user;
    open_and_register(user);
    QVERIFY(user.text("site-Accuracy").contains(" mm") &&
            user.find<PlanCanvas>("plan")->plan().stands.at(1).ellipse);
    QVERIFY(user.find<QAbstractItemView>("observations")->model()->rowCount() >= 5);
    const auto typing = [](const char* name, const QString& text) {
      return [=](QWidget* dialog) {
        QTest::keyClicks(dialog->findChild<QLineEdit*>(name), text);
        QTest::keyClick(dialog, Qt::Key_Return);
        return true;
      };
    };
    user.answer(typing("system-search", "etrs89 utm 32n"));
    user.trigger("reference-system");
    QTRY_VERIFY_WITH_TIMEOUT(user.project().system.has_value(), 60'000);
    QCOMPARE(user.project().system->definition, "EPSG:25832");
    user.answer(typing("client", "<b>Harbour"));
    user.trigger("job-details");
    QCOMPARE(user.project().details.client, "<b>Harbour");
    user.wait_for_jobs();

    std::string table;
    for (const size_t i : {0, 2}) {
      const Eigen::Vector3d below =
          site_.stations[i].translation() + Eigen::Vector3d(465'000, 5'250'000, 10 - 1.5);
      table += fmt::format("{},{},{},{},NAIL\n", i, below.y(), below.x(), below.z());
    }
    user.answer_with_files({scratch_.write("pnezd.txt", table)});
    user.trigger("import-control");
    user.answer([](QWidget* dialog) {
      const auto* const second = dialog->findChild<QComboBox*>("column-2");
      if (second != nullptr && second->currentText() == "Northing") QTest::keyClick(dialog, Qt::Key_Return);
      return second != nullptr;
    });
    QTRY_VERIFY_WITH_TIMEOUT(user.project().control.size() == 2, 60'000);
    user.wait_for_jobs();
    VERIFY_CONTAINS(user.text("site-notes").toStdString(), "none of it is picked");
    QCOMPARE(user.text("site-verdict"), "Needs attention");
    for (const int row : {0, 1}) {
      user.click_row("control", row);
      user.answer([=](QWidget* dialog) {
        dialog->findChild<QComboBox*>("set-up-station")->setCurrentIndex(2 * row);
        QTest::keyClick(dialog, Qt::Key_Return);
        return true;
      });
      user.trigger("set-up");
      user.wait_for_jobs();
    }
    QCOMPARE(user.text("site-verdict"), "All aligned");
    VERIFY_CONTAINS(user.text("site-System").toStdString(),
                    "ETRS89 / UTM zone 32N (EPSG:25832); a combined scale of 0.99961");
    VERIFY_BELOW((station(user, 1).position - site_.stations[1].translation() -
                  Eigen::Vector3d(465'000, 5'250'000, 10))
                     .norm(),
                 0.005);
  }
};

BACKSIGHT_TEST(StationsWindowTest);

}  // namespace backsight::testing

#include "stations_window_test.moc"
