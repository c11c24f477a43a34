#include <QAbstractItemView>
#include <QAccessible>
#include <QApplication>
#include <QDockWidget>
#include <QMenuBar>
#include <QScrollArea>
#include <QScrollBar>
#include <QSlider>
#include <QTextBrowser>

#include "engine/core/statistics.hpp"
#include "tests/gui/driver.hpp"
#include "tests/support/moved_wall.hpp"
#include "widgets/viewer/view_grid.hpp"

namespace backsight::testing {

class InspectWindowTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  MovedWall wall_{scratch_.folder(), 0.03, 150'000};

  static void open_and_register(Driver& user, const MovedWall& wall) {
    user.drop({wall.source, wall.target});
    user.click("register");
    user.wait_for_jobs();
    QCOMPARE(user.text("verdict"), "Aligned");
  }

  static int lit_pixels(const QImage& image, const std::function<bool(const QColor&)>& counts = {}) {
    int count = 0;
    for (int i = 0; i < image.width() * image.height(); ++i) {
      const QColor colour = image.pixelColor(i % image.width(), i / image.width());
      count += colour.value() > 60 && (!counts || counts(colour)) ? 1 : 0;
    }
    return count;
  }

  static Pose pose_on_show(Driver& user) {
    return user.grid().contents().back().moving_cloud()->world_from_file;
  }

 private Q_SLOTS:
  void slices_and_the_box_cut_the_picture() {
    Driver user;
    open_and_register(user, wall_);
    user.press(Qt::Key_1);
    const int whole = lit_pixels(user.picture());
    user.press(Qt::Key_H);
    const QImage slice = user.picture();
    QVERIFY(lit_pixels(slice) > 500 && 4 * lit_pixels(slice) < whole && user.colours().yellow == 0);
    QVERIFY(user.find("slice-slider")->isVisible() &&
            user.view().findChild<QWidget*>("overlay")->accessibleDescription().endsWith(" m"));
    const auto middle = [&] { return user.grid().switches().section.box.center().z(); };
    const double start = middle();
    user.press(Qt::Key_PageUp);
    QVERIFY(middle() > start);
    user.drag(&user.view(), {200, 200}, {200, 260}, Qt::ControlModifier);
    QVERIFY(middle() < start);
    QTest::keyClick(user.find("slice-slider"), Qt::Key_End);
    QCOMPARE(lit_pixels(user.picture()), 0);
    user.type("slice-position", "0");
    user.type("slice-thickness", "1000");
    QVERIFY(lit_pixels(user.picture()) > lit_pixels(slice));
    user.press(Qt::Key_V);
    QVERIFY(user.grid().rig().is_orthographic() && user.grid().rig().axes()(2, 1) > 0.99 &&
            lit_pixels(user.picture()) > 500);

    user.press(Qt::Key_V);
    user.press(Qt::Key_K);
    const int boxed = user.colours().magenta;
    user.find<QSlider>("box-x-high")->setValue(300);
    VERIFY_BELOW(user.colours().magenta, 0.7 * boxed);
  }

  void zooming_into_a_slice_shows_a_3_mm_gap() {
    const Scratch scratch;
    const MovedWall wall(scratch.folder(), 0.003, 5'000'000);
    Driver user;
    user.drop({wall.source, wall.target});
    user.window.workbench().document.edit("truth",
                                          [&](Project& project) { project.set_pair({1, 2, wall.truth}); });
    QVERIFY(user.project().loaded(1)->scan->points.size() < user.project().loaded(1)->scan->file_points);
    user.press(Qt::Key_H);
    user.type("slice-position", "0.9");
    const Pose view_from_site = wall.site.stations[0].inverse();
    CameraRig& rig = user.grid().rig();
    rig.look_from(StandardView::kTop, std::atan2(view_from_site(1, 0), view_from_site(0, 0)));
    rig.centre_on(view_from_site * Eigen::Vector3d(0.1015, wall.site.stations[0](1, 3), 2.3));
    rig.zoom(rig.half_span() / 0.03, {});
    const QImage picture = user.picture();
    std::map<int, std::vector<int>> columns;
    for (int i = 0; i < picture.width() * picture.height(); ++i) {
      const QColor colour = picture.pixelColor(i % picture.width(), i / picture.width());
      if (colour.value() > 60) columns[colour.hue() > 200 ? 0 : 1].push_back(i % picture.width());
    }
    QVERIFY(columns[0].size() > 100 && columns[1].size() > 20);
    const double pixel = 0.06 / user.view().shorter_side();
    VERIFY_NEAR((quantile(columns[1], 0.5) - quantile(columns[0], 0.5)) * pixel, 0.003, 0.0005);
    QVERIFY(quantile(columns[1], 0.05) > quantile(columns[0], 0.95));
    const CloudItem& target = user.grid().contents()[0].clouds[0];
    const KdTree in_memory(user.project().loaded(2)->scan->points);
    const Points& detail = target.detail->points;
    QVERIFY(std::any_of(detail.begin(), detail.end(),
                        [&](const Point& point) { return in_memory.nearest(point, 1e-5F) == kNoPoint; }));
  }

  void every_colouring_shows_and_the_moved_wall_stands_out() {
    Driver user;
    open_and_register(user, wall_);
    user.show_tab("Inspect");
    const auto show = [&](ColourBy mode) {
      user.choose("colour-by", static_cast<int>(mode));
      return user.picture();
    };
    const QImage by_role = user.picture();
    QVERIFY(show(ColourBy::kStation) != by_role && user.colours().magenta == 0);
    show(ColourBy::kHeight);
    QCOMPARE(user.grid().contents()[0].colour_bar.title, "Height");
    const QImage by_intensity = show(ColourBy::kIntensity);
    QVERIFY(lit_pixels(by_intensity) > 5000 &&
            lit_pixels(by_intensity, [](const QColor& colour) { return colour.saturation() > 30; }) == 0);
    show(ColourBy::kRgb);
    QCOMPARE(user.text("colour-note"), "These scans have no colour.");
    const auto is_warm = [](const QColor& colour) { return colour.saturation() > 150 && colour.hue() < 45; };
    const int warm = lit_pixels(show(ColourBy::kDistance), is_warm);
    QVERIFY(warm > 300 && user.find("distance-histogram")->isVisible());
    VERIFY_CONTAINS(user.text("colour-note").toStdString(), "within the tolerance");
    user.type("distance-tolerance", "50");
    VERIFY_BELOW(2 * lit_pixels(user.picture(), is_warm), warm);

    show(ColourBy::kRole);
    user.type("point-size", "1");
    VERIFY_BELOW(lit_pixels(user.picture()), 0.8 * lit_pixels(by_role));
    user.trigger("safe-colours");
    QVERIFY(user.colours().magenta + user.colours().green == 0 && lit_pixels(user.picture(), is_warm) > 1000);
    user.trigger("safe-colours");
    user.press(Qt::Key_J);
    QTRY_VERIFY_WITH_TIMEOUT(user.grid().switches().blinked == "target", 20'000);
    QTRY_VERIFY_WITH_TIMEOUT(user.grid().switches().blinked == "aligned", 20'000);
    user.press(Qt::Key_J);
    QVERIFY(user.colours().magenta > 1000 && user.colours().green > 1000);
  }

  void colours_come_from_the_file() {
    std::string text = "x y z red green blue\n";
    for (int i = 0; i < 2500; ++i) text += fmt::format("{} {} 1.5 0 0 250\n", i / 50, i % 50);
    Driver user;
    user.drop({scratch_.write("blue.xyz", text)});
    user.choose("colour-by", static_cast<int>(ColourBy::kRgb));
    QVERIFY(lit_pixels(user.picture(), [](const QColor& colour) { return colour.hue() == 240; }) > 2000);
  }

  void points_are_picked_measured_turned_about_and_stood_at() {
    std::string text;
    for (int i = 0; i < 121; ++i)
      text += fmt::format("{} {} 7.5\n", 277000.1234 + std::floor(i / 11.0), 4414000.25 + i % 11);
    Driver user;
    user.drop({scratch_.write("utm.xyz", text)});
    user.press(Qt::Key_1);
    user.press(Qt::Key_P);
    user.click_place({277002.13, 4414003.26, 7.5});
    VERIFY_CONTAINS(user.text("readout").toStdString(), "277002.1234  4414003.2500  7.5000");
    user.press(Qt::Key_M);
    user.click_place({277002.13, 4414003.26, 7.5});
    user.click_place({277005.13, 4414007.26, 7.5});
    QVERIFY2(user.text("readout").startsWith("5.000 m"), qPrintable(user.text("readout")));
    user.press(Qt::Key_Escape);
    QVERIFY(user.grid().contents()[0].markers.empty());
    QTest::mouseDClick(&user.view(), Qt::LeftButton, {}, user.pixel_of({277008.13, 4414001.26, 7.5}));
    user.wait_for_jobs();
    VERIFY_BELOW((user.grid().rig().focus() + user.grid().contents()[0].origin -
                  Eigen::Vector3d(277008.1234, 4414001.25, 7.5))
                     .norm(),
                 1e-4);
    user.answer_with_files({scratch_ / "view.png"});
    user.press(Qt::Key_P, Qt::ControlModifier);
    user.wait_for_jobs();
    QVERIFY(lit_pixels(QImage(QString::fromStdString(scratch_ / "view.png")),
                       [](const QColor& colour) { return colour.hue() > 45 && colour.hue() < 60; }) > 200);
  }

  void a_scan_is_moved_by_hand_refined_and_every_step_undone() {
    Driver user;
    open_and_register(user, wall_);
    const Pose good = pose_on_show(user);
    user.show_tab("Correct");
    user.type("shift-x", "0.2");
    user.type("turn-z", "3");
    user.click("move-by-numbers");
    VERIFY_NEAR(pose_error(pose_on_show(user), good).degrees, 3, 1e-6);
    VERIFY_NEAR(pose_on_show(user)(0, 3) - good(0, 3), 0.2, 1e-9);
    const Pose by_numbers = pose_on_show(user);
    user.press(Qt::Key_1);
    user.press(Qt::Key_G);
    user.drag(&user.view(), {200, 200}, {200, 192});
    QVERIFY(pose_on_show(user)(1, 3) > by_numbers(1, 3) + 0.05 &&
            pose_on_show(user)(2, 3) == by_numbers(2, 3));
    user.drag(&user.view(), {200, 200}, {205, 200}, Qt::ControlModifier);
    QVERIFY(pose_error(pose_on_show(user), by_numbers).degrees > 0.5);
    user.click("judge-as-it-lies-button");
    user.wait_for_jobs();
    QVERIFY(user.text("verdict") != "Aligned");
    user.click("refine");
    user.wait_for_jobs();
    QCOMPARE(user.text("verdict"), "Aligned");
    VERIFY_BELOW(pose_error(pose_on_show(user), wall_.truth).distance, 0.003);
    for (int step = 0; step < 5; ++step) user.press(Qt::Key_Z, Qt::ControlModifier);
    QVERIFY(pose_on_show(user).matrix() == good.matrix() && user.project().results.size() == 1);
  }

  void point_pairs_bring_a_scan_in_and_a_crop_leaves_it_whole() {
    Driver user;
    user.drop({wall_.source, wall_.target});
    user.press(Qt::Key_T);
    user.press(Qt::Key_1);
    const Eigen::Vector3d between =
        (wall_.site.stations[0].translation() + wall_.site.stations[1].translation()) / 2;
    for (const Eigen::Vector3d& offset :
         {Eigen::Vector3d(-2, 0, 0), Eigen::Vector3d(2, 0, 0), Eigen::Vector3d(0, 1.5, 0)}) {
      QVERIFY(!user.find<QAction>("fit-pairs")->isEnabled());
      const Eigen::Vector3d spot = Eigen::Vector3d(between.x(), between.y(), 0) + offset;
      for (size_t view = 0; view < 2; ++view)
        user.click_place(wall_.site.stations[1 - view].inverse() * spot, view);
    }
    QVERIFY(user.text("pairs-fit").startsWith("RMSE") &&
            user.find<QAbstractItemView>("point-pairs")->model()->rowCount() == 3);
    user.click("fit-pairs-button");
    VERIFY_BELOW(pose_error(pose_on_show(user), wall_.truth).distance, 0.5);
    user.press(Qt::Key_R);
    user.wait_for_jobs();
    QCOMPARE(user.text("verdict"), "Aligned");

    const size_t points = user.project().loaded(1)->scan->points.size();
    user.press(Qt::Key_K);
    user.find<QSlider>("box-z-high")->setValue(500);
    const int green = user.colours().green;
    user.click("ignore-inside-button");
    QVERIFY(user.project().scan(1)->registered_part()->points.size() < 0.8 * points &&
            user.project().loaded(1)->scan->points.size() == points);
    VERIFY_BELOW(user.colours().green, green);
    user.press(Qt::Key_Z, Qt::ControlModifier);
    QVERIFY(user.project().scan(1)->crops.empty());
  }

  void the_window_fits_a_small_screen_and_names_every_control() {
    Driver user;
    open_and_register(user, wall_);
    user.window.resize(1366, 730);
    user.press(Qt::Key_K);
    user.press(Qt::Key_H);
    for (const Workspace workspace : {Workspace::kPair, Workspace::kCompare, Workspace::kStations}) {
      user.window.workbench().set_workspace(workspace);
      for (const char* tab : {"Scans", "Inspect", "Correct"}) {
        user.show_tab(tab);
        VERIFY_BELOW(user.window.minimumSizeHint().width(), 1367);
        VERIFY_BELOW(user.window.minimumSizeHint().height(), 731);
        for (const QScrollArea* area : user.window.findChildren<QScrollArea*>())
          QVERIFY2(!area->horizontalScrollBar()->isVisible(), tab);
        for (QWidget* widget : user.window.findChildren<QWidget*>()) {
          const bool is_part = widget->focusProxy() != nullptr || widget->inherits("QTabBar") ||
                               widget->inherits("QHeaderView") || widget->inherits("QTableCornerButton");
          if (!widget->isVisible() || (widget->focusPolicy() & Qt::TabFocus) == 0 || is_part) continue;
          QVERIFY2(!QAccessible::queryAccessibleInterface(widget)->text(QAccessible::Name).isEmpty(),
                   qPrintable(widget->metaObject()->className() + (" " + widget->objectName())));
        }
      }
    }
    QString sheet;
    user.answer([&](QWidget* dialog) {
      sheet = dialog->findChild<QTextBrowser*>()->toPlainText();
      return dialog->close();
    });
    user.press(Qt::Key_F1);
    QSet<QKeySequence> keys;
    for (const QAction* action : user.window.actions()) {
      if (action->shortcut().isEmpty()) continue;
      VERIFY_CONTAINS(sheet.toStdString(), action->text().remove('&').remove("…").toStdString());
      QVERIFY2(!keys.contains(action->shortcut()), qPrintable(action->text()));
      keys << action->shortcut();
    }
  }

  void the_layout_is_remembered() {
    {
      Driver user;
      user.window.resizeDocks({user.find<QDockWidget>("project")}, {401}, Qt::Horizontal);
      QCoreApplication::processEvents();
      QVERIFY(user.window.close());
    }
    const Driver next_day;
    QTRY_COMPARE(next_day.find("project")->width(), 401);
  }
};

BACKSIGHT_TEST(InspectWindowTest);

}  // namespace backsight::testing

#include "inspect_window_test.moc"
