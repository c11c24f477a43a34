#include "app/desktop/stations/target_controller.hpp"

#include <QInputDialog>
#include <set>

#include "engine/core/units.hpp"
#include "engine/report/plan.hpp"
#include "engine/report/target_table.hpp"
#include "engine/targets/finder.hpp"
#include "engine/workflow/targets.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {

TargetController::TargetController(Workbench& bench, ViewController& views, ToolBelt& tools,
                                   StationsController& stations, PanoramaController& panoramas)
    : find_action(
          bench.add_action("find-targets", tr("Find the targets"), "register", {}, [this] { find_all(); })),
      add_action(tools.add_tool("add-target", tr("Add a target by clicking near it"), "add", {})),
      look_action(bench.add_action("look-at-target", tr("Look at the target in its panorama"), "stand", {},
                                   [this] {
                                     stations_.show_site();
                                     panoramas_.stand_at(stations_.chosen_target().first, chosen()->centre);
                                   })),
      rename_action(
          bench.add_action("rename-target", tr("Rename the target…"), {}, {}, [this] { rename(); })),
      disable_action(
          bench.add_action("disable-target", tr("Disable the target in this station"), "close", {},
                           [this] {
                             const std::pair<Id, size_t> which = stations_.chosen_target();
                             bench_.document.edit(tr("disable or enable target"), [&](Project& project) {
                               Targets targets = *project.scan(which.first)->targets;
                               targets[which.second].is_disabled = !targets[which.second].is_disabled;
                               project.set_targets(which.first, targets);
                             });
                           })),
      bench_(bench),
      stations_(stations),
      panoramas_(panoramas) {
  const std::array short_texts = {tr("Find"), tr("Add"), tr("Look"), tr("Rename…"), tr("Disable")};
  for (int i = 0; i < std::ssize(short_texts); ++i) {
    actions()[i]->setToolTip(actions()[i]->iconText());
    actions()[i]->setIconText(short_texts[i]);
  }
  disable_action->setCheckable(true);
  views.add_decorator([this](ViewContent& content) { mark_targets(content); });
  connect(&tools, &ToolBelt::picked, this, &TargetController::add_near);
  connect(&stations, &StationsController::choice_changed, this, &TargetController::refresh);
}

const Target* TargetController::chosen() const {
  const auto [id, index] = stations_.chosen_target();
  const ProjectScan* const scan = bench_.project().scan(id);
  return scan != nullptr && scan->loaded && scan->targets && index < scan->targets->size()
             ? &(*scan->targets)[index]
             : nullptr;
}

void TargetController::refresh() {
  const std::vector<ProjectScan>& scans = bench_.project().scans;
  find_action->setEnabled(
      std::ranges::any_of(scans, [](const ProjectScan& scan) { return scan.is_station() && !scan.targets; }));
  add_action->setEnabled(!scans.empty());
  for (QAction* action : {look_action, rename_action, disable_action})
    action->setEnabled(chosen() != nullptr);
  disable_action->setChecked(chosen() != nullptr && chosen()->is_disabled);
}

void TargetController::find_all() {
  const Project project = bench_.project();
  bench_.jobs.submit(
      tr("Looking for targets"),
      [project](const Progress& progress) { return find_missing_targets(project, progress); },
      [this, project](const std::map<Id, Targets>& found) {
        bench_.document.edit(tr("find targets"), [&](Project& now) {
          for (const auto& [scan, targets] : found) {
            if (now.loaded(scan) == project.loaded(scan) && !now.scan(scan)->targets)
              now.set_targets(scan, targets);
          }
        });
        Q_EMIT bench_.news(
            tr("The stations have %1 sightings of targets").arg(listed_targets(bench_.project()).size()));
      });
}

void TargetController::add_near(const Pick& pick) {
  if (!add_action->isChecked()) return;
  const ProjectScan entry = *bench_.project().scan(pick.scan);
  const auto fit = [entry, pick, picture = panoramas_.whole_picture_of(pick.scan)](const Progress& progress) {
    const Scan& scan = *entry.loaded->scan;
    std::optional<Panorama> read;
    if (!picture)
      read.emplace(read_returns(scan, false, progress),
                   (scanner_in(*entry.loaded) - scan.origin).cast<float>());
    const Panorama& panorama = picture ? picture->panorama() : *read;
    return std::pair(entry.targets ? Targets() : find_targets(panorama, scan, progress),
                     fit_target_near(panorama, scan, pick.place));
  };
  bench_.jobs.submit(
      tr("Fitting the target"), fit, [this, entry](const std::pair<Targets, std::optional<Target>>& found) {
        if (bench_.project().loaded(entry.id) == entry.loaded)
          adopt(entry.id, bench_.project().scan(entry.id)->targets.value_or(found.first), found.second);
      });
}

void TargetController::adopt(Id scan, Targets targets, const std::optional<Target>& added) {
  constexpr double kSameMetres = 0.05;
  if (!added) {
    Q_EMIT bench_.news(tr("No sphere or checkerboard fits there"));
    return;
  }
  const std::optional<double> unit = bench_.project().metres_per_unit;
  const auto same = std::ranges::find_if(targets, [&](const Target& each) {
    return (each.centre - added->centre).norm() * unit.value_or(1) < kSameMetres;
  });
  const size_t index = same - targets.begin();
  Target& target = same == targets.end() ? targets.emplace_back(*added) : *same;
  target.is_sure = target.is_by_hand = true;
  target.is_disabled = false;
  bench_.document.edit(tr("add target"), [&](Project& project) { project.set_targets(scan, targets); });
  stations_.choose_target(scan, index);
  Q_EMIT bench_.news(tr("Fitted a %1 to %2 points, with a sigma of %3")
                         .arg(name_of(added->kind))
                         .arg(added->points)
                         .arg(to_text(length_text(added->sigma, unit))));
}

void TargetController::rename() {
  const std::pair<Id, size_t> which = stations_.chosen_target();
  bool is_accepted = false;
  const QString name = QInputDialog::getText(&bench_.window, tr("Rename the target"),
                                             tr("A control point's name makes it that point."),
                                             QLineEdit::Normal, to_text(chosen()->name), &is_accepted);
  if (is_accepted && chosen() != nullptr)
    bench_.document.edit(tr("rename target"), [&](Project& project) {
      project.rename_target(which.first, which.second, name.trimmed().toStdString());
    });
}

void TargetController::mark_targets(ViewContent& content) const {
  if (add_action->isChecked()) content.hint = tr("Click near a sphere or a checkerboard");
  std::set<std::string> marked;
  for (const TargetRow& row : listed_targets(bench_.project())) {
    const std::optional<Eigen::Vector3d> place = place_in(content, {row.scan, row.target->centre});
    if (!place) continue;
    const bool is_chosen = row.target == chosen();
    const QColor colour = row.target->is_disabled ? 0x909090 : (row.is_control ? 0x6ba8ff : 0xffa040);
    content.markers.push_back({*place,
                               to_text(row.name),
                               is_chosen ? Qt::white : colour,
                               {},
                               row.scan,
                               !row.name.empty() && !marked.insert(row.name).second && !is_chosen});
  }
}

}  // namespace backsight

#include "moc_target_controller.cpp"
