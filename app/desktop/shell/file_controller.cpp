#include "app/desktop/shell/file_controller.hpp"

#include <QEventLoop>
#include <QFileDialog>
#include <QMessageBox>
#include <QSettings>
#include <QStandardPaths>

#include "app/desktop/shell/paths.hpp"
#include "engine/io/recordings/frame_source.hpp"

#include "engine/io/formats/formats.hpp"
#include "engine/project/project_file.hpp"
#include "engine/simulate/props.hpp"
#include "engine/simulate/sites.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"
#include "engine/workflow/open.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {

QString scan_patterns(bool writable) {
  QStringList patterns;
  for (const Format& format : formats()) {
    if (writable && format.output == nullptr) continue;
    for (const std::string& ending : format.endings) patterns << "*" + to_text(ending);
  }
  return patterns.join(' ');
}

FileController::FileController(Workbench& bench, ScanOpener& scans)
    : new_action(bench.add_action("new", tr("&New project"), {}, QKeySequence::New,
                                  [this] {
                                    if (!may_close()) return;
                                    bench_.jobs.cancel_all();
                                    bench_.document.reset({}, {});
                                    bench_.set_workspace(Workspace::kPair);
                                  })),
      open_action(bench.add_action(
          "open", tr("&Open…"), "open", QKeySequence::Open,
          [this] {
            open(bench_.ask_for_files(
                tr("Open scans or a project"),
                tr("Scans and projects (%1 *%2);;All files (*)").arg(scan_patterns(false), kProjectEnding)));
          })),
      folder_action(bench.add_action(
          "open-folder", tr("Open a &folder of scans…"), {}, Qt::CTRL | Qt::SHIFT | Qt::Key_O,
          [this] {
            const QString folder = QFileDialog::getExistingDirectory(
                &bench_.window, tr("Open a folder of scans"), QSettings().value("folder").toString());
            if (!folder.isEmpty()) open({to_path(folder)});
          })),
      save_action(
          bench.add_action("save", tr("&Save project"), "save", QKeySequence::Save, [this] { save(false); })),
      save_as_action(bench.add_action("save-as", tr("Save project &as…"), {},
                                      Qt::CTRL | Qt::SHIFT | Qt::Key_S, [this] { save(true); })),
      recent_menu(new QMenu(tr("Open &recent"), &bench.window)),
      bench_(bench),
      scans_(scans) {
  recent_menu->setObjectName("recent");
  list_recent();
  for (const SiteKind& kind : site_kinds()) {
    QString title = to_text(kind.name).replace('-', ' ');
    title[0] = title[0].toUpper();
    demo_actions << bench.add_action(("demo-" + kind.name).c_str(), title, {}, {},
                                     [this, name = kind.name] { open_demo(name); });
    demo_actions.back()->setStatusTip(to_text(kind.summary));
  }
}

void FileController::open(const std::vector<std::filesystem::path>& files) {
  if (files.empty()) return;
  Q_EMIT bench_.fresh_start();
  std::error_code ignored;
  const bool may_be_frames = files.size() > 2 || std::filesystem::is_directory(files.front(), ignored);
  if (std::all_of(files.begin(), files.end(), is_recording) ||
      (may_be_frames && bench_.workspace() == Workspace::kSequence)) {
    Q_EMIT sequence_wanted(files);
    remember(files.front());
    return;
  }
  if (bench_.workspace() == Workspace::kSequence) bench_.set_workspace(Workspace::kPair);
  if (std::none_of(files.begin(), files.end(),
                   [](const std::filesystem::path& file) { return file.extension() == kProjectEnding; })) {
    scans_.open(files);
    if (files.size() <= 2)
      std::for_each(files.begin(), files.end(), [this](const auto& file) { remember(file); });
  } else if (files.size() > 1) {
    Q_EMIT bench_.problem(tr("Open one project at a time, and scans apart from it."));
  } else if (may_close()) {
    open_project(files.front());
  }
}

void FileController::remember(const std::filesystem::path& path) {
  constexpr int kMostRecent = 10;
  QStringList recent = QSettings().value("recent").toStringList();
  recent.prepend(QFileInfo(to_qstring(path)).absoluteFilePath());
  recent.removeDuplicates();
  QSettings().setValue("recent", recent.mid(0, kMostRecent));
  // Later, since one of the menu's own entries may be running.
  QMetaObject::invokeMethod(this, &FileController::list_recent, Qt::QueuedConnection);
}

void FileController::list_recent() {
  recent_menu->clear();
  for (const QString& path : QSettings().value("recent").toStringList()) {
    recent_menu->addAction(recent_menu->fontMetrics().elidedText(path, Qt::ElideLeft, 480).replace('&', "&&"),
                           this, [this, path] { open({to_path(path)}); });
  }
  recent_menu->setEnabled(!recent_menu->isEmpty());
}

void FileController::open_project(const std::filesystem::path& file,
                                  const std::optional<ProjectOrigin>& stands_for) {
  const auto show = [this, file, stands_for, steps = bench_.document.history().index()](
                        const std::pair<Project, ProjectOrigin>& read) {
    const Project& project = read.first;
    // The old project could still be edited while this one was loading.
    if (bench_.document.history().index() != steps && !may_close()) return;
    const bool is_site =
        project.solution && (project.shown_result == 0 || project.is_link(project.shown_result));
    if (is_site || bench_.workspace() == Workspace::kStations)
      bench_.set_workspace(is_site ? Workspace::kStations : Workspace::kPair);
    if (project.recording && project.scans.empty()) bench_.set_workspace(Workspace::kSequence);
    bench_.document.reset(project, stands_for.value_or(read.second));
    scans_.load_missing();
    bench_.document.browse([](Project& /*now_loading*/) {});
    if (stands_for) bench_.document.history().resetClean();
    if (!stands_for) remember(file);
  };
  bench_.jobs.cancel_all();
  const auto read = [file](const Progress& /*progress*/) {
    ProjectOrigin origin;
    Project project = read_project(file, origin);
    return std::pair(std::move(project), origin);
  };
  bench_.jobs.submit(tr("Opening the project"), read, show);
}

void FileController::open_demo_site(const std::string& site_name, const std::filesystem::path& folder) {
  bench_.jobs.submit(
      tr("Making the demo"),
      [site_name, folder](const Progress& progress) {
        Site site = make_site(site_name, 1, 10);
        set_out_targets({Target::Kind::kSphere, Target::Kind::kCheckerboard}, 1, site);
        add_people(1, 1, site);
        return write_survey(site, {.rays = 1'500'000}, folder, progress);
      },
      [this, folder](const std::vector<std::filesystem::path>& files) {
        // Its control lies there too.
        QSettings().setValue("folder", to_qstring(folder));
        scans_.open(files);
      });
}

void FileController::open_demo(const std::string& site_name) {
  const std::filesystem::path folder =
      to_path(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation)) / "demos" / site_name;
  if (bench_.workspace() == Workspace::kSequence) bench_.set_workspace(Workspace::kPair);
  // The one site that is made for more than a pair.
  if (site_name == "floor") {
    open_demo_site(site_name, folder);
    return;
  }
  const auto simulate = [site_name, folder](const Progress& progress) {
    const Site site = make_site(site_name, 1, 2);
    const std::vector<std::filesystem::path> files = write_survey(site, {}, folder, progress.part(0, 0.7));
    return std::tuple(load_for_project(files[1], progress.part(0.7, 0.85)).front(),
                      load_for_project(files[0], progress.part(0.85, 1)).front(),
                      Pose(site.stations[0].inverse() * site.stations[1]));
  };
  bench_.jobs.submit(tr("Making the demo"), simulate, [this](const auto& demo) {
    const bool was_empty =
        bench_.project().scans.empty() && bench_.document.file().empty() && !bench_.document.is_modified();
    bench_.document.edit(tr("open demo"), [&](Project& project) {
      const Id source = project.add_scan(std::get<0>(demo));
      const Id target = project.add_scan(std::get<1>(demo));
      project.set_pair({source, target, {}, std::get<2>(demo)});
      project.choose_source(source);
      project.choose_target(target);
    });
    // An untouched demo is not worth a question on closing.
    if (was_empty) bench_.document.history().setClean();
  });
}

bool FileController::save(bool ask_for_name) {
  std::filesystem::path file = bench_.document.file();
  if (ask_for_name || file.empty()) {
    const QString suggestion = file.empty() ? tr("survey") + kProjectEnding : to_qstring(file.filename());
    file = bench_.ask_where_to_save(tr("Save project"), tr("Backsight projects (*%1)").arg(kProjectEnding),
                                    suggestion);
    if (file.empty()) return false;
    if (file.extension() != kProjectEnding) file += kProjectEnding;
  }
  // The window goes on drawing meanwhile, but takes no input.
  QEventLoop waiting;
  std::optional<ProjectOrigin> saved;
  bool has_changed = false;
  connect(&bench_.document, &Document::changed, &waiting, [&] { has_changed = true; });
  const auto write = [project = bench_.project(), origin = bench_.document.origin(), file,
                      tell = bench_.on_backup()](const Progress& /*progress*/) {
    return WritePlan(project, origin).add_project(file, {}).save(project, tell);
  };
  const int job = bench_.quick_jobs.submit({}, write, [&](const ProjectOrigin& origin) { saved = origin; });
  connect(&bench_.quick_jobs, &JobQueue::ended, &waiting, [&](int ended) {
    if (ended == job) waiting.quit();
  });
  waiting.exec(QEventLoop::ExcludeUserInputEvents);
  if (!saved) return false;
  bench_.document.note_saved(*saved, !has_changed);
  remember(file);
  Q_EMIT bench_.news(tr("Saved %1").arg(to_qstring(file)));
  return true;
}

bool FileController::may_close() {
  if (!bench_.document.is_modified()) return true;
  const QMessageBox::StandardButton answer = QMessageBox::question(
      &bench_.window, tr("Unsaved changes"), tr("Save the changes to this project?"),
      QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, QMessageBox::Save);
  return answer == QMessageBox::Discard || (answer == QMessageBox::Save && save(false));
}

}  // namespace backsight

#include "moc_file_controller.cpp"
