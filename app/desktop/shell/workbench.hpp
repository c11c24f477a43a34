#pragma once

#include <QAction>
#include <QKeySequence>
#include <QWidget>

#include "app/desktop/shell/document.hpp"
#include "app/desktop/shell/job_queue.hpp"
#include "engine/workflow/pair.hpp"
#include "engine/workflow/write_plan.hpp"

namespace backsight {

enum class Workspace : uint8_t { kPair, kCompare, kStations, kSequence };

/// What the window's controllers share: the document, the jobs, the plugins and a way to speak to the user.
class Workbench : public QObject {
  Q_OBJECT

 public:
  Workbench(PluginRegistry& registry, QWidget& owner);

  const Project& project() const { return document.project(); }

  Workspace workspace() const { return workspace_; }
  void set_workspace(Workspace workspace);

  /// A function for a job to call with what it has so far. `take` then runs on this thread, unless the
  /// project has been closed meanwhile.
  template <class Value>
  std::function<void(Value)> from_worker(const std::function<void(const Value&)>& take) {
    return [this, take, closings = closings_](const Value& value) {
      QMetaObject::invokeMethod(
          this,
          [=, this] {
            if (closings == closings_) take(value);
          },
          Qt::QueuedConnection);
    };
  }

  /// One that protects the project's own file and all that it refers to.
  WritePlan write_plan() const { return WritePlan(project(), document.origin()); }
  /// For a job to call. The user hears of each message or backup, even if the project has been closed
  /// meanwhile.
  Tell teller();
  WritePlan::OnBackup on_backup();
  /// Carries the plan out as a job. `write` returns the news of it.
  void submit_writing(const QString& title, const WritePlan& plan,
                      const std::function<QString(const Progress&)>& write);

  /// An action of the window. `name` is for tests and scripts; `icon` may be empty.
  QAction* add_action(const char* name, const QString& text, const QString& icon, const QKeySequence& keys,
                      const std::function<void()>& run);

  /// Turns an exception into a notice; none may reach Qt's event loop.
  void attempt(const std::function<void()>& work);

  /// Runs the job, then adds and shows its result, as the undo step `step`.
  void submit_pair(const QString& title, const QString& step, const PairJob& job, Mark mark = Mark::kNone);
  /// Whether the job's scans are still the project's: they may have been removed, or another project opened.
  bool still_holds(const PairJob& job) const;

  /// Empty if the user cancels. All start in the folder that was used last.
  std::vector<std::filesystem::path> ask_for_files(const QString& title, const QString& filter);
  std::filesystem::path ask_for_file(const QString& title, const QString& filter);
  std::filesystem::path ask_where_to_save(const QString& title, const QString& filter,
                                          const QString& suggestion);

  PluginRegistry& plugins;
  QWidget& window;
  Document document;
  // Last, so that they stop before the rest goes.
  JobQueue jobs;
  /// Colours and detail for the view, which must not wait for a registration.
  JobQueue view_jobs;
  /// Picks and saves, which must not wait for anything.
  JobQueue quick_jobs;

 Q_SIGNALS:
  /// Stays until dismissed.
  void problem(const QString& message);
  /// Passes by itself.
  void news(const QString& message);
  /// The user has begun something new, so old problems can go.
  void fresh_start();
  void workspace_changed();
  /// An outside method was installed or removed.
  void methods_changed();

 private:
  Workspace workspace_ = Workspace::kPair;
  int closings_ = 0;
};

}  // namespace backsight
