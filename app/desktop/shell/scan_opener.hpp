#pragma once

#include "app/desktop/shell/workbench.hpp"
#include "engine/workflow/open.hpp"
#include "widgets/scans/scan_list.hpp"

namespace backsight {

/// Reads scans into the project, each as soon as it is there, and asks about those that cannot be read as
/// they are.
class ScanOpener : public QObject {
  Q_OBJECT

 public:
  ScanOpener(Workbench& bench, ScanList& list);

  /// Files, or folders of them.
  void open(const std::vector<std::filesystem::path>& paths);
  /// Reads the scans that the project names and lacks.
  void load_missing();

  QAction* const codec_action;

 private:
  void offer_codec(const std::function<void()>& then);
  /// `find` runs on the worker. The scans become one undo step, `step`.
  void add(const QString& step, const std::function<std::vector<FileToLoad>()>& find);
  void settle_columns(const FileToLoad& file, const TextLayout& layout);
  void edit_columns(Id scan);
  void set_unit(Id scan, double metres_per_unit);
  void offer_to_locate();
  void locate(Id scan);

  Workbench& bench_;
};

}  // namespace backsight
