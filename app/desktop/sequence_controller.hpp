#pragma once

#include "app/desktop/workbench.hpp"
#include "widgets/sequence/map_canvas.hpp"
#include "widgets/sequence/sequence_panel.hpp"

namespace backsight {

/// Opens a sequence, chains it and exports its map. None of that is part of the project.
class SequenceController : public QObject {
  Q_OBJECT

 public:
  explicit SequenceController(Workbench& bench);

  void open(const std::vector<std::filesystem::path>& files);

  const SequencePanel::Actions actions;
  SequencePanel* const panel;
  MapCanvas* const canvas;

 private:
  void show_method();
  void run();
  void save_map();
  void refresh();

  Workbench& bench_;
  Settings settings_;
  std::shared_ptr<const Sequence> sequence_;
  std::shared_ptr<const OdometryRun> run_;
  std::vector<SummaryRow> figures_;
};

}  // namespace backsight
