#include "app/desktop/shell/recovery.hpp"

#include <QDateTime>
#include <QDir>
#include <QMessageBox>
#include <QPushButton>
#include <QStandardPaths>
#include <QUuid>

#include "app/desktop/shell/paths.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/project/project_file.hpp"

namespace backsight {
namespace {

/// The file beside a copy that names the project it is of, and after a null byte gives that one's digest.
constexpr const char* kOriginEnding = ".origin";

void remove_copy(const QString& stem) {
  for (const char* ending : {kProjectEnding, kOriginEnding}) QFile::remove(stem + ending);
}

/// Null while its owner lives, however long ago that began.
std::unique_ptr<QLockFile> take_lock(const QString& stem) {
  auto lock = std::make_unique<QLockFile>(stem + ".lock");
  lock->setStaleLockTime(0);
  return lock->tryLock() ? std::move(lock) : nullptr;
}

}  // namespace

QString Recovery::folder() {
  return QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation) + "/backsight/recovery";
}

Recovery::Recovery(Workbench& bench, FileController& files)
    : bench_(bench),
      files_(files),
      stem_(folder() + "/" + QUuid::createUuid().toString(QUuid::WithoutBraces)) {
  pause_.setSingleShot(true);
  pause_.setInterval(1000);
  const auto note_change = [this] {
    is_behind_ = true;
    // Later, since the history counts a step only after the change has been announced.
    QTimer::singleShot(0, this, &Recovery::follow);
  };
  connect(&bench.document, &Document::changed, this, note_change);
  connect(&bench.document.history(), &QUndoStack::cleanChanged, this, note_change);
  connect(&pause_, &QTimer::timeout, this, &Recovery::follow);
  connect(writer_.get(), &JobQueue::ended, &pause_, qOverload<>(&QTimer::start));
  connect(writer_.get(), &JobQueue::failed, this, [this](int /*id*/, const QString& message) {
    if (!std::exchange(has_complained_, true))
      Q_EMIT bench_.problem(tr("Autosave does not work: %1").arg(message));
  });
}

Recovery::~Recovery() {
  writer_.reset();
  discard();
}

void Recovery::discard() {
  if (lock_ && !is_recovering_) remove_copy(stem_);
}

void Recovery::follow() {
  if (!writer_->is_idle()) return;
  if (!bench_.document.is_modified()) {
    discard();
    return;
  }
  if (pause_.isActive() || !std::exchange(is_behind_, false)) return;
  is_recovering_ = false;
  QDir().mkpath(folder());
  if (!lock_) lock_ = take_lock(stem_);
  const auto write = [project = bench_.project(), origin = bench_.document.origin(),
                      stem = to_path(stem_).string()](const Progress& /*progress*/) {
    write_atomically(stem + kOriginEnding, origin.file.string() + '\0' + std::to_string(origin.digest));
    save_project(project, stem + kProjectEnding);
    return true;
  };
  writer_->submit({}, write, [](bool /*done*/) {});
}

bool Recovery::offer() {
  const QDir copies(folder());
  for (const QFileInfo& draft : copies.entryInfoList({".backsight-*.part"}, QDir::Files | QDir::Hidden)) {
    if (draft.lastModified().daysTo(QDateTime::currentDateTime()) > 1) QFile::remove(draft.filePath());
  }
  for (const QFileInfo& copy :
       copies.entryInfoList({QString("*") + kProjectEnding}, QDir::Files, QDir::Time)) {
    const QString stem = copies.filePath(copy.completeBaseName());
    std::unique_ptr<QLockFile> lock = take_lock(stem);
    if (!lock) continue;
    QFile note(stem + kOriginEnding);
    const QList<QByteArray> noted =
        (note.open(QIODevice::ReadOnly) ? note.readAll() : QByteArray()).split('\0');
    const ProjectOrigin origin{noted.value(0).toStdString(), noted.value(1).toULongLong()};
    QMessageBox question(QMessageBox::Question, tr("Recover unsaved work?"), {},
                         QMessageBox::Open | QMessageBox::Discard | QMessageBox::Cancel, &bench_.window);
    question.setTextFormat(Qt::PlainText);
    question.setText(
        tr("Backsight ended without saving %1. Its state of %2 was kept.")
            .arg(origin.file.empty() ? tr("an untitled project") : to_qstring(origin.file.filename()),
                 copy.lastModified().toString("yyyy-MM-dd HH:mm")));
    question.button(QMessageBox::Open)->setText(tr("&Recover"));
    question.button(QMessageBox::Discard)->setText(tr("&Discard"));
    question.button(QMessageBox::Cancel)->setText(tr("&Later"));
    question.setDefaultButton(QMessageBox::Open);
    const int answer = question.exec();
    if (answer == QMessageBox::Discard) remove_copy(stem);
    if (answer != QMessageBox::Open) continue;
    discard();
    stem_ = stem;
    lock_ = std::move(lock);
    is_recovering_ = true;
    files_.open_project(to_path(copy.filePath()), origin);
    return true;
  }
  return false;
}

}  // namespace backsight

#include "moc_recovery.cpp"
