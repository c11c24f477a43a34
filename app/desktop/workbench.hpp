#pragma once

#include <QAction>
#include <QKeySequence>
#include <QWidget>

#include "app/desktop/document.hpp"
#include "app/host/job_queue.hpp"
#include "app/host/plugin_registry.hpp"

namespace backsight {

/// What the window's controllers share: the document, the jobs, the plugins and a way to speak to the user.
class Workbench : public QObject {
  Q_OBJECT

 public:
  Workbench(const PluginRegistry& registry, QWidget& owner);

  const Project& project() const { return document.project(); }

  /// An action of the window. `name` is for tests and scripts; `icon` may be empty.
  QAction* add_action(const char* name, const QString& text, const QString& icon, const QKeySequence& keys,
                      const std::function<void()>& run);

  /// Turns an exception into a notice; none may reach Qt's event loop.
  void attempt(const std::function<void()>& work);

  using ResultWork = std::function<std::shared_ptr<const PairResult>(const Progress&)>;
  /// Runs `work` as a job, then adds `entry` with its result, as the undo step `step`.
  void submit_result(const QString& title, const QString& step, const ProjectResult& entry,
                     const ResultWork& work, bool then_show);

  /// Empty if the user cancels. All start in the folder that was used last.
  std::vector<std::filesystem::path> ask_for_files(const QString& title, const QString& filter);
  std::filesystem::path ask_for_file(const QString& title, const QString& filter);
  std::filesystem::path ask_where_to_save(const QString& title, const QString& filter,
                                          const QString& suggestion);

  const PluginRegistry& plugins;
  QWidget& window;
  Document document;
  /// Last, so that it stops before the rest goes.
  JobQueue jobs;

 Q_SIGNALS:
  /// Stays until dismissed.
  void problem(const QString& message);
  /// Passes by itself.
  void news(const QString& message);
  /// The user has begun something new, so old problems can go.
  void fresh_start();
};

}  // namespace backsight
