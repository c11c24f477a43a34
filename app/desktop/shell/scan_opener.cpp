#include "app/desktop/shell/scan_opener.hpp"

#include <QMessageBox>
#include <QPushButton>

#include "app/desktop/shell/file_controller.hpp"
#include "app/desktop/shell/paths.hpp"
#include "engine/io/formats/las/laz_codec.hpp"
#include "engine/io/scan_file.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/scans/file_dialogs.hpp"

namespace backsight {

ScanOpener::ScanOpener(Workbench& bench, ScanList& list)
    : codec_action(
          bench.add_action("set-up-laz", tr("Set up LA&Z…"), {}, {}, [this] { offer_codec([] {}); })),
      bench_(bench) {
  connect(&list, &ScanList::unit_chosen, this, &ScanOpener::set_unit);
  connect(&list, &ScanList::columns_requested, this, &ScanOpener::edit_columns);
  connect(&list, &ScanList::location_requested, this, &ScanOpener::locate);
}

void ScanOpener::open(const std::vector<std::filesystem::path>& paths) {
  add(tr("open scans"), [paths] {
    std::vector<FileToLoad> files;
    for (const std::filesystem::path& file : scan_files_in(paths)) files.push_back({file});
    return files;
  });
}

void ScanOpener::add(const QString& step, const std::function<std::vector<FileToLoad>()>& find) {
  struct Arrivals {
    /// The place in the history after the first scan.
    int step = -1;
    size_t count = 0;
    std::vector<LoadedFile> unclear;
    std::vector<FileToLoad> packed;
  };
  const auto arrivals = std::make_shared<Arrivals>();
  const auto take = bench_.from_worker<LoadedFile>([this, step, arrivals](const LoadedFile& loaded) {
    if (loaded.unclear) arrivals->unclear.push_back(loaded);
    if (!loaded.unclear && !loaded.problem.empty()) Q_EMIT bench_.problem(to_text(loaded.problem));
    if (loaded.lacks_codec) arrivals->packed.push_back(loaded.file);
    if (loaded.scans.empty()) return;
    for (const std::string& remark : remarks_on(*loaded.scans.front()->scan))
      Q_EMIT bench_.problem(to_text(remark));
    const size_t before = bench_.project().scans.size();
    std::vector<std::string> changes;
    const auto add_all = [&](Project& project) {
      for (const LoadedScanPtr& scan : loaded.scans) project.add_scan(scan, &changes);
    };
    if (arrivals->step == bench_.document.history().index()) {
      bench_.document.amend(add_all);
    } else {
      bench_.document.edit(step, add_all);
      arrivals->step = bench_.document.history().index();
    }
    for (const std::string& change : changes) Q_EMIT bench_.problem(to_text(change));
    const size_t earlier =
        std::exchange(arrivals->count, arrivals->count + bench_.project().scans.size() - before);
    if (earlier < 3 && arrivals->count >= 3) bench_.set_workspace(Workspace::kStations);
  });
  const LoadingContext context{bench_.project().metres_per_unit, bench_.project().scans.size()};
  bench_.jobs.submit(
      tr("Opening"),
      [find, context, take](const Progress& progress) {
        load_files(find(), context, take, progress);
        return true;
      },
      [this, arrivals](bool /*done*/) {
        for (const LoadedFile& each : arrivals->unclear) settle_columns(each.file, *each.unclear);
        if (!arrivals->packed.empty())
          offer_codec([this, arrivals] { add(tr("open scans"), [arrivals] { return arrivals->packed; }); });
      });
}

void ScanOpener::offer_codec(const std::function<void()>& then) {
  QMessageBox question(
      QMessageBox::Question, tr("Set up LAZ"),
      tr("LAZ files need the codec laz-rs. Backsight can download it from the Python Package "
         "Index and install it in your home folder. That takes a few seconds, once."),
      QMessageBox::Ok | QMessageBox::Cancel, &bench_.window);
  question.button(QMessageBox::Ok)->setText(tr("&Download and set up"));
  if (question.exec() != QMessageBox::Ok) return;
  Q_EMIT bench_.fresh_start();
  bench_.jobs.submit(
      tr("Setting up LAZ"), [](const Progress& progress) { return set_up_laz_codec({}, progress); },
      [this, then](const std::filesystem::path& /*folder*/) {
        Q_EMIT bench_.news(tr("LAZ files can now be read and written."));
        then();
      });
}

void ScanOpener::settle_columns(const FileToLoad& file, const TextLayout& layout) {
  const std::optional<std::vector<std::string>> columns =
      ask_for_columns(&bench_.window, to_qstring(file.path.filename()), layout);
  if (columns)
    add(tr("name columns"), [named = FileToLoad{file.path, {file.hints.metres_per_unit, *columns}}] {
      return std::vector{named};
    });
}

void ScanOpener::edit_columns(Id scan) {
  const FileToLoad file{bench_.project().scan(scan)->file, bench_.project().scan(scan)->hints};
  bench_.jobs.submit(
      tr("Reading the first rows"),
      [file](const Progress& /*progress*/) {
        InputFile input(file.path);
        return detect_layout(input, file.hints.columns);
      },
      [this, file](const TextLayout& layout) { settle_columns(file, layout); });
}

void ScanOpener::set_unit(Id scan, double metres_per_unit) {
  const ProjectScan& entry = *bench_.project().scan(scan);
  const FileToLoad file{entry.file,
                        {metres_per_unit > 0 ? std::optional(metres_per_unit) : std::nullopt,
                         entry.hints.columns, entry.hints.topic},
                        entry.index};
  if (file.hints != entry.hints) add(tr("set unit"), [file] { return std::vector{file}; });
}

void ScanOpener::load_missing() {
  const auto lacks_codec = std::make_shared<bool>();
  const auto take = bench_.from_worker<LoadedFile>([this, lacks_codec](const LoadedFile& loaded) {
    *lacks_codec |= loaded.lacks_codec;
    std::vector<std::string> problems;
    bench_.document.browse([&](Project& project) { problems = attach_file(loaded, project); });
    for (const std::string& problem : problems) Q_EMIT bench_.problem(to_text(problem));
  });
  const std::vector<FileToLoad> files = files_to_load(bench_.project());
  const LoadingContext context{bench_.project().metres_per_unit,
                               bench_.project().scans.size() - files.size()};
  bench_.jobs.submit(
      tr("Opening the scans"),
      [files, context, take](const Progress& progress) {
        load_files(files, context, take, progress);
        return true;
      },
      [this, lacks_codec](bool /*done*/) {
        if (*lacks_codec) offer_codec([this] { load_missing(); });
        offer_to_locate();
      });
}

void ScanOpener::offer_to_locate() {
  const std::vector<ProjectScan>& scans = bench_.project().scans;
  const auto missing = std::find_if(scans.begin(), scans.end(), [](const ProjectScan& scan) {
    return !scan.loaded && !QFile::exists(to_qstring(scan.file));
  });
  if (missing == scans.end()) return;
  const Id id = missing->id;
  QMessageBox question(QMessageBox::Question, tr("A scan is missing"), {},
                       QMessageBox::Open | QMessageBox::Ignore, &bench_.window);
  question.setTextFormat(Qt::PlainText);
  question.setText(tr("%1 is not where the project had it:\n%2\n\nIf you locate it, other missing scans are "
                      "looked for in the same folder. "
                      "Its results are kept either way.")
                       .arg(to_text(missing->name), to_qstring(missing->file)));
  question.button(QMessageBox::Open)->setText(tr("&Locate…"));
  question.button(QMessageBox::Ignore)->setText(tr("&Go on without"));
  if (question.exec() == QMessageBox::Open) locate(id);
}

void ScanOpener::locate(Id scan) {
  if (bench_.project().scan(scan) == nullptr) return;
  const std::filesystem::path file =
      bench_.ask_for_file(tr("Locate %1").arg(to_qstring(bench_.project().scan(scan)->file.filename())),
                          tr("Scans (%1);;All files (*)").arg(scan_patterns(false)));
  if (file.empty() || bench_.project().scan(scan) == nullptr) return;
  Q_EMIT bench_.fresh_start();
  bench_.document.edit(tr("locate scan"), [&](Project& project) { relocate_scans(scan, file, project); });
  load_missing();
}

}  // namespace backsight

#include "moc_scan_opener.cpp"
