#include "app/desktop/pair/correct_controller.hpp"

#include "engine/core/units.hpp"
#include "engine/report/plan.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {

CorrectController::CorrectController(Workbench& bench, ViewController& views, ToolBelt& tools,
                                     StationsController& stations)
    : actions{tools.add_tool("drag-scan", tr("&Drag the source"), "move", Qt::Key_G, true),
              tools.add_tool("pick-pairs", tr("Pick point &pairs"), "pairs", Qt::Key_T),
              bench.add_action("remove-pick", tr("Remove the last pick"), {}, {},
                               [this] {
                                 bench_.document.edit(tr("remove pick"), [](Project& project) {
                                   ProjectPair pair = project.pair(project.source, project.target);
                                   pair.picks[pair.picks[0].size() > pair.picks[1].size() ? 0 : 1].pop_back();
                                   project.set_pair(pair);
                                 });
                               }),
              bench.add_action("fit-pairs", tr("Move the source onto the pairs"), {}, {},
                               [this] {
                                 actions.pick_pairs->setChecked(false);
                                 move_to(tr("fit point pairs"), fit().value().motion);
                               }),
              bench.add_action("refine-from-here", tr("Re&fine from here"), "register", Qt::Key_R,
                               [this] { refine(true); }),
              bench.add_action("judge-as-it-lies", tr("&Judge it as it lies"), {}, {},
                               [this] { refine(false); })},
      panel(new CorrectPanel(actions)),
      bench_(bench),
      views_(views),
      stations_(stations) {
  actions.drag->setIconText(tr("Drag"));
  actions.pick_pairs->setIconText(tr("Point pairs"));
  actions.remove_pair->setIconText(tr("Remove last"));
  actions.fit_pairs->setIconText(tr("Move onto them"));
  connect(actions.pick_pairs, &QAction::toggled, &views, &ViewController::set_apart);
  connect(panel, &CorrectPanel::step_entered, this, [this](Vector6d step) {
    step.tail<3>() /= bench_.project().metres_per_unit.value_or(1);
    move_to(tr("move scan"), stepped(current_pose(), step));
  });
  connect(&tools, &ToolBelt::dragged, this, &CorrectController::drag);
  connect(&tools, &ToolBelt::drag_ended, this, [this] {
    if (const std::optional<Pose> pose = std::exchange(dragged_, {}); pose && has_pair())
      move_to(tr("move scan"), *pose);
  });
  connect(&tools, &ToolBelt::picked, this, &CorrectController::take);
  connect(&stations, &StationsController::choice_changed, this, &CorrectController::refresh);
  views.add_decorator([this](ViewContent& content) { decorate(content); });
}

bool CorrectController::has_pair() const {
  const Project& project = bench_.project();
  return bench_.workspace() != Workspace::kCompare && !stations_.shows_site() &&
         project.loaded(project.source) && project.loaded(project.target);
}

Pose CorrectController::current_pose() const {
  const Project& project = bench_.project();
  const ProjectResult* const shown = project.result(project.shown_result);
  return shown != nullptr ? shown->result->target_from_source.value_or(shown->result->start)
                          : views_.start_on_show();
}

bool CorrectController::keeps_level() const {
  return common_description().read(bench_.project().settings()).keep_level;
}

std::optional<PointFit> CorrectController::fit() const {
  const auto [from, to] = bench_.project().pair(bench_.project().source, bench_.project().target).picks;
  return fit_picks(from, to, keeps_level());
}

Pose CorrectController::stepped(const Pose& target_from_source, const Vector6d& step) const {
  const Project& project = bench_.project();
  const Eigen::Matrix3d target_from_view =
      views_.grid->contents().back().clouds.front().world_from_file.linear().transpose();
  Vector6d in_target;
  in_target << target_from_view * step.head<3>(), target_from_view * step.tail<3>();
  return motion_about(target_from_source * scanner_in(*project.loaded(project.source)), in_target) *
         target_from_source;
}

void CorrectController::drag(QPointF from, QPointF to, Qt::KeyboardModifiers modifiers) {
  if (!actions.drag->isChecked() || !has_pair()) return;
  const CameraRig& rig = views_.grid->rig();
  Vector6d step = Vector6d::Zero();
  if (modifiers.testFlag(Qt::ControlModifier)) {
    step[2] = (to.x() - from.x()) * std::numbers::pi / (modifiers.testFlag(Qt::ShiftModifier) ? 20 : 1);
  } else {
    // Seen from above at a slant, a scan slides on its floor; seen from the side, it follows the hand.
    const Eigen::Vector3d shift = rig.in_world(to - from);
    const Eigen::Vector3d back = rig.axes().col(2);
    step.tail<3>() = std::abs(back.z()) > 0.3 ? shift - shift.z() / back.z() * back : shift;
  }
  dragged_ = stepped(dragged_.value_or(current_pose()), step);
  views_.refresh();
}

void CorrectController::move_to(const QString& step, const Pose& target_from_source) {
  bench_.document.edit(step, [&](Project& project) {
    ProjectPair pair = project.pair(project.source, project.target);
    pair.start = target_from_source;
    project.set_pair(pair);
    project.shown_result = 0;
  });
}

void CorrectController::take(const Pick& pick) {
  if (!actions.pick_pairs->isChecked() || !has_pair()) return;
  bench_.document.edit(tr("pick point"), [&](Project& project) {
    ProjectPair pair = project.pair(project.source, project.target);
    const size_t side = pick.scan == project.source ? 0 : 1;
    // A second click on the same side corrects the first.
    if (pair.picks[side].size() > pair.picks[1 - side].size()) pair.picks[side].pop_back();
    pair.picks[side].push_back(pick.place);
    project.set_pair(pair);
  });
}

void CorrectController::refine(bool moves) {
  const Project& project = bench_.project();
  actions.drag->setChecked(false);
  actions.pick_pairs->setChecked(false);
  const PairJob job = job_by_hand(project, current_pose(), moves);
  const QString title = tr("Refining %1").arg(pair_text(project, project.source, project.target));
  if (bench_.workspace() == Workspace::kStations) {
    stations_.submit_link(title, tr("refine"), job);
  } else {
    bench_.submit_pair(title, tr("refine"), job);
  }
}

void CorrectController::refresh() {
  const Project& project = bench_.project();
  for (QAction* action : {actions.drag, actions.pick_pairs, actions.refine, actions.judge}) {
    action->setEnabled(has_pair());
    if (!has_pair()) action->setChecked(false);
  }
  const auto picks = has_pair() ? project.pair(project.source, project.target).picks : ProjectPair().picks;
  const std::optional<PointFit> found = has_pair() ? fit() : std::nullopt;
  const bool is_enough = found.has_value();
  const bool has_picks = !picks[0].empty() || !picks[1].empty();
  actions.remove_pair->setEnabled(has_picks);
  actions.fit_pairs->setEnabled(is_enough);
  Table table{{{"pair", "#"}, {"dx", "dX mm"}, {"dy", "dY mm"}, {"dz", "dZ mm"}}, {}};
  for (size_t i = 0; is_enough && i < found->residuals.size(); ++i) {
    auto& row = table.rows.emplace_back(1, Table::Entry{std::to_string(i + 1)});
    for (const double part : found->residuals[i])
      row.push_back({fmt::format("{:+.1f}", 1000 * part * project.metres_per_unit.value_or(1)), part});
  }
  QString summary = keeps_level()
                        ? tr("Pick two pairs or more.")
                        : tr("Pick three pairs or more, not in a line; two will do with Keep level.");
  if (is_enough)
    summary = tr("RMSE %1").arg(to_text(length_text(found->rmse, project.metres_per_unit))) +
              (keeps_level() ? tr(", kept level") : QString());
  panel->show_state(has_pair() ? to_text(project.scan(project.source)->name) : QString(), std::move(table),
                    has_picks ? summary : QString());
}

void CorrectController::decorate(ViewContent& content) const {
  const Project& project = bench_.project();
  if (!has_pair() || content.clouds.empty()) return;
  if (actions.drag->isChecked())
    content.hint = tr("Drag to translate the source. Ctrl+drag rotates it; with Shift, finely.");
  if (dragged_ && content.moving_cloud() != nullptr) {
    content.clouds[content.moving_cloud() - content.clouds.data()].world_from_file =
        content.clouds.front().world_from_file * *dragged_;
    content.markup.clear();
    content.caption = tr("Moved by hand");
    content.caption_icon = {};
  }
  if (!actions.pick_pairs->isChecked()) return;
  const auto picks = project.pair(project.source, project.target).picks;
  const size_t side = content.clouds.front().scan == project.source ? 0 : 1;
  if (picks[side].size() <= picks[1 - side].size())
    content.hint = tr("Click point %1").arg(picks[side].size() + 1);
  for (size_t i = 0; i < picks[side].size(); ++i)
    content.markers.push_back(
        {content.clouds.front().world_from_file * picks[side][i], QString::number(i + 1)});
}

}  // namespace backsight

#include "moc_correct_controller.cpp"
