#pragma once

#include "app/desktop/compare/compare_controller.hpp"
#include "app/desktop/shell/workbench.hpp"
#include "widgets/result/result_card.hpp"
#include "widgets/scans/result_list.hpp"

namespace backsight {

/// Which result and which of its rivals is on show, and the user's marks.
class ResultController : public QObject {
  Q_OBJECT

 public:
  using LinkWork = std::function<ProjectResult(const Progress&)>;

  ResultController(Workbench& bench, const CompareController& comparison);

  /// From one; zero is the result's own pose.
  size_t shown_rival() const { return rival_; }

  QAction* const success_action;
  QAction* const failure_action;
  QAction* const clear_mark_action;
  QAction* const next_rival_action;
  ResultCard* const card;
  ResultList* const list;

 Q_SIGNALS:
  void rival_changed();
  /// In the station set, an accepted rival becomes the link.
  void link_wanted(const PairJob& job);

 private:
  const ProjectResult* shown() const { return bench_.project().result(bench_.project().shown_result); }
  void refresh();
  /// In a comparison it moves on to the next result; otherwise the same mark again clears it.
  void set_mark(Mark mark);
  void step_rival(int step);
  void accept_rival();

  Workbench& bench_;
  const CompareController& comparison_;
  Id rival_of_ = 0;
  size_t rival_ = 0;
};

}  // namespace backsight
