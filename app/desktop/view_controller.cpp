#include "app/desktop/view_controller.hpp"

#include "widgets/viewer/pair_content.hpp"

namespace backsight {

ViewController::ViewController(Workbench& bench, const ResultController& results)
    : grid(new ViewGrid),
      split_action(
          bench.add_action("split", tr("&Before | after"), "split", Qt::Key_B, [this] { refresh(); })),
      ceiling_action(bench.add_action("ceilings", tr("Hide &ceilings"), "ceiling", Qt::Key_C,
                                      [this] { grid->hide_ceilings(ceiling_action->isChecked()); })),
      bench_(bench),
      results_(results) {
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
  connect(&results, &ResultController::shown_changed, this, &ViewController::refresh);
}

void ViewController::refresh() {
  const Project& project = bench_.project();
  const ProjectResult* const shown = project.result(project.shown_result);
  if (shown == nullptr) {
    grid->show_contents({content_before(project, nullptr)});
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

}  // namespace backsight
