#include <QComboBox>
#include <QInputDialog>
#include <QListWidget>
#include <QSlider>
#include <QTableView>

#include "engine/io/scan_file.hpp"
#include "engine/io/tables/trajectory_file.hpp"
#include "engine/workflow/demos/simulated_drive.hpp"
#include "tests/gui/driver.hpp"
#include "tests/support/laser_log.hpp"

namespace backsight::testing {

class SequenceWindowTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void a_dropped_log_is_chained_drawn_and_exported() {
    const Scratch scratch;
    Driver user;
    user.drop({scratch.write("drive.log", simulated_laser_log(20))});
    QVERIFY(user.project().scans.empty() && user.colours().green > 100);
    const auto pixels_where = [&](const std::function<bool(const QColor&)>& counts) {
      const QImage image = user.find("sequence-map")->grab().toImage();
      int count = 0;
      for (int i = 0; i < image.width() * (image.height() - 100); ++i)
        count += counts(image.pixelColor(i % image.width(), i / image.width())) ? 1 : 0;
      return count;
    };
    const auto is_path = [](const QColor& colour) {
      return colour.saturation() > 150 && std::abs(colour.hue() - 216) < 10;
    };
    QVERIFY(!user.find("sequence-map")->isVisible());
    user.click("run-odometry");
    user.wait_for_jobs();
    QVERIFY(user.text("sequence-Frames").startsWith("20:") &&
            user.text("sequence-Wrong steps").startsWith("0,"));
    QVERIFY(pixels_where(is_path) > 100 &&
            pixels_where([](const QColor& colour) { return colour.lightness() > 220; }) > 2000);
    user.answer_with_files({scratch / "map.yaml"});
    user.click("export-map-button");
    user.wait_for_jobs();
    QVERIFY(scratch.read("map.pgm").starts_with("P5\n"));

    user.drop({scratch / "map.pgm", scratch.write("copy.pgm", scratch.read("map.pgm"))});
    QVERIFY(!user.find("sequence-map")->isVisible() && user.project().scans.size() == 2);
  }

  void a_capture_is_followed_played_picked_and_exported() {
    const Scratch scratch;
    write_drive({make_drive("lab", 1, 2), kLidarRangeNoise, 1}, 12, scratch / "walk.pcap");
    Driver user;
    user.drop({scratch / "walk.pcap"});
    QVERIFY(user.colours().green > 500);
    QCOMPARE(user.find<QComboBox>("channel")->count(), 4);
    for (const char* action : {"view-top", "ceilings"}) {
      const QImage before = user.picture();
      user.trigger(action);
      QVERIFY2(user.picture() != before, action);
    }
    QVERIFY(!user.window.findChild<QAction*>("measure")->isEnabled());
    user.click("run-odometry");
    user.wait_for_jobs();
    user.choose("sequence-sampler", "image-keypoints");
    user.click("run-odometry");
    user.wait_for_jobs();
    const QImage whole = user.picture();
    QVERIFY(user.find<QComboBox>("sequence-run")->count() == 2 && user.text("frame-number") == "12 of 12");
    QVERIFY(user.text("sequence-Absolute error").endsWith("mm") &&
            user.text("sequence-Points kept").chopped(1).toDouble() < 10);
    QVERIFY(!user.text("pixel-readout").endsWith(" 0 matches"));
    QTest::mouseClick(user.find("lidar-image"), Qt::LeftButton, {},
                      {100, user.find("lidar-image")->height() - 2});
    VERIFY_CONTAINS(user.text("pixel-readout").toStdString(), "z -1.");

    user.trigger("play");
    QCOMPARE(user.text("frame-number"), "1 of 12");
    QTRY_COMPARE_WITH_TIMEOUT(user.text("frame-number"), "12 of 12", 120'000);
    user.find<QSlider>("timeline")->setValue(0);
    QVERIFY(user.picture() != whole);

    user.answer_with_files({scratch / "path.tum"});
    user.click("export-trajectory-button");
    user.wait_for_jobs();
    QVERIFY(read_trajectory(scratch / "path.tum").at(11).seconds);
    user.answer_with_files({scratch / "map.e57"});
    user.click("export-map-button");
    user.wait_for_jobs();
    QVERIFY(summarise_file(scratch / "map.e57").at(0).points > 50'000);

    user.trigger("keypoints");
    user.find<QComboBox>("parameter-size")->setCurrentText("512x32");
    user.find("keypoint-dialog")->findChild<QComboBox*>("parameter-detector")->setCurrentText("fast");
    user.click("run-keypoints");
    user.wait_for_jobs();
    QCOMPARE(user.find<QTableView>("keypoint-table")->model()->rowCount(), 5);
    user.answer_with_files({scratch / "scores.csv"});
    user.click("save-keypoints-button");
    VERIFY_CONTAINS(scratch.read("scores.csv"), R"("fast","freak","512x32")");
  }

  void a_run_is_undone_saved_opened_again_and_becomes_a_scan() {
    const Scratch scratch;
    {
      Driver user;
      user.drop({scratch.write("drive.log", simulated_laser_log(20))});
      QVERIFY(!user.window.isWindowModified());
      user.click("run-odometry");
      user.wait_for_jobs();
      QVERIFY(user.window.isWindowModified());
      user.press(Qt::Key_Z, Qt::ControlModifier);
      QVERIFY(user.project().recording->runs.empty() && !user.find("sequence-run")->isVisible());
      user.window.workbench().document.history().redo();
      user.wait_for_jobs();
      user.save_as(scratch / "walk.backsight");
    }
    Driver user;
    user.drop({scratch / "walk.backsight"});
    QTRY_VERIFY_WITH_TIMEOUT(user.find<QAction>("map-as-scan")->isEnabled(), 60'000);
    QVERIFY(user.find("sequence-map")->isVisible() && user.text("sequence-Frames").startsWith("20:"));
    user.answer_with_files({scratch / "map.ply"});
    user.trigger("map-as-scan");
    user.wait_for_jobs();
    QVERIFY(user.project().scans.size() == 1 && user.project().recording->runs.size() == 1);
  }

  void a_bag_asks_for_its_topic() {
    SKIP_WITHOUT_SHARED_DATA();
    Driver user;
    user.answer([](QWidget* dialog) {
      auto* const question = qobject_cast<QInputDialog*>(dialog);
      if (question == nullptr) return false;
      question->setTextValue(question->comboBoxItems().last());
      question->accept();
      return true;
    });
    user.drop({shared_folder() / "recordings/ros1/jarvis_circular_path_fast.bag"});
    QVERIFY(user.project().recording->frames == 213 && user.colours().green > 100);
  }

  void a_closure_is_switched_off_in_its_list() {
    SKIP_WITHOUT_SHARED_DATA();
    Driver user;
    user.drop({shared_folder() / "data/carmen-2d/csail-corrected.log.gz"});
    user.click("run-odometry");
    user.wait_for_jobs();
    const auto trajectory = [&] { return user.project().recording->runs.at(0).trajectory; };
    const auto before = trajectory();
    auto* const list = user.find<QListWidget>("closures");
    QVERIFY(list->isVisible() && list->count() == std::ssize(before->closures));
    list->setCurrentRow(0);
    QTest::keyClick(list, Qt::Key_Space);
    QTRY_VERIFY_WITH_TIMEOUT(trajectory()->closures[0].is_disabled, 60'000);
    user.press(Qt::Key_Z, Qt::ControlModifier);
    QVERIFY(trajectory() == before && list->item(0)->checkState() == Qt::Checked);
  }

  void doubtful_frames_are_flagged_and_found() {
    const Scratch scratch;
    write_drive({make_drive("tunnel", 1, 1), kLidarRangeNoise, 1, 32, 512}, 3, scratch / "<b>=tunnel.pcap");
    Driver user;
    user.drop({scratch / "<b>=tunnel.pcap"});
    user.picture();
    const auto caption = [&] { return user.find("sequence-view")->findChild<QLabel*>("caption"); };
    QVERIFY(caption()->text().startsWith("<b>=tunnel") && caption()->textFormat() == Qt::PlainText);
    user.click("run-odometry");
    user.wait_for_jobs();
    user.trigger("next-flag");
    user.picture();
    VERIFY_CONTAINS(caption()->text().toStdString(), "Frame 2: Doubtful. Slides");
  }

  void a_pair_takes_a_sampler() {
    Driver user;
    user.window.open_demo("room");
    user.wait_for_jobs();
    user.click("advanced");
    user.choose("sampler", "uniform");
    QVERIFY(user.project().method == "auto+uniform" && user.find("parameter-sample_share")->isVisible());
    user.click("register");
    user.wait_for_jobs();
    QCOMPARE(user.text("verdict"), "Aligned");
  }

  void the_card_names_the_back_end_that_ran() {
    Driver user;
    user.window.open_demo("room");
    user.wait_for_jobs();
    user.choose("method", "ars");
    user.click("register");
    user.wait_for_jobs();
    QCOMPARE(user.text("verdict"), "Aligned");
    const QList<QLabel*> labels = user.window.findChildren<QLabel*>();
    QVERIFY(std::ranges::any_of(labels, [](const QLabel* label) {
      return label->isVisible() && label->text().contains("Back end: the projection");
    }));
  }
};

BACKSIGHT_TEST(SequenceWindowTest);

}  // namespace backsight::testing

#include "sequence_window_test.moc"
