#include <sys/resource.h>

#include <QComboBox>
#include <QDir>
#include <QMenu>
#include <QMessageBox>
#include <QPushButton>
#include <QSettings>
#include <QTableWidget>
#include <QTreeWidget>
#include <csignal>

#include "app/desktop/shell/recovery.hpp"
#include "engine/core/units.hpp"
#include "engine/project/project_file.hpp"
#include "engine/simulate/sites.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"
#include "tests/gui/driver.hpp"
#include "tests/support/cloud_files.hpp"
#include "tests/support/models.hpp"
#include "tests/support/process.hpp"

namespace backsight::testing {

class FilesWindowTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  std::vector<std::filesystem::path> files_ =
      write_survey(make_site("room", 3, 4), {.rays = 60'000}, scratch_ / "site");

  /// The real program, at work on the four stations, from the moment that it has autosaved.
  void start_and_wait_for_autosave(QProcess& program, const QString& method) const {
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    environment.insert("XDG_CACHE_HOME", "/dev/null/none");
    program.setProcessEnvironment(environment);
    program.start(built_program("backsight"),
                  {"--register-all", method, QString::fromStdString(scratch_ / "site")});
    const auto has_all_scans = [] {
      const QFileInfoList copies = QDir(Recovery::folder()).entryInfoList({"*.backsight"});
      return copies.size() == 1 && read_project(copies[0].filePath().toStdString()).scans.size() == 4;
    };
    QVERIFY(QTest::qWaitFor(has_all_scans, 120'000));
  }

  static void recover(Driver& user) {
    user.answer_with_button(QDialogButtonBox::Open);
    QVERIFY(user.window.greet());
    user.wait_for_jobs();
    QCOMPARE(user.project().scans.size(), 4);
    QVERIFY(user.project().scans.back().loaded && user.window.isWindowModified());
  }

 private Q_SLOTS:
  void a_model_is_drawn_by_its_faces() {
    Driver user;
    user.drop({scratch_.write("room.obj", room_model())});
    user.wait_for_jobs();
    QVERIFY(user.project().loaded(1)->scan->is_model);
    const RolePixels pixels = user.colours();
    QVERIFY(pixels.magenta + pixels.yellow > 10'000);
  }

  void unclear_columns_are_previewed_and_a_unit_can_be_set() {
    Driver user;
    user.answer([](QWidget* dialog) {
      const bool shows_rows = dialog->findChild<QTableWidget*>()->item(1, 0)->text() == "17";
      for (int column = 0; column < 4; ++column)
        dialog->findChild<QComboBox*>(QString("column-%1").arg(column + 1))->setCurrentIndex(column);
      if (shows_rows) dialog->findChild<QDialogButtonBox*>()->button(QDialogButtonBox::Ok)->click();
      return true;
    });
    user.drop({scratch_.write("a.txt", "17 1.5 2.5 3.5\n4 1.6 2.6 3.6\n90 1.7 2.7 3.7\n23 1.8 2.8 3.8\n")});
    user.wait_for_jobs();
    QVERIFY(user.project().loaded(1)->scan->points[0] == Point(1.5F, 2.5F, 3.5F));
    auto* const list = user.find<QTreeWidget>("scans");
    list->setCurrentItem(list->topLevelItem(0));
    user.trigger("unit-ft");
    user.wait_for_jobs();
    QCOMPARE(list->topLevelItem(0)->text(2), "ft");
    VERIFY_NEAR(user.project().loaded(1)->scan->points[0].x(), 1.5 * kFoot, 1e-6);
    user.save_as(scratch_ / "feet.backsight");
    Driver next_day;
    next_day.drop({scratch_ / "feet.backsight"});
    QVERIFY(next_day.project().loaded(1)->scan->points == user.project().loaded(1)->scan->points);
  }

  void one_e57_opens_as_stations_and_an_export_says_first_what_it_loses() {
    const Scratch out;
    convert(files_, out / "site.e57");
    Driver user;
    user.drop({out / "site.e57"});
    QVERIFY(user.project().scans.size() == 4 && user.find("register-all")->isVisible());
    for (const auto button : {QDialogButtonBox::Cancel, QDialogButtonBox::Ok}) {
      QString said;
      user.answer_export(".las", out / "all.las");
      user.answer([&](QWidget* dialog) {
        auto* const box = qobject_cast<QMessageBox*>(dialog);
        if (box == nullptr) return false;
        said = box->text();
        box->findChild<QDialogButtonBox*>()->button(button)->click();
        return true;
      });
      user.trigger("export-scans");
      user.wait_for_jobs();
      VERIFY_CONTAINS(said.toStdString(), "The stations become one cloud");
      QCOMPARE(std::filesystem::exists(out / "all.las"), button == QDialogButtonBox::Ok);
    }
    QCOMPARE(read_valid(out / "all.las").attributes.at("station").back(), 4);
  }

  void a_missing_scan_is_asked_for_and_its_neighbours_follow() {
    const Scratch out;
    std::filesystem::copy(scratch_ / "site", out / "old");
    Driver user;
    user.drop({out / "old"});
    user.save_as(out / "job.backsight");
    std::filesystem::rename(out / "old", out / "new");
    Driver next_day;
    next_day.answer_with_button(QDialogButtonBox::Open);
    next_day.answer_with_files({out / "new/station-01.ply"});
    QCOMPARE(next_day.find<QMenu>("recent")->actions().at(0)->text().section('/', -1), "job.backsight");
    next_day.find<QMenu>("recent")->actions().at(0)->trigger();
    next_day.wait_for_jobs();
    for (const ProjectScan& scan : next_day.project().scans)
      QVERIFY(scan.loaded && scan.file.parent_path() == out / "new");
    QCOMPARE(next_day.project().scans.size(), 4);
  }

  void a_newer_project_is_refused_untouched() {
    const std::string newer = "{\"format\": \"backsight-project\", \"version\": 999}";
    Driver user;
    user.drop({scratch_.write("newer.backsight", newer)});
    VERIFY_CONTAINS(user.text("notice").toStdString(), "saved by a newer Backsight");
    QVERIFY(user.window.workbench().document.file().empty() && scratch_.read("newer.backsight") == newer);
  }

  void work_is_recovered_after_a_kill_in_mid_job() {
    QProcess program;
    // Go-ICP would search for minutes.
    start_and_wait_for_autosave(program, "go-icp");
    {
      Driver other_window;
      QVERIFY(!other_window.window.greet());
    }
    program.kill();
    program.waitForFinished();
    {
      Driver user;
      recover(user);
    }
    QVERIFY(QDir(Recovery::folder()).entryList({"*.backsight"}).empty());
  }

  void work_is_recovered_after_a_kill_in_mid_save() {
    QProcess program;
    start_and_wait_for_autosave(program, "wall-planes");
    // The next copy has the links and is larger, so the system ends the program while it writes.
    const rlimit size{8000, 8000};
    const rlimit no_core{0, 0};
    prlimit(static_cast<pid_t>(program.processId()), RLIMIT_CORE, &no_core, nullptr);
    prlimit(static_cast<pid_t>(program.processId()), RLIMIT_FSIZE, &size, nullptr);
    QVERIFY(program.waitForFinished(120'000) && program.exitStatus() == QProcess::CrashExit);
    QCOMPARE(program.exitCode(), SIGXFSZ);
    Driver user;
    recover(user);
  }
};

BACKSIGHT_TEST(FilesWindowTest);

}  // namespace backsight::testing

#include "files_window_test.moc"
