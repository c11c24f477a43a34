#pragma once

#include "app/desktop/shell/workbench.hpp"
#include "widgets/sequence/keypoint_dialog.hpp"

namespace backsight {

/// Compares keypoint methods on the open sequence, or on image files.
class KeypointController : public QObject {
  Q_OBJECT

 public:
  explicit KeypointController(Workbench& bench);

  void use(const std::vector<std::filesystem::path>& files, const std::string& topic = {});

  QAction* const show_action;

 private:
  void show();
  void run();
  void save();
  void refresh();

  Workbench& bench_;
  KeypointDialog::Actions actions_;
  /// Made on first use.
  KeypointDialog* dialog_ = nullptr;
  Settings settings_;
  std::vector<std::filesystem::path> files_;
  std::string topic_;
  std::vector<EvaluationRow> rows_;
  /// Zero while none runs.
  int job_ = 0;
};

}  // namespace backsight
