#include <QLineEdit>

#include "tests/gui/driver.hpp"

namespace backsight::testing {

/// CTest builds the example against an installation first, and names its folder in BACKSIGHT_PLUGIN_PATH.
class KitWindowTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void a_plugin_built_outside_appears_with_its_panel() {
    Driver user;
    user.window.open_demo("room");
    user.wait_for_jobs();
    user.choose("method", "centroids");
    QCOMPARE(user.project().method, "centroids");
    QVERIFY(user.find("parameter-headings")->isVisible() && user.find("parameter-vertical")->isVisible());
    QTest::keyClicks(user.find<QLineEdit>("parameter-headings"), "24");
    user.click("register");
    user.wait_for_jobs();
    QCOMPARE(user.project().settings().at("headings"), "24");
    QCOMPARE(user.text("verdict"), "Aligned");
  }
};

BACKSIGHT_TEST(KitWindowTest);

}  // namespace backsight::testing

#include "kit_window_test.moc"
