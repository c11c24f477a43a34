#include <QMessageBox>
#include <QPushButton>

#include "tests/gui/driver.hpp"
#include "tests/support/process.hpp"
#include "tests/support/saved_job.hpp"

namespace backsight::testing {

class SavedJobWindowTest : public QObject {
  Q_OBJECT

  static void open_saved(const JobFolder& job, Driver& user) {
    QCOMPARE(run_cli({"stations", job.scans[1], job.scans[2], job.scans[3], "--out", job.project}).status, 0);
    user.drop({job.project});
  }

  /// Returns the question.
  static std::string answer_move(Driver& user, const QString& action, QMessageBox::StandardButton button) {
    std::string question;
    user.answer([&](QWidget* dialog) {
      auto* const box = qobject_cast<QMessageBox*>(dialog);
      if (box == nullptr) return false;
      question = box->text().toStdString();
      box->button(button)->click();
      return true;
    });
    user.trigger(action);
    user.wait_for_jobs();
    return question;
  }

 private Q_SLOTS:
  void control_moves_the_site_once_the_user_has_seen_how_far() {
    const JobFolder job;
    Driver user;
    open_saved(job, user);
    QVERIFY(!user.find("move-site-button")->isVisible());
    const StationPoses delivered = poses_in(user.project());
    user.answer_with_files({job.control});
    user.trigger("import-control");
    user.wait_for_jobs();
    QTRY_VERIFY_WITH_TIMEOUT(user.find("move-site-button")->isVisible(), 60'000);
    VERIFY_CONTAINS(user.text("site-notes").toStdString(), "The control would move the site by up to 10");
    VERIFY_CONTAINS(answer_move(user, "move-site", QMessageBox::Cancel), "will move by up to 10");
    VERIFY_BELOW(largest_move(delivered, poses_in(user.project())), 1e-4);

    answer_move(user, "move-site", QMessageBox::Ok);
    QCOMPARE(user.text("site-verdict"), "All aligned");
    QVERIFY(!user.find("move-site-button")->isVisible());
    VERIFY_BELOW(largest_move({{"station-02", job.control_from_site * job.site.stations[1]}},
                              poses_in(user.project())),
                 0.003);
    user.press(Qt::Key_Z, Qt::ControlModifier);
    VERIFY_BELOW(largest_move(delivered, poses_in(user.project())), 1e-4);
  }

  void a_georeferenced_cloud_or_any_station_can_become_the_datum() {
    const JobFolder job;
    Driver user;
    open_saved(job, user);
    const StationPoses delivered = poses_in(user.project());
    user.drop({job.in_grid});
    user.click("register-all");
    user.wait_for_jobs();
    VERIFY_BELOW(largest_move(delivered, poses_in(user.project())), 0.003);
    VERIFY_CONTAINS(answer_move(user, "move-site", QMessageBox::Ok), "the frame of a-grid");
    VERIFY_BELOW(
        largest_move({{"station-02", job.grid_from_site * job.site.stations[1]}}, poses_in(user.project())),
        0.003);
    user.click_row("stations", 1);
    answer_move(user, "make-datum", QMessageBox::Ok);
    QVERIFY(user.project()
                .outcome_of_station(user.project().scans[1].id)
                ->world_from_scan.matrix()
                .isIdentity(0));
  }

  void a_project_that_changed_on_disk_is_not_saved_over() {
    const JobFolder job;
    Driver user;
    open_saved(job, user);
    run_cli({"stations", job.project, "--client", "A client", "--out", job.project});
    user.trigger("save");
    VERIFY_CONTAINS(user.text("notice").toStdString(), "has changed on disk");
    QCOMPARE(read_project(job.project).details.client, "A client");
    user.save_as(job / "mine.backsight");
    user.trigger("save");
    QVERIFY(read_project(job / "mine.backsight").is_solved() &&
            !std::filesystem::exists(job / "mine.backsight.bak"));
  }

  void a_scan_that_has_changed_is_named_and_the_job_is_out_of_date() {
    const JobFolder job;
    run_cli({"stations", job.scans[1], job.scans[2], job.scans[3], "--out", job.project});
    export_scan(source_at(job.scans[0]), Pose::Identity(), job.scans[3]);
    Driver user;
    user.drop({job.project});
    VERIFY_CONTAINS(user.text("notice").toStdString(), "station-04.ply: the file has changed");
    QCOMPARE(user.text("site-verdict"), "Out of date");
    QVERIFY(!user.find<QAction>("site-report")->isEnabled());
    user.click("register-all");
    user.wait_for_jobs();
    QCOMPARE(user.text("site-verdict"), "All aligned");
    VERIFY_BELOW(largest_move({{"station-04", job.site.stations[1].inverse() * job.site.stations[0]}},
                              poses_in(user.project())),
                 0.003);
  }
};

BACKSIGHT_TEST(SavedJobWindowTest);

}  // namespace backsight::testing

#include "saved_job_window_test.moc"
