#pragma once

#include "app/desktop/workbench.hpp"
#include "widgets/result/result_card.hpp"
#include "widgets/scans/result_list.hpp"

namespace backsight {

/// Which result and which of its rivals is on show, and the user's marks.
class ResultController : public QObject {
  Q_OBJECT

 public:
  explicit ResultController(Workbench& bench);

  /// From one; zero is the result's own pose.
  size_t shown_rival() const { return rival_; }

  QAction* const success_action;
  QAction* const failure_action;
  QAction* const next_rival_action;
  ResultCard* const card;
  ResultList* const list;

 Q_SIGNALS:
  void shown_changed();

 private:
  const ProjectResult* shown() const { return bench_.project().result(bench_.project().shown_result); }
  void refresh();
  void toggle_mark(Mark mark);
  void step_rival(int step);
  void accept_rival();

  Workbench& bench_;
  Id rival_of_ = 0;
  size_t rival_ = 0;
};

}  // namespace backsight
