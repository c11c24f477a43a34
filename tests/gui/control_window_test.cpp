#include <QComboBox>
#include <QLineEdit>
#include <QPushButton>

#include "engine/simulate/sites.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"
#include "tests/gui/driver.hpp"
#include "tests/support/geoid_grid.hpp"

namespace backsight::testing {

class ControlWindowTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  std::vector<std::filesystem::path> files_ =
      write_survey(make_site("room", 6, 3), {.rays = 20'000}, scratch_ / "site");

  void open_in(Driver& user, const QString& system) const {
    user.drop({scratch_ / "site"});
    user.wait_for_jobs();
    user.answer([=](QWidget* dialog) {
      QTest::keyClicks(dialog->findChild<QLineEdit*>("system-search"), system);
      QTest::keyClick(dialog, Qt::Key_Return);
      return true;
    });
    user.trigger("reference-system");
    QTRY_VERIFY_WITH_TIMEOUT(user.project().system.has_value(), 60'000);
  }

  /// Imports a table, and fills in the dialog on how to read it.
  void import_with(Driver& user, const char* action, const char* table,
                   const std::function<void(QWidget*)>& fill) const {
    user.answer_with_files({scratch_.write("control.csv", table)});
    user.answer([fill](QWidget* dialog) {
      if (dialog->findChild<QComboBox*>("control-x") == nullptr) return false;
      fill(dialog);
      QTest::keyClick(dialog, Qt::Key_Return);
      return true;
    });
    user.trigger(action);
  }

  static Eigen::Vector3d first_point(Driver& user) {
    return user.project().control.empty() ? Eigen::Vector3d::Zero() : user.project().control[0].world;
  }

 private Q_SLOTS:
  void what_x_means_is_asked() {
    Driver user;
    open_in(user, "EPSG:2180");
    import_with(user, "import-control", "name,X,Y,Z\nA,486000,637000,5\n", [](QWidget* dialog) {
      dialog->findChild<QComboBox*>("control-x")->setCurrentText("The northing");
    });
    QTRY_COMPARE_WITH_TIMEOUT(first_point(user).x(), 637'000.0, 60'000);
  }

  void a_missing_geoid_is_asked_for() {
    Driver user;
    open_in(user, "EPSG:25832+7837");
    import_with(user, "import-control", "name,E,N,Ellipsoidal height\nA,500000,5300000,567\n",
                [&](QWidget* dialog) {
                  user.answer_with_files({scratch_.write("geoid.gtx", geoid_grid())});
                  dialog->findChild<QPushButton*>("choose-geoid")->click();
                });
    QTRY_VERIFY_WITH_TIMEOUT(std::abs(first_point(user).z() - 520) < 1e-3, 60'000);
  }

  void control_comes_from_another_system() {
    Driver user;
    open_in(user, "EPSG:5514");
    import_with(user, "convert-control", "name,X,Y,Z\nA,1043000,743000,200\n",
                [](QWidget* dialog) { dialog->findChild<QLineEdit*>("control-system")->setText("5513"); });
    QTRY_VERIFY_WITH_TIMEOUT(std::abs(first_point(user).x() + 743'000) < 1e-3, 60'000);
  }
};

BACKSIGHT_TEST(ControlWindowTest);

}  // namespace backsight::testing

#include "control_window_test.moc"
