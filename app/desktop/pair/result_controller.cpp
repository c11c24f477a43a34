#include "app/desktop/pair/result_controller.hpp"

namespace backsight {

ResultController::ResultController(Workbench& bench, const CompareController& comparison)
    : success_action(bench.add_action("mark-success", tr("Mark as &success"), "success", Qt::Key_S,
                                      [this] { set_mark(Mark::kSuccess); })),
      failure_action(bench.add_action("mark-failure", tr("Mark as &failure"), "close", Qt::Key_F,
                                      [this] { set_mark(Mark::kFailure); })),
      clear_mark_action(bench.add_action("clear-mark", tr("C&lear the mark"), {}, Qt::Key_U,
                                         [this] { set_mark(Mark::kNone); })),
      next_rival_action(bench.add_action("step-rival", tr("Show the &next rival"), "next", Qt::Key_N,
                                         [this] { step_rival(1); })),
      card(new ResultCard),
      list(new ResultList),
      bench_(bench),
      comparison_(comparison) {
  connect(card, &ResultCard::mark_pressed, this, &ResultController::set_mark);
  connect(card, &ResultCard::rival_stepped, this, &ResultController::step_rival);
  connect(card, &ResultCard::rival_accepted, this, &ResultController::accept_rival);
  connect(list, &ResultList::result_chosen, this,
          [this](Id id) { bench_.document.browse([id](Project& project) { project.show_result(id); }); });
  connect(list, &ResultList::removal_requested, this, [this](Id id) {
    bench_.document.edit(tr("remove result"), [id](Project& project) { project.remove_result(id); });
  });
  connect(&bench.document, &Document::closing, this, [this] { rival_of_ = 0; });
  connect(&bench.document, &Document::changed, this, &ResultController::refresh);
  connect(&bench, &Workbench::workspace_changed, this, &ResultController::refresh);
}

void ResultController::refresh() {
  if (std::exchange(rival_of_, bench_.project().shown_result) != bench_.project().shown_result) rival_ = 0;
  success_action->setEnabled(shown() != nullptr && rival_ == 0);
  clear_mark_action->setEnabled(shown() != nullptr && shown()->mark != Mark::kNone);
  failure_action->setEnabled(shown() != nullptr && rival_ == 0);
  next_rival_action->setEnabled(shown() != nullptr && !shown()->result->judgement.rivals.empty());
  card->show_result(shown(), rival_);
  list->show_project(bench_.project(), [this](const std::string& id) { return bench_.plugins.title_of(id); });
}

void ResultController::set_mark(Mark mark) {
  const bool is_comparing = comparison_.workspace_action->isChecked();
  const Mark now = shown()->mark == mark && !is_comparing ? Mark::kNone : mark;
  const Id next = is_comparing ? comparison_.next_result() : 0;
  bench_.document.edit(tr("mark"), [now, next](Project& project) {
    project.set_mark(project.shown_result, now);
    if (next != 0) project.show_result(next);
  });
  if (is_comparing && next == 0) Q_EMIT bench_.news(tr("That was the last result"));
}

void ResultController::step_rival(int step) {
  const size_t poses = shown()->result->judgement.rivals.size() + 1;
  rival_ = (rival_ + poses + step) % poses;
  refresh();
  Q_EMIT rival_changed();
}

void ResultController::accept_rival() {
  const ProjectResult& entry = *shown();
  if (!bench_.project().loaded(entry.source) || !bench_.project().loaded(entry.target)) {
    Q_EMIT bench_.problem(tr("A rival can be accepted only while both scans are there."));
    return;
  }
  PairJob job = job_for_rival(pair_job(bench_.project(), entry.source, entry.target), *entry.result, rival_);
  job.entrant = {entry.method, entry.settings};
  if (bench_.project().is_link(entry.id)) {
    Q_EMIT link_wanted(job);
  } else {
    bench_.submit_pair(tr("Refining the rival"), tr("accept rival"), job, Mark::kSuccess);
  }
}

}  // namespace backsight

#include "moc_result_controller.cpp"
