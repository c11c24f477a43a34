#include <QAbstractButton>
#include <QLineEdit>
#include <QSignalSpy>
#include <QThread>

#include "engine/io/matrix_file.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/simulate/sites.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"
#include "tests/gui/driver.hpp"

namespace backsight::testing {

class PairWindowTest : public QObject {
  Q_OBJECT

  static constexpr int kPlenty = 3000;

  Scratch scratch_;
  Site site_ = make_site("room", 2);
  std::vector<std::filesystem::path> files_ = write_survey(site_, {.rays = 100'000}, scratch_.folder());

  static void open_and_register_demo(Driver& user, const QString& site) {
    user.trigger("demo-" + site);
    user.wait_for_jobs();
    user.click("register");
    user.wait_for_jobs();
  }

 private Q_SLOTS:
  void open_register_mark_export_save_and_reopen() {
    Driver user;
    QVERIFY(!user.find("register")->isEnabled() && user.views().empty());
    user.answer_with_files(files_);
    user.press(Qt::Key_O, Qt::ControlModifier);
    user.wait_for_jobs();
    RolePixels seen = user.colours();
    QVERIFY(seen.magenta > kPlenty && seen.yellow > kPlenty);
    QCOMPARE(seen.green, 0);

    user.click("register");
    user.wait_for_jobs();
    QCOMPARE(user.text("verdict"), "Aligned");
    seen = user.colours();
    QVERIFY(seen.magenta > kPlenty && seen.yellow > kPlenty && seen.green > kPlenty);
    user.press(Qt::Key_B);
    QVERIFY(user.colours(0).yellow > kPlenty && user.colours(0).green == 0);
    QVERIFY(user.colours(1).green > kPlenty && user.colours(1).yellow == 0);

    user.press(Qt::Key_S);
    QCOMPARE(user.text("tally"), "1 of 1 successful, 1 marked");
    user.answer_with_files({scratch_ / "out.ply"});
    user.press(Qt::Key_E, Qt::ControlModifier);
    user.wait_for_jobs();
    user.answer_with_files({scratch_ / "matrix.txt"});
    user.trigger("export-matrix");
    const Pose pose = read_matrix(scratch_ / "matrix.txt");
    VERIFY_BELOW(pose_error(pose, site_.stations[1].inverse() * site_.stations[0]).distance, 0.001);
    VERIFY_BELOW(
        (load_scan(scratch_ / "out.ply")->points.back() - moved(pose, load_scan(files_[0])->points).back())
            .norm(),
        1e-5);

    QVERIFY(user.window.isWindowModified());
    user.answer_with_files({scratch_ / "job.backsight"});
    user.press(Qt::Key_S, Qt::ControlModifier);
    QVERIFY(!user.window.isWindowModified());

    Driver next_day;
    next_day.drop({scratch_ / "job.backsight"});
    QCOMPARE(next_day.text("verdict"), "Aligned");
    QCOMPARE(next_day.text("metric-RMSE"), user.text("metric-RMSE"));
    QVERIFY(next_day.find<QAbstractButton>("success")->isChecked());
    QVERIFY(next_day.colours().green > kPlenty);
    QVERIFY(next_day.text("accuracy").contains(" mm at the scanner, "));
  }

  void a_fitted_scale_stays_with_the_project() {
    std::string text;
    const ScanPtr small = load_scan(files_[0]);
    for (const Point& point : small->points)
      text += fmt::format("{} {} {}\n", point.x() / 2, point.y() / 2, point.z() / 2);
    Driver user;
    user.drop({scratch_.write("small.xyz", text), files_[1]});
    user.trigger("fit-scale");
    user.wait_for_jobs();
    QCOMPARE(user.text("verdict"), "Aligned");
    VERIFY_NEAR(user.text("metric-Scale").toDouble(), 2, 1e-3);
    user.save_as(scratch_ / "scaled.backsight");

    Driver next_day;
    next_day.drop({scratch_ / "scaled.backsight"});
    const Project& project = next_day.project();
    const Pose pose = project.result(project.shown_result)->result->target_from_source.value();
    const Pose truth = site_.stations[1].inverse() * site_.stations[0];
    VERIFY_BELOW((moved(pose, project.loaded(project.source)->scan->points).back() -
                  moved(truth, load_scan(files_[0])->points).back())
                     .norm(),
                 0.002);
  }

  void every_step_can_be_undone_and_redone() {
    Driver user;
    user.drop(files_);
    user.press(Qt::Key_X);
    QCOMPARE(user.project().scan(user.project().source)->name, "station-02");
    user.press(Qt::Key_R, Qt::ControlModifier);
    user.wait_for_jobs();
    user.click("failure");
    QCOMPARE(user.text("tally"), "0 of 1 successful, 1 marked");
    for (int step = 0; step < 3; ++step) user.press(Qt::Key_Z, Qt::ControlModifier);
    QVERIFY(user.project().results.empty() && user.colours().green == 0);
    QCOMPARE(user.project().scan(user.project().source)->name, "station-01");
    for (int step = 0; step < 3; ++step) user.press(Qt::Key_Y, Qt::ControlModifier);
    QCOMPARE(user.project().results.at(0).mark, Mark::kFailure);
  }

  void the_mouse_and_the_legend_change_the_picture() {
    Driver user;
    user.drop(files_);
    QWidget* const view = user.views().at(0);
    const QPoint middle = view->rect().center();
    QImage last = user.picture();
    const auto has_changed = [&] {
      const QImage now = user.picture();
      return std::exchange(last, now) != now;
    };
    for (const Qt::MouseButton button : {Qt::LeftButton, Qt::RightButton}) {
      QTest::mousePress(view, button, {}, middle);
      QMouseEvent move(QEvent::MouseMove, middle + QPoint(60, 20), view->mapToGlobal(middle), Qt::NoButton,
                       button, {});
      QCoreApplication::sendEvent(view, &move);
      QTest::mouseRelease(view, button, {}, middle + QPoint(60, 20));
      QVERIFY(has_changed());
    }
    const int near = user.colours().magenta;
    QWheelEvent wheel(middle, view->mapToGlobal(middle), {}, {0, -720}, {}, {}, Qt::NoScrollPhase, false);
    QCoreApplication::sendEvent(view, &wheel);
    VERIFY_BELOW(2 * user.colours().magenta, near);
    for (const Qt::Key key : {Qt::Key_0, Qt::Key_1, Qt::Key_C, Qt::Key_2}) {
      user.press(key);
      QVERIFY(has_changed());
    }
    user.click("legend-source");
    QCOMPARE(user.colours().yellow, 0);
  }

  void a_picture_of_many_passes_is_shaded_by_depth() {
    Driver user;
    user.trigger("demo-room");
    user.wait_for_jobs();
    const QImage picture = user.picture();
    int shaded = 0;
    for (int i = 0; i < picture.width() * picture.height(); ++i) {
      const QColor colour = picture.pixelColor(i % picture.width(), i / picture.width());
      shaded += colour.saturation() > 120 && colour.value() > 70 && colour.value() < 240 ? 1 : 0;
    }
    VERIFY_BELOW(user.colours().magenta + user.colours().yellow, 3 * shaded);
  }

  void the_generated_panel_refuses_bad_values_and_passes_good_ones() {
    Driver user;
    user.drop(files_);
    user.choose("method", "icp");
    user.click("advanced");
    auto* const iterations = user.find<QLineEdit>("parameter-max_iterations");
    QTest::keyClicks(iterations, "0");
    user.click("register");
    VERIFY_CONTAINS(user.text("parameter-error").toStdString(), "from 1 to 10000");
    QVERIFY(user.window.workbench().jobs.is_idle());
    QTest::keyClicks(iterations, "2");
    user.click("register");
    user.wait_for_jobs();
    QCOMPARE(user.text("metric-Iterations"), "2");
  }

  void a_rival_can_be_shown_and_accepted() {
    Driver user;
    open_and_register_demo(user, "symmetric-room");
    QCOMPARE(user.text("verdict"), "Doubtful");
    const Pose rival = user.project().results.at(0).result->judgement.rivals.at(0).target_from_source;
    const QImage own = user.picture();
    user.click("next-rival");
    QVERIFY(user.picture() != own);
    user.click("accept-rival");
    user.wait_for_jobs();
    const ProjectResult& accepted = *user.project().result(user.project().shown_result);
    QCOMPARE(accepted.mark, Mark::kSuccess);
    VERIFY_BELOW(pose_error(accepted.result->target_from_source.value(), rival).distance, 0.01);
  }

  void a_free_direction_is_drawn_and_its_export_asks_first() {
    Driver user;
    open_and_register_demo(user, "bare-corridor");
    VERIFY_CONTAINS(user.text("reasons").toStdString(), "Slides along");
    QVERIFY(user.colours().cyan > 50);
    user.answer_with_button(QDialogButtonBox::No);
    user.trigger("export-cloud");
    QVERIFY(user.window.workbench().jobs.is_idle());
  }

  void a_bad_file_gets_a_notice_and_the_others_open() {
    Driver user;
    user.drop({scratch_.write("<b>empty.ply", ""), files_[0]});
    QVERIFY(user.find("notice")->isVisible());
    VERIFY_CONTAINS(user.text("notice").toStdString(), "<b>empty.ply: the file is empty");
    QCOMPARE(user.find<QLabel>("notice")->textFormat(), Qt::PlainText);
    QCOMPARE(user.project().scans.size(), 1);
  }

  void cancel_and_closing_stop_a_job() {
    const auto endless = [](const Progress& progress) -> int {
      for (;; QThread::msleep(1)) progress.report(0.5, "Working");
    };
    auto user = std::make_unique<Driver>();
    user->drop(files_);
    JobQueue& jobs = user->window.workbench().jobs;
    QSignalSpy cancels(&jobs, &JobQueue::cancelled);
    jobs.submit("Endless", endless, [](int /*result*/) {});
    QTRY_VERIFY(user->find("cancel")->isVisible());
    user->click("cancel");
    QTRY_COMPARE(cancels.size(), 1);

    user->click("register");
    jobs.submit("Endless", endless, [](int /*result*/) {});
    user->answer_with_button(QDialogButtonBox::Cancel);
    QVERIFY(!user->window.close() && !jobs.is_idle());
    user->answer_with_button(QDialogButtonBox::Discard);
    QVERIFY(user->window.close());
    user.reset();
  }
};

BACKSIGHT_TEST(PairWindowTest);

}  // namespace backsight::testing

#include "pair_window_test.moc"
