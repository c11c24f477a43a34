#include "app/desktop/view_controller.hpp"

#include "engine/core/units.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/viewer/pair_content.hpp"

namespace backsight {

ViewController::ViewController(Workbench& bench, const ResultController& results, QAction* compare_action)
    : grid(new ViewGrid),
      split_action(
          bench.add_action("split", tr("&Before | after"), "split", Qt::Key_B, [this] { refresh(); })),
      ceiling_action(bench.add_action("ceilings", tr("Hide &ceilings"), "ceiling", Qt::Key_C,
                                      [this] { grid->hide_ceilings(ceiling_action->isChecked()); })),
      bench_(bench),
      results_(results),
      compare_action_(*compare_action) {
  split_action->setCheckable(true);
  ceiling_action->setCheckable(true);
  ceiling_action->setChecked(true);
  camera_actions << bench.add_action("fit", tr("&Fit to view"), "fit", Qt::Key_0, [this] { grid->fit(); });
  const auto add_view = [&](const char* name, const QString& text, Qt::Key key, StandardView view) {
    camera_actions << bench.add_action(name, text, name, key, [this, view] { grid->rig().look_from(view); });
  };
  add_view("view-top", tr("&Top view"), Qt::Key_1, StandardView::kTop);
  add_view("view-front", tr("F&ront view"), Qt::Key_2, StandardView::kFront);
  add_view("view-side", tr("&Side view"), Qt::Key_3, StandardView::kSide);
  add_view("view-oblique", tr("&Oblique view"), Qt::Key_4, StandardView::kOblique);
  connect(compare_action, &QAction::toggled, this, &ViewController::refresh);
  connect(grid, &ViewGrid::view_pressed, this, [this](size_t index) {
    if (index >= in_grid_.size() || in_grid_[index] == bench_.project().shown_result) return;
    bench_.document.browse([id = in_grid_[index]](Project& project) { project.show_result(id); });
  });
  connect(&bench.jobs, &JobQueue::ended, this, [this] {
    if (compare_action_.isChecked() && bench_.jobs.is_idle()) refresh();
  });
  connect(&results, &ResultController::shown_changed, this, &ViewController::refresh);
}

void ViewController::refresh() {
  const Project& project = bench_.project();
  const ProjectResult* const shown = project.result(project.shown_result);
  const bool is_comparing = compare_action_.isChecked();
  const std::tuple current(project.shown_result, shown == nullptr ? Mark::kNone : shown->mark,
                           results_.shown_rival());
  // Drawing each result as it arrives would take the cores from the run that is being timed.
  if (std::exchange(current_, current) == current && is_comparing && !bench_.jobs.is_idle()) return;
  split_action->setEnabled(!is_comparing);
  in_grid_.clear();
  if (shown == nullptr) {
    grid->show_contents({content_before(project, nullptr)});
  } else if (is_comparing) {
    show_grid(*shown);
  } else if (split_action->isChecked()) {
    grid->show_contents(
        {content_before(project, shown), content_after(project, *shown, results_.shown_rival())});
  } else {
    grid->show_contents({content_overlaid(project, *shown, results_.shown_rival())});
  }
  const std::tuple subject(project.loaded(project.source).get(), project.loaded(project.target).get(),
                           shown != nullptr);
  if (std::exchange(framed_, subject) != subject) grid->fit();
}

void ViewController::show_grid(const ProjectResult& shown) {
  const Project& project = bench_.project();
  std::vector<const ProjectResult*> siblings;
  for (const ProjectResult& each : project.results) {
    if (each.source == shown.source && each.target == shown.target) siblings.push_back(&each);
  }
  const size_t place = std::find(siblings.begin(), siblings.end(), &shown) - siblings.begin();
  const size_t first = place - place % ViewGrid::kMostViews;
  std::vector<ViewContent> contents;
  for (const ProjectResult* each :
       std::span(siblings).subspan(first, std::min(ViewGrid::kMostViews, siblings.size() - first))) {
    ViewContent& content =
        contents.emplace_back(content_after(project, *each, each == &shown ? results_.shown_rival() : 0));
    content.caption = to_text(Entrant{each->method, each->settings}.label()) + "\n" + content.caption +
                      " · " + to_text(seconds_text(each->result->seconds.total()));
    in_grid_.push_back(each->id);
  }
  grid->show_contents(std::move(contents), place - first);
}

}  // namespace backsight
