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
    QVERIFY(user.project().scans.empty() && user.find("sequence-map")->isVisible());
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
    QCOMPARE(pixels_where(is_path), 0);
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
