#pragma once

#include "app/desktop/shell/workbench.hpp"
#include "engine/workflow/comparison.hpp"
#include "widgets/compare/compare_board.hpp"
#include "widgets/compare/compare_panel.hpp"

namespace backsight {

/// Sets a comparison up, runs it, and keeps its tables current.
class CompareController : public QObject {
  Q_OBJECT

 public:
  CompareController(Workbench& bench, const QList<QAction*>& exports);

  /// The result after the one on show, in the order of the table; zero after the last.
  Id next_result() const;

  /// Checked while the window shows the comparison in place of the single pair.
  QAction* const workspace_action;
  QAction* const run_action;
  /// Checked while the grid shows the poses as the methods proposed them.
  QAction* const own_poses_action;
  QAction* const variant_action;
  QAction* const open_table_action;
  QAction* const make_pairs_action;
  ComparePanel* const panel;
  CompareBoard* const board;

 private:
  void refresh();
  void offer_methods();
  void offer_presets();
  void follow_ticks();
  void add_variant();
  void run();
  void open_table();
  void make_pairs();
  void submit_table(const QString& title, const std::function<PairTable(const Progress&)>& make);

  Workbench& bench_;
};

}  // namespace backsight
