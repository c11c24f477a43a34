#include "app/desktop/stations/control_controller.hpp"

#include "widgets/common/parts.hpp"

namespace backsight {

ControlController::ControlController(Workbench& bench, ViewController& views, ToolBelt& tools,
                                     StationsController& stations)
    : import_action(bench.add_action("import-control", tr("Import &control points…"), "open", {},
                                     [this] { import_table(); })),
      pick_action(tools.add_tool("pick-control", tr("Pick the point in a scan"), "pick", {})),
      check_action(bench.add_action("check-point", tr("Use the point only to check"), {}, {},
                                    [this] {
                                      edit_point(tr("change role"), [](ControlPoint& point) {
                                        point.is_check = !point.is_check;
                                      });
                                    })),
      unpick_action(bench.add_action(
          "unpick", tr("Clear the point's picks"), {}, {},
          [this] { edit_point(tr("clear picks"), [](ControlPoint& point) { point.picks.clear(); }); })),
      swap_action(bench.add_action("swap-control", tr("Swap easting and northing"), "swap", {},
                                   [this] {
                                     bench_.document.edit(
                                         tr("swap easting and northing"),
                                         [](Project& project) { project.swap_control_axes(); });
                                   })),
      bench_(bench),
      stations_(stations) {
  const std::array short_texts = {tr("Import…"), tr("Pick"), tr("Check only"), tr("Clear picks"),
                                  tr("Swap E and N")};
  for (int i = 0; i < std::ssize(short_texts); ++i) {
    actions()[i]->setToolTip(actions()[i]->iconText());
    actions()[i]->setIconText(short_texts[i]);
  }
  check_action->setCheckable(true);
  views.add_decorator([this](ViewContent& content) { mark_points(content); });
  connect(&tools, &ToolBelt::picked, this, &ControlController::take);
  connect(&stations, &StationsController::choice_changed, this, &ControlController::refresh);
}

void ControlController::refresh() {
  const std::optional<size_t> point =
      bench_.workspace() == Workspace::kStations ? stations_.chosen_point() : std::nullopt;
  const std::vector<ControlPoint>& control = bench_.project().control;
  import_action->setEnabled(!bench_.project().scans.empty());
  swap_action->setEnabled(!control.empty());
  if (!point) pick_action->setChecked(false);
  for (QAction* action : {pick_action, check_action}) action->setEnabled(point.has_value());
  unpick_action->setEnabled(point && !control[*point].picks.empty());
  check_action->setChecked(point && control[*point].is_check);
}

void ControlController::import_table() {
  const std::filesystem::path file =
      bench_.ask_for_file(tr("Import control points"), tr("Tables (*.csv *.tsv *.txt);;All files (*)"));
  if (file.empty()) return;
  Q_EMIT bench_.fresh_start();
  std::vector<std::string> warnings;
  bench_.document.edit(tr("import control points"),
                       [&](Project& project) { warnings = import_control(file, project); });
  for (const std::string& warning : warnings) Q_EMIT bench_.problem(to_text(warning));
  stations_.show_site();
  stations_.board->show_control_tab();
  stations_.choose_point(0);
}

void ControlController::edit_point(const QString& step, const std::function<void(ControlPoint&)>& change) {
  bench_.document.edit(step, [&](Project& project) {
    change(project.control.at(stations_.chosen_point().value()));
    project.revise();
  });
}

void ControlController::take(const Pick& pick) {
  if (!pick_action->isChecked() || !stations_.chosen_point()) return;
  edit_point(tr("pick control point"), [&](ControlPoint& point) {
    std::erase_if(point.picks,
                  [&](const ControlPoint::Pick& old) { return static_cast<Id>(old.station) == pick.scan; });
    point.picks.push_back({static_cast<size_t>(pick.scan), pick.place});
  });
  const std::vector<ControlPoint>& control = bench_.project().control;
  const auto next =
      std::find_if(control.begin() + static_cast<std::ptrdiff_t>(*stations_.chosen_point()), control.end(),
                   [](const ControlPoint& point) { return point.picks.empty(); });
  if (next == control.end()) pick_action->setChecked(false);
  if (next != control.end()) stations_.choose_point(next - control.begin());
}

void ControlController::mark_points(ViewContent& content) const {
  const std::vector<ControlPoint>& control = bench_.project().control;
  const std::optional<size_t> chosen = stations_.chosen_point();
  if (bench_.workspace() != Workspace::kStations || !chosen || *chosen >= control.size()) return;
  const ControlPoint& point = control[*chosen];
  if (pick_action->isChecked()) content.hint = tr("Click %1 in a scan").arg(to_text(point.name));
  for (const ControlPoint::Pick& pick : point.picks) {
    if (const std::optional<Eigen::Vector3d> place =
            place_in(content, {static_cast<Id>(pick.station), pick.place}))
      content.markers.push_back({*place, to_text(point.name), 0x6ba8ff});
  }
}

}  // namespace backsight

#include "moc_control_controller.cpp"
