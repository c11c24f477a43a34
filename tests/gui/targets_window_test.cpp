#include <QAbstractItemView>
#include <QCheckBox>
#include <QComboBox>
#include <QInputDialog>
#include <QMessageBox>
#include <QPushButton>

#include "engine/simulate/props.hpp"
#include "engine/simulate/sites.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"
#include "tests/gui/driver.hpp"
#include "tests/support/cloud_files.hpp"
#include "widgets/panorama/panorama_view.hpp"

namespace backsight::testing {

class TargetsWindowTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  Site site_ = make_site("room", 8, 3);
  std::vector<std::filesystem::path> files_;

  void open_and_register(Driver& user) const {
    user.drop({scratch_ / "site"});
    user.click("register-all");
    user.wait_for_jobs();
    QCOMPARE(user.text("site-verdict"), "All aligned");
  }

  static void click_ray(Driver& user, const Eigen::Vector3d& ray, const char* name = "panorama-1") {
    auto* const view = user.find<PanoramaView>(name);
    view->set_gaze({std::atan2(ray.y(), ray.x()), std::atan2(ray.z(), ray.head<2>().norm()), 0.5});
    QTRY_VERIFY_WITH_TIMEOUT(user.window.is_settled(), 60'000);
    QTest::mouseClick(view, Qt::LeftButton, {}, view->pixel_of(ray).value_or(QPointF()).toPoint());
    user.wait_for_jobs();
  }

 private Q_SLOTS:
  void initTestCase() {
    set_out_targets({Target::Kind::kSphere, Target::Kind::kCheckerboard}, 8, site_);
    // Of no usual size, so that only the user finds it.
    site_.solids.push_back({Solid::Shape::kEllipsoid, site_.stations[0] * Eigen::Vector3d(0.5, 0, 0.9),
                            Eigen::Vector3d::Constant(0.06)});
    add_people(1, 8, site_);
    files_ = write_survey(site_, {.rays = 1'000'000}, scratch_ / "site");
  }

  void targets_are_listed_renamed_disabled_and_added_in_the_panorama() {
    Driver user;
    open_and_register(user);
    user.show_tab("Targets");
    QVERIFY(user.find<QAbstractItemView>("targets")->model()->rowCount() >= 12);
    const auto count_of_targets = [&](const std::function<bool(const Target&)>& is_counted) {
      std::ptrdiff_t count = 0;
      for (const ProjectScan& scan : user.project().scans)
        count += std::ranges::count_if(*scan.targets, is_counted);
      return count;
    };
    user.click_row("targets", 0);
    user.answer([](QWidget* dialog) {
      auto* const question = qobject_cast<QInputDialog*>(dialog);
      if (question == nullptr) return false;
      question->setTextValue("<b>Door");
      question->accept();
      return true;
    });
    user.trigger("rename-target");
    user.wait_for_jobs();
    QVERIFY(count_of_targets([](const Target& each) { return each.name == "<b>Door"; }) >= 1);
    user.trigger("disable-target");
    user.wait_for_jobs();
    QCOMPARE(count_of_targets(&Target::is_disabled), 1);

    user.press(Qt::Key_5);
    QVERIFY(user.find("panorama-1")->isVisible() && user.views().isEmpty());
    user.choose("panorama-station", user.project().scans[0].id);
    user.trigger("add-target");
    click_ray(user, {0.5, 0.02, 0.9});
    const Target& added = user.project().scans[0].targets->back();
    QVERIFY(added.is_by_hand);
    VERIFY_BELOW((added.centre - Eigen::Vector3d(0.5, 0, 0.9)).norm(), 0.001);

    user.trigger("add-target");
    click_ray(user, site_.stations[0].inverse() * site_.stations[1].translation());
    QVERIFY(user.find<PanoramaView>("panorama-1")->scenery().caption.startsWith("station-02"));
    user.press(Qt::Key_6);
    QVERIFY(user.find<PanoramaView>("panorama-1")->gaze().is_flat);
    user.trigger("leave-panorama");
    QCOMPARE(user.views().size(), 1);
  }

  void the_view_follows_the_site_onto_its_control() {
    Driver user;
    open_and_register(user);
    user.window.workbench().document.edit("", [&](Project& project) {
      for (const Target& target : site_.targets)
        project.control.push_back(
            {std::to_string(project.control.size()), target.centre + Eigen::Vector3d(1000, 5000, 100)});
      project.revise();
    });
    QTRY_VERIFY_WITH_TIMEOUT(user.project().is_solved(), 120'000);
    user.picture();
    const Eigen::Vector3d station = user.project().outcome_of_station(1)->position;
    QVERIFY(station.y() > 4900 && user.view().rect().contains(user.pixel_of(station)));
  }

  void point_pairs_are_picked_in_two_panoramas() {
    Driver user;
    user.drop({files_[1], files_[0]});
    user.press(Qt::Key_T);
    user.press(Qt::Key_5);
    QVERIFY(user.find("panorama-2")->isVisible());
    const size_t source = user.project().scan(user.project().source)->name == "station-02" ? 1 : 0;
    click_ray(user, site_.stations[source].inverse() * site_.targets[0].centre);
    click_ray(user, site_.stations[1 - source].inverse() * site_.targets[0].centre, "panorama-2");
    const auto picks = user.project().pair(user.project().source, user.project().target).picks;
    QVERIFY(picks[0].size() == 1 && picks[1].size() == 1);
    VERIFY_BELOW((site_.stations[source] * picks[0][0] - site_.targets[0].centre).norm(), 0.08);
    VERIFY_BELOW((site_.stations[1 - source] * picks[1][0] - site_.targets[0].centre).norm(), 0.08);
  }

  void what_has_moved_is_shown_before_it_is_left_out() {
    const Scratch out;
    Driver user;
    open_and_register(user);
    user.answer([](QWidget* dialog) {
      auto* const clean = dialog->findChild<QCheckBox*>("export-clean");
      if (clean == nullptr) return false;
      clean->setChecked(true);
      dialog->findChild<QDialogButtonBox*>()->button(QDialogButtonBox::Ok)->click();
      return true;
    });
    user.answer_with_files({out / "site.e57"});
    user.click("export-scans-button");
    user.wait_for_jobs();
    QVERIFY(user.find<QAction>("show-moving")->isChecked() && out.file_count() == 0);
    user.find<QMessageBox>("moving-question")->button(QMessageBox::Ok)->click();
    user.wait_for_jobs();
    const size_t whole = read_valid(files_[0]).positions.size();
    const size_t cleaned = read_valid(out / "site.e57").positions.size();
    QVERIFY(cleaned + 1000 < whole && cleaned > whole * 8 / 10);

    user.press(Qt::Key_H);
    user.answer_with_files({out / "slice.png"});
    user.trigger("export-slice");
    user.wait_for_jobs();
    QVERIFY(QImage(QString::fromStdString(out / "slice.png")).width() > 500 &&
            !out.read("slice.pgw").empty());
  }
};

BACKSIGHT_TEST(TargetsWindowTest);

}  // namespace backsight::testing

#include "targets_window_test.moc"
