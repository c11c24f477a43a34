#include <QApplication>
#include <QCommandLineParser>
#include <QMessageBox>
#include <QOpenGLContext>

#include "app/desktop/shell/main_window.hpp"
#include "app/desktop/shell/paths.hpp"
#include "engine/core/allocator.hpp"
#include "engine/core/version.hpp"
#include "engine/workflow/plugins/plugin_registry.hpp"
#include "widgets/viewer/vtk_canvas.hpp"

int main(int argc, char** argv) {
  using namespace backsight;
  keep_freed_memory();
  // Qt would abort without a display, even for --help.
  const bool has_display =
      !(qgetenv("DISPLAY") + qgetenv("WAYLAND_DISPLAY") + qgetenv("QT_QPA_PLATFORM")).isEmpty();
  VtkCanvas::set_default_format();
  const std::unique_ptr<QCoreApplication> application(has_display ? new QApplication(argc, argv)
                                                                  : new QCoreApplication(argc, argv));
  QCoreApplication::setOrganizationName("backsight");
  QCoreApplication::setApplicationName("backsight");
  QCoreApplication::setApplicationVersion(version());
  QGuiApplication::setDesktopFileName("org.backsight.Backsight");

  QCommandLineParser parser;
  parser.setApplicationDescription(
      QObject::tr("Registers laser scans, and says whether the result can be trusted."));
  parser.addHelpOption();
  parser.addVersionOption();
  parser.addOption({"demo", QObject::tr("Open two scans of a simulated site, such as room."), "SITE"});
  parser.addOption(
      {"register-all",
       QObject::tr("Register all the scans as soon as they are open, with a method such as auto."),
       "METHOD"});
  parser.addPositionalArgument("FILE", QObject::tr("Scans, the source first; or a project."), "[FILE...]");
  parser.process(*application);
  if (!has_display) {
    std::fputs("backsight: there is no display; use backsight-cli\n", stderr);
    return 1;
  }
  if (QOpenGLContext probe; !probe.create() || probe.format().version() < qMakePair(3, 2)) {
    QMessageBox::critical(nullptr, "Backsight",
                          QObject::tr("The 3D view needs OpenGL 3.2. Install libgl1-mesa-dri for software "
                                      "drawing, or use backsight-cli."));
    return 1;
  }

  PluginRegistry plugins;
  MainWindow window(plugins);
  window.show();
  QCoreApplication::processEvents();
  if (window.greet()) return QCoreApplication::exec();
  std::vector<std::filesystem::path> files;
  for (const QString& file : parser.positionalArguments()) files.push_back(to_path(file));
  window.open(files);
  if (parser.isSet("demo")) window.open_demo(parser.value("demo").toStdString());
  if (parser.isSet("register-all")) window.register_all_when_open(parser.value("register-all").toStdString());
  return QCoreApplication::exec();
}
