#include "app/desktop/tools/measure_controller.hpp"

#include "engine/core/units.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {
namespace {

QString place_text(const Eigen::Vector3d& place) {
  return QString("%1  %2  %3").arg(place.x(), 0, 'f', 4).arg(place.y(), 0, 'f', 4).arg(place.z(), 0, 'f', 4);
}

}  // namespace

MeasureController::MeasureController(Workbench& bench, ViewController& views, ToolBelt& tools)
    : pick_action(tools.add_tool("pick-point", tr("&Pick a point"), "pick", Qt::Key_P)),
      measure_action(tools.add_tool("measure", tr("&Measure a distance"), "measure", Qt::Key_M)),
      readout(wrapped_label()),
      bench_(bench) {
  pick_action->setIconText(tr("Pick"));
  measure_action->setIconText(tr("Measure"));
  readout->setObjectName("readout");
  readout->hide();
  for (QAction* tool : {pick_action, measure_action}) {
    connect(tool, &QAction::toggled, this, [this, &views] {
      picks_.clear();
      views.refresh();
    });
  }
  views.add_decorator([this](ViewContent& content) { annotate(content); });
  connect(&tools, &ToolBelt::picked, this, [this, &views](const Pick& pick) {
    if (!pick_action->isChecked() && !measure_action->isChecked()) return;
    if (picks_.size() >= (measure_action->isChecked() ? 2 : 1)) picks_.clear();
    picks_.push_back(pick);
    views.refresh();
  });
}

QString MeasureController::coordinates_text(const Pick& pick, const Eigen::Vector3d& world) const {
  const ProjectScan& scan = *bench_.project().scan(pick.scan);
  const QString in_file = place_text(pick.place.cwiseQuotient(scan.loaded->scan->scale));
  if (in_file == place_text(world)) return tr("%1\nin %2").arg(in_file, to_text(scan.name));
  return tr("%1\nin the file of %2:\n%3").arg(place_text(world), to_text(scan.name), in_file);
}

void MeasureController::annotate(ViewContent& content) {
  std::erase_if(picks_, [this](const Pick& pick) { return !bench_.project().loaded(pick.scan); });
  if (pick_action->isChecked()) content.hint = tr("Click a point for its coordinates");
  if (measure_action->isChecked())
    content.hint = picks_.size() == 1 ? tr("Click the second point") : tr("Click two points");
  readout->setVisible(!picks_.empty());
  const std::optional<Eigen::Vector3d> first =
      picks_.empty() ? std::nullopt : place_in(content, picks_.front());
  const std::optional<Eigen::Vector3d> last =
      picks_.empty() ? std::nullopt : place_in(content, picks_.back());
  if (!first || !last) return;
  readout->setText(coordinates_text(picks_.front(), *first));
  content.markers.push_back({*first, pick_action->isChecked() ? readout->text() : QString()});
  if (picks_.size() < 2) return;
  const auto length = [&](double value) { return to_text(length_text(value, content.metres_per_unit)); };
  const Eigen::Vector3d gap = *last - *first;
  readout->setText(
      tr("%1\nlevel %2, height %3").arg(length(gap.norm()), length(gap.head<2>().norm()), length(gap.z())));
  content.markers.push_back({*last, readout->text(), Qt::white, first});
}

}  // namespace backsight

#include "moc_measure_controller.cpp"
