#include <QApplication>
#include <QTemporaryDir>

#include "tests/support/runner.hpp"
#include "widgets/viewer/vtk_canvas.hpp"

#ifdef BACKSIGHT_SANITIZED
#include <sanitizer/lsan_interface.h>
#endif

int main(int argc, char** argv) {
  // The user's own settings and demos stay out of it.
  const QTemporaryDir home;
  qputenv("XDG_CONFIG_HOME", home.filePath("config").toUtf8());
  qputenv("XDG_DATA_HOME", home.filePath("data").toUtf8());
  qputenv("XDG_CACHE_HOME", home.filePath("cache").toUtf8());
  qputenv("XDG_STATE_HOME", home.filePath("state").toUtf8());
  qputenv("QT_QPA_PLATFORM", qEnvironmentVariable("BACKSIGHT_TEST_PLATFORM", "xcb").toUtf8());
  backsight::VtkCanvas::set_default_format();
  QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
  const QApplication application(argc, argv);
  QApplication::setOrganizationName("backsight");
  const int status = backsight::testing::run_named_test(argc, argv);
#ifdef BACKSIGHT_SANITIZED
  // Once Qt has unloaded Mesa's driver, its leaks could not be told from ours.
  __lsan_do_leak_check();
#endif
  return status;
}
