#include <QApplication>
#include <QTemporaryDir>

#include "tests/support/runner.hpp"
#include "widgets/viewer/vtk_canvas.hpp"

int main(int argc, char** argv) {
  // The user's own settings and demos stay out of it.
  const QTemporaryDir home;
  qputenv("XDG_CONFIG_HOME", home.filePath("config").toUtf8());
  qputenv("XDG_DATA_HOME", home.filePath("data").toUtf8());
  qputenv("XDG_CACHE_HOME", home.filePath("cache").toUtf8());
  qputenv("QT_QPA_PLATFORM", "xcb");
  backsight::VtkCanvas::set_default_format();
  QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
  const QApplication application(argc, argv);
  QApplication::setOrganizationName("backsight");
  return backsight::testing::run_named_test(argc, argv);
}
