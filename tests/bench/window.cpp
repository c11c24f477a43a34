// Works the real window on the 18-station, 186-million-point site, and times what a user would feel.
// Its one argument is the folder of `./dev bench site`.

#include <fmt/format.h>
#include <sys/resource.h>

#include <QApplication>
#include <QDir>
#include <QMouseEvent>
#include <QTemporaryDir>

#include "app/desktop/shell/main_window.hpp"
#include "app/desktop/shell/workbench.hpp"
#include "engine/core/allocator.hpp"
#include "engine/core/stopwatch.hpp"
#include "engine/workflow/export.hpp"
#include "engine/workflow/site.hpp"
#include "widgets/viewer/view_grid.hpp"

namespace backsight::window_bench {
namespace {

/// The longest that a timer had to wait for the event loop.
class Pulse {
 public:
  Pulse() {
    timer_.setTimerType(Qt::PreciseTimer);
    QObject::connect(&timer_, &QTimer::timeout, [this] { longest_ = std::max(longest_, since_.lap()); });
    timer_.start(2);
  }

  void report(std::string_view what) const {
    fmt::print("| {} | {:.1f} s; longest block {:.0f} ms |\n", what, whole_.seconds(), 1000 * longest_);
    std::fflush(stdout);
  }

 private:
  QTimer timer_;
  Stopwatch whole_;
  Stopwatch since_;
  double longest_ = 0;
};

void run_until(const std::function<bool()>& is_done) {
  QTimer waker;
  waker.start(20);
  do {
    QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
  } while (!is_done());
}

/// Each move of the mouse waits for its frame to reach the screen.
double frames_per_second(CloudView& view, Qt::KeyboardModifiers modifiers) {
  constexpr int kMoves = 100;
  int frames = 0;
  const QObject scope;
  QObject::connect(&view, &CloudView::frame_drawn, &scope, [&] { ++frames; });
  const auto send = [&](QEvent::Type type, int step) {
    const QPointF place = view.rect().center() + 40 * QPointF(std::cos(step / 5.0), std::sin(step / 5.0));
    QMouseEvent event(type, place, view.mapToGlobal(place), Qt::LeftButton,
                      type == QEvent::MouseButtonRelease ? Qt::NoButton : Qt::LeftButton, modifiers);
    QCoreApplication::sendEvent(&view, &event);
  };
  send(QEvent::MouseButtonPress, 0);
  const Stopwatch watch;
  for (int step = 1; step <= kMoves; ++step) {
    send(QEvent::MouseMove, step);
    run_until([&, before = frames] { return frames > before; });
  }
  send(QEvent::MouseButtonRelease, kMoves);
  return kMoves / watch.seconds();
}

void measure(const std::filesystem::path& folder, const std::filesystem::path& scratch) {
  const Stopwatch since_start;
  PluginRegistry plugins;
  MainWindow window(plugins);
  Workbench& bench = window.workbench();
  QObject::connect(&bench, &Workbench::problem,
                   [](const QString& message) { qFatal("%s", qPrintable(message)); });
  window.show();
  QCoreApplication::processEvents();
  window.greet();
  ViewGrid& grid = *window.findChild<ViewGrid*>();
  std::optional<double> first_picture;
  QObject::connect(&grid.view(), &CloudView::frame_drawn, [&] {
    if (!first_picture && !grid.contents().front().clouds.empty()) first_picture = since_start.seconds();
  });
  const auto time = [&](std::string_view what, const std::function<void()>& start) {
    const Pulse pulse;
    start();
    run_until([&] { return window.is_settled(); });
    pulse.report(what);
  };
  const auto trigger = [&](const char* name) { window.findChild<QAction*>(name)->trigger(); };

  fmt::print("| Step | Result |\n| --- | --- |\n");
  time("Opening the project", [&] { window.open({folder / "site.backsight"}); });
  fmt::print("| First picture, from the start of the window | {:.2f} s |\n", first_picture.value_or(NAN));
  fmt::print("| Turning the view | {:.1f} frames a second |\n", frames_per_second(grid.view(), {}));
  time("A slice, with its detail from the files", [&] { trigger("slice-horizontal"); });
  fmt::print("| Dragging the slice | {:.1f} frames a second |\n",
             frames_per_second(grid.view(), Qt::ControlModifier));
  trigger("slice-horizontal");
  time("Registering all anew", [&] {
    bench.document.edit("", [](Project& project) {
      project.links.clear();
      project.revise();
    });
    trigger("register-all-stations");
  });
  time("Exporting all to E57", [&] {
    const auto write = [request = site_exports(bench.project(), scratch / "site.e57", {}).front()](
                           const Progress& progress) {
      ExportPlan(request, progress.part(0, 0.3)).write(progress.part(0.3, 1));
      return true;
    };
    bench.jobs.submit("Exporting", write, [](bool /*done*/) {});
  });
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  fmt::print("| Peak memory | {:.2f} GB |\n", static_cast<double>(usage.ru_maxrss) * 1024 / 1e9);
}

}  // namespace
}  // namespace backsight::window_bench

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): a benchmark may as well end there
  backsight::keep_freed_memory();
  const std::filesystem::path folder = argc > 1 ? argv[1] : "build/bench-site";
  if (!std::filesystem::exists(folder / "site.backsight")) {
    fmt::print("Run ./dev bench site first; it makes the project.\n");
    return 1;
  }
  const QTemporaryDir home(QString::fromStdString(std::filesystem::absolute(folder) / "home"));
  for (const char* variable : {"XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"})
    qputenv(variable, home.path().toUtf8());
  backsight::VtkCanvas::set_default_format();
  const QApplication application(argc, argv);
  backsight::window_bench::measure(folder, home.path().toStdString());
  return 0;
}
