#include "app/desktop/shell/workbench.hpp"

#include <QFileDialog>
#include <QRegularExpression>
#include <QSettings>

#include "app/desktop/shell/paths.hpp"
#include "widgets/common/theme.hpp"

namespace backsight {
namespace {

std::vector<std::filesystem::path> run_file_dialog(QWidget& parent, const QString& title,
                                                   const QString& filter, QFileDialog::FileMode mode,
                                                   const QString& suggestion = {}) {
  QFileDialog dialog(&parent, title, QSettings().value("folder").toString(), filter);
  dialog.setFileMode(mode);
  if (mode == QFileDialog::AnyFile) {
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix(QFileInfo(suggestion).suffix());
    dialog.selectFile(suggestion);
    QObject::connect(&dialog, &QFileDialog::filterSelected, &dialog, [&dialog](const QString& chosen) {
      dialog.setDefaultSuffix(chosen.section("*.", 1, 1).section(QRegularExpression("[ )]"), 0, 0));
    });
  }
  std::vector<std::filesystem::path> files;
  if (dialog.exec() != QDialog::Accepted) return files;
  for (const QString& file : dialog.selectedFiles()) {
    files.push_back(to_path(file));
    QSettings().setValue("folder", QFileInfo(file).absolutePath());
  }
  return files;
}

std::filesystem::path first_or_none(const std::vector<std::filesystem::path>& files) {
  return files.empty() ? std::filesystem::path() : files.front();
}

}  // namespace

Workbench::Workbench(PluginRegistry& registry, QWidget& owner) : plugins(registry), window(owner) {
  for (const JobQueue* queue : {&jobs, &view_jobs, &quick_jobs})
    connect(queue, &JobQueue::failed, this,
            [this](int /*id*/, const QString& message) { Q_EMIT problem(message); });
  connect(&document, &Document::closing, this, [this] { ++closings_; });
  connect(&jobs, &JobQueue::cancelled, this, [this] { Q_EMIT news(tr("Cancelled")); });
}

void Workbench::set_workspace(Workspace workspace) {
  if (std::exchange(workspace_, workspace) == workspace) return;
  // A link belongs to the station set, and a run on a pair does not.
  if (project().shown_result != 0 &&
      project().is_link(project().shown_result) != (workspace == Workspace::kStations))
    document.browse([](Project& shown) { shown.shown_result = 0; });
  if (workspace != Workspace::kStations && project().shown_result == 0)
    document.browse([](Project& shown) { shown.choose_source(shown.source); });
  Q_EMIT workspace_changed();
}

Tell Workbench::teller() {
  return [this](const std::string& message) {
    QMetaObject::invokeMethod(
        this, [this, message] { Q_EMIT problem(QString::fromStdString(message)); }, Qt::QueuedConnection);
  };
}

WritePlan::OnBackup Workbench::on_backup() {
  return [tell = teller()](const WritePlan::Backup& backup) { tell(backup.text()); };
}

void Workbench::submit_writing(const QString& title, const WritePlan& plan,
                               const std::function<QString(const Progress&)>& write) {
  const auto work = [plan, write, tell = on_backup()](const Progress& progress) {
    QString message;
    plan.carry_out([&] { message = write(progress); }, tell);
    return message;
  };
  jobs.submit(title, work, [this](const QString& message) { Q_EMIT news(message); });
}

QAction* Workbench::add_action(const char* name, const QString& text, const QString& icon,
                               const QKeySequence& keys, const std::function<void()>& run) {
  QAction* const action = window.addAction(text, keys);
  action->setObjectName(name);
  if (!icon.isEmpty()) action->setIcon(themed_icon(icon));
  if (!keys.isEmpty())
    action->setToolTip(action->iconText() + " (" + keys.toString(QKeySequence::NativeText) + ")");
  connect(action, &QAction::triggered, this, [this, run] { attempt(run); });
  return action;
}

void Workbench::attempt(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::exception& error) {
    Q_EMIT problem(QString::fromUtf8(error.what()));
  }
}

bool Workbench::still_holds(const PairJob& job) const {
  return std::ranges::all_of(std::array{&job.source, &job.target}, [this](const PairJob::Side* side) {
    const ProjectScan* const entry = project().scan(side->id);
    return entry != nullptr && (entry->loaded ? entry->loaded->scan : nullptr) == side->scan;
  });
}

void Workbench::submit_pair(const QString& title, const QString& step, const PairJob& job, Mark mark) {
  jobs.submit(
      title, [this, job](const Progress& progress) { return run_pair(job, plugins, progress); },
      [this, step, job, mark](ProjectResult run) {
        if (!still_holds(job)) return;
        run.mark = mark;
        document.edit(step, [&](Project& edited) { edited.show_result(edited.add_result(run)); });
      });
}

std::vector<std::filesystem::path> Workbench::ask_for_files(const QString& title, const QString& filter) {
  return run_file_dialog(window, title, filter, QFileDialog::ExistingFiles);
}

std::filesystem::path Workbench::ask_for_file(const QString& title, const QString& filter) {
  return first_or_none(run_file_dialog(window, title, filter, QFileDialog::ExistingFile));
}

std::filesystem::path Workbench::ask_where_to_save(const QString& title, const QString& filter,
                                                   const QString& suggestion) {
  return first_or_none(run_file_dialog(window, title, filter, QFileDialog::AnyFile, suggestion));
}

}  // namespace backsight

#include "moc_workbench.cpp"
