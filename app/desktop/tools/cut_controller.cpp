#include "app/desktop/tools/cut_controller.hpp"

#include "engine/report/plan.hpp"

namespace backsight {

CutController::CutController(Workbench& bench, ViewController& views, ToolBelt& tools)
    : box_action(bench.add_action("box", tr("Clipping &box"), "box", Qt::Key_K,
                                  [this] { switch_box(box_action->isChecked()); })),
      ignore_inside_action(bench.add_action("ignore-inside", tr("Ignore what lies &inside the box"), {}, {},
                                            [this] { crop(false); })),
      ignore_outside_action(bench.add_action("ignore-outside", tr("Ignore what lies &outside the box"), {},
                                             {}, [this] { crop(true); })),
      clear_crops_action(bench.add_action("clear-crops", tr("Ignore &nothing"), {}, {},
                                          [this] {
                                            bench_.document.edit(tr("clear crops"), [](Project& project) {
                                              for (const ProjectScan& scan : project.scans) {
                                                if (!scan.crops.empty()) project.set_crops(scan.id, {});
                                              }
                                            });
                                          })),
      panel(new CutPanel({ignore_inside_action, ignore_outside_action})),
      bench_(bench),
      views_(views) {
  ignore_inside_action->setIconText(tr("Inside"));
  ignore_outside_action->setIconText(tr("Outside"));
  box_action->setCheckable(true);
  const auto add_slice = [&](const char* name, const QString& text, const QString& icon,
                             const QKeySequence& keys, int axis) {
    slice_actions << bench.add_action(name, text, icon, keys,
                                      [this, axis] { choose_axis(cut_.axis == axis ? -1 : axis); });
    slice_actions.back()->setCheckable(true);
  };
  add_slice("slice-horizontal", tr("&Horizontal slice"), "slice-level", Qt::Key_H, 2);
  add_slice("slice-front", tr("&Vertical slice, front"), "slice-upright", Qt::Key_V, 1);
  add_slice("slice-side", tr("Vertical slice, &side"), {}, Qt::SHIFT | Qt::Key_V, 0);
  step_actions = {bench.add_action("slice-on", tr("Step the slice on"), {}, Qt::Key_PageUp,
                                   [this] { shift_slice(cut_.thickness); }),
                  bench.add_action("slice-back", tr("Step the slice back"), {}, Qt::Key_PageDown,
                                   [this] { shift_slice(-cut_.thickness); })};
  connect(panel, &CutPanel::axis_chosen, this, &CutController::choose_axis);
  connect(panel, &CutPanel::box_switched, this, &CutController::switch_box);
  connect(panel, &CutPanel::cut_edited, this, [this](const Cut& cut) {
    const bool has_turned = cut.heading != cut_.heading;
    views_.grid->view().hurry();
    set_cut(cut);
    if (has_turned) look_at_slice();
  });
  connect(&tools, &ToolBelt::dragged, this, [this, &tools](QPointF from, QPointF to) {
    if (!tools.takes_drags() && cut_.axis) shift_slice((from.y() - to.y()) * range().sizes()[*cut_.axis]);
  });
  connect(&views, &ViewController::shown, this, &CutController::refresh);
  views.add_decorator([this](ViewContent& shown) { outline_box(shown); });
}

const ViewContent* CutController::content() const {
  const std::vector<ViewContent>& contents = views_.grid->contents();
  return contents.empty() || contents.back().clouds.empty() ? nullptr : &contents.back();
}

Eigen::AlignedBox3d CutController::range() const {
  if (content() == nullptr) return {};
  const Eigen::AlignedBox3d bounds = content()->framed_bounds(cut_.heading);
  const Eigen::Vector3d margin = 0.03 * bounds.sizes();
  return bounds.isEmpty() ? bounds : Eigen::AlignedBox3d(bounds.min() - margin, bounds.max() + margin);
}

void CutController::choose_axis(int axis) {
  if (!cut_.axis && !cut_.box) cut_.heading = views_.wall_heading();
  Cut cut = cut_;
  const Eigen::AlignedBox3d within = cut.box.value_or(range());
  cut.axis = axis < 0 || within.isEmpty() ? std::nullopt : std::optional(axis);
  if (cut.axis && !cut_.axis) cut.thickness = round_length(std::max(1e-6, within.sizes().minCoeff() / 25));
  // Through the scanner, which sees both floor and walls from there.
  if (cut.axis) {
    const CloudItem& first = content()->clouds.front();
    const Eigen::Vector3d scanner =
        turn_about_z(-cut.heading) *
        (first.world_from_file * scanner_in(*bench_.project().loaded(first.scan)) - content()->origin).eval();
    cut.position = within.contains(scanner) ? scanner[axis] : within.center()[axis];
  }
  set_cut(cut);
  if (!cut.axis) views_.look_from(StandardView::kOblique);
  look_at_slice();
  views_.fit();
  if (cut.axis) Q_EMIT begun();
}

void CutController::look_at_slice() {
  constexpr std::array kViews = {StandardView::kSide, StandardView::kFront, StandardView::kTop};
  if (cut_.axis) views_.grid->rig().look_from(kViews.at(*cut_.axis), cut_.heading);
}

void CutController::switch_box(bool is_on) {
  if (!cut_.axis && !cut_.box) cut_.heading = views_.wall_heading();
  Cut cut = cut_;
  cut.box = is_on && !range().isEmpty() ? std::optional(range()) : std::nullopt;
  set_cut(cut);
  if (cut.box) Q_EMIT begun();
}

void CutController::shift_slice(double by) {
  if (!cut_.axis || range().isEmpty()) return;
  Cut cut = cut_;
  cut.position = std::clamp(cut.position + by, range().min()[*cut.axis], range().max()[*cut.axis]);
  set_cut(cut);
}

void CutController::set_cut(const Cut& cut) {
  cut_ = cut;
  views_.set_section(cut.section(), cut.axis.has_value());
}

void CutController::refresh() {
  // Another pair has another frame, in which the cut would mean nothing.
  const bool is_elsewhere = content() == nullptr ||
                            std::exchange(origin_, content()->origin) != content()->origin ||
                            !range().intersects(cut_.section().box);
  if (is_elsewhere && (cut_.axis || cut_.box) &&
      (content() == nullptr || !cut_.box || !range().intersects(*cut_.box))) {
    const std::optional<int> axis = content() == nullptr ? std::nullopt : cut_.axis;
    set_cut({});
    if (axis) choose_axis(*axis);
    return;
  }
  for (int i = 0; i < 3; ++i) slice_actions[i]->setChecked(cut_.axis == 2 - i);
  for (QAction* action : slice_actions + QList{box_action}) action->setEnabled(content() != nullptr);
  for (QAction* action : step_actions) action->setEnabled(cut_.axis.has_value());
  for (QAction* action : {ignore_inside_action, ignore_outside_action})
    action->setEnabled(cut_.box.has_value());
  box_action->setChecked(cut_.box.has_value());
  const std::vector<ProjectScan>& scans = bench_.project().scans;
  clear_crops_action->setEnabled(
      std::any_of(scans.begin(), scans.end(), [](const ProjectScan& scan) { return !scan.crops.empty(); }));
  panel->show_cut(cut_, range(), turn_about_z(-cut_.heading) * (-origin_).eval(),
                  bench_.project().metres_per_unit.value_or(1));
}

void CutController::crop(bool ignores_outside) {
  const ViewContent shown = *content();
  const Section box = cut_.box_section();
  bench_.document.edit(tr("crop"), [&](Project& project) {
    for (const CloudItem& item : shown.clouds) {
      Region region;
      region.add(box.seen_from(shown.view_from_points(item)));
      const bool is_start = item.legend.key.startsWith("source") && shown.cloud("aligned") != nullptr;
      if (is_start || !views_.grid->switches().is_ticked(item.legend) || !region.may_meet(item.cloud->extent))
        continue;
      std::vector<Crop> crops = project.scan(item.scan)->crops;
      crops.push_back({box.seen_from(translation_by(-shown.origin) * item.world_from_file), ignores_outside});
      project.set_crops(item.scan, crops);
    }
  });
  switch_box(false);
  Q_EMIT bench_.news(tr("Registration will ignore the grey points. Exports keep them."));
}

void CutController::outline_box(ViewContent& content) const {
  if (!cut_.box) return;
  MarkupItem outline{{"box", tr("Clipping box"), 0x8ab4ff}, {}, true, 1};
  for (unsigned corner = 0; corner < 8; ++corner) {
    for (const unsigned edge : {1U, 2U, 4U}) {
      if ((corner & edge) != 0) continue;
      for (const unsigned end : {corner, corner | edge})
        outline.points.emplace_back(
            (turn_about_z(cut_.heading) * cut_.box->corner(static_cast<Eigen::AlignedBox3d::CornerType>(end)))
                .cast<float>());
    }
  }
  content.markup.push_back(outline);
}

}  // namespace backsight

#include "moc_cut_controller.cpp"
