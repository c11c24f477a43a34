#pragma once

#include <QLockFile>
#include <QTimer>

#include "app/desktop/shell/file_controller.hpp"

namespace backsight {

/// Keeps a copy of unsaved work, and offers it after a crash. A lock beside each copy tells a program that
/// died from one that is still running.
class Recovery : public QObject {
  Q_OBJECT

 public:
  Recovery(Workbench& bench, FileController& files);
  /// An orderly end has asked about saving, so the copy goes.
  ~Recovery() override;

  static QString folder();

  /// Asks about each copy that was left behind. True if the user took one.
  bool offer();

 private:
  void follow();
  void discard();

  Workbench& bench_;
  FileController& files_;
  /// The copy's path without its ending.
  QString stem_;
  std::unique_ptr<QLockFile> lock_;
  bool is_behind_ = false;
  /// Set while a recovered copy is being opened, when the empty document must not discard it.
  bool is_recovering_ = false;
  bool has_complained_ = false;
  QTimer pause_;
  std::unique_ptr<JobQueue> writer_ = std::make_unique<JobQueue>();
};

}  // namespace backsight
