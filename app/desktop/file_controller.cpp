#include "app/desktop/file_controller.hpp"

#include <QDir>
#include <QMessageBox>
#include <QStandardPaths>

#include "app/host/paths.hpp"
#include "engine/io/formats.hpp"
#include "engine/project/project_file.hpp"
#include "engine/project/simulated_survey.hpp"
#include "engine/simulate/sites.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {
namespace {

struct OpenedFiles {
  std::vector<std::shared_ptr<const LoadedScan>> scans;
  std::vector<std::string> problems;
};

/// One bad file does not keep the others out.
OpenedFiles load_files(const std::vector<std::filesystem::path>& named, const Progress& progress) {
  OpenedFiles opened;
  std::vector<std::filesystem::path> files;
  for (const std::filesystem::path& path : named) {
    const QFileInfoList inside =
        QDir(to_qstring(path)).entryInfoList(scan_patterns(false).split(' '), QDir::Files, QDir::Name);
    for (const QFileInfo& each : inside) files.push_back(to_path(each.filePath()));
    if (inside.empty()) files.push_back(path);
  }
  for (size_t i = 0; i < files.size(); ++i) {
    try {
      for (const auto& scan : load_for_project(files[i], progress.step(i, files.size())))
        opened.scans.push_back(scan);
    } catch (const InputError& error) {
      opened.problems.emplace_back(error.what());
    }
  }
  return opened;
}

}  // namespace

QString scan_patterns(bool writable) {
  QStringList patterns;
  for (const Format& format : formats()) {
    if (writable && format.output == nullptr) continue;
    for (const std::string& ending : format.endings) patterns << "*" + to_text(ending);
  }
  return patterns.join(' ');
}

FileController::FileController(Workbench& bench)
    : new_action(bench.add_action("new", tr("&New project"), {}, QKeySequence::New,
                                  [this] {
                                    if (!may_close()) return;
                                    bench_.jobs.cancel_all();
                                    bench_.document.reset({}, {});
                                  })),
      open_action(bench.add_action(
          "open", tr("&Open…"), "open", QKeySequence::Open,
          [this] {
            open(bench_.ask_for_files(
                tr("Open scans or a project"),
                tr("Scans and projects (%1 *%2);;All files (*)").arg(scan_patterns(false), kProjectEnding)));
          })),
      save_action(
          bench.add_action("save", tr("&Save project"), "save", QKeySequence::Save, [this] { save(false); })),
      save_as_action(bench.add_action("save-as", tr("Save project &as…"), {},
                                      Qt::CTRL | Qt::SHIFT | Qt::Key_S, [this] { save(true); })),
      bench_(bench) {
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
  if (std::none_of(files.begin(), files.end(),
                   [](const std::filesystem::path& file) { return file.extension() == kProjectEnding; })) {
    open_scans(files);
  } else if (files.size() > 1) {
    Q_EMIT bench_.problem(tr("Open one project at a time, and scans apart from it."));
  } else if (may_close()) {
    open_project(files.front());
  }
}

void FileController::open_scans(const std::vector<std::filesystem::path>& files) {
  const auto add = [this](const OpenedFiles& opened) {
    for (const std::string& problem : opened.problems) Q_EMIT bench_.problem(to_text(problem));
    if (opened.scans.empty()) return;
    bench_.document.edit(tr("open scans"), [&](Project& project) {
      for (const auto& scan : opened.scans) project.add_scan(scan);
    });
  };
  bench_.jobs.submit(
      tr("Opening"), [files](const Progress& progress) { return load_files(files, progress); }, add);
}

void FileController::open_project(const std::filesystem::path& file) {
  const auto read = [file](const Progress& progress) {
    Project project = read_project(file);
    std::vector<std::string> problems = load_project_scans(project, progress);
    return std::pair(std::move(project), std::move(problems));
  };
  const auto show = [this, file, steps = bench_.document.history().index()](
                        const std::pair<Project, std::vector<std::string>>& opened) {
    // The old project could still be edited while this one was loading.
    if (bench_.document.history().index() != steps && !may_close()) return;
    bench_.document.reset(opened.first, file);
    for (const std::string& problem : opened.second) Q_EMIT bench_.problem(to_text(problem));
  };
  bench_.jobs.cancel_all();
  bench_.jobs.submit(tr("Opening the project"), read, show);
}

void FileController::open_demo(const std::string& site_name) {
  const std::filesystem::path folder =
      to_path(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation)) / "demos" / site_name;
  const auto simulate = [site_name, folder](const Progress& progress) {
    const Site site = make_site(site_name, 1, 2);
    const std::vector<std::filesystem::path> files = write_survey(site, {}, folder, progress.part(0, 0.7));
    return std::tuple(load_for_project(files[1], progress.part(0.7, 0.85)).front(),
                      load_for_project(files[0], progress.part(0.85, 1)).front(),
                      Pose(site.stations[0].inverse() * site.stations[1]));
  };
  bench_.jobs.submit(tr("Making the demo"), simulate, [this](const auto& demo) {
    const bool was_empty = bench_.project().scans.empty() && !bench_.document.is_modified();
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
  try {
    bench_.document.save_as(file);
  } catch (const InputError& error) {
    Q_EMIT bench_.problem(QString::fromUtf8(error.what()));
    return false;
  }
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
