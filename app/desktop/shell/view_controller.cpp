#include "app/desktop/shell/view_controller.hpp"

#include <QBuffer>
#include <QSettings>

#include "app/desktop/shell/paths.hpp"
#include "engine/core/units.hpp"
#include "engine/io/atomic_file.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"
#include "widgets/viewer/pair_content.hpp"
#include "widgets/viewer/site_content.hpp"

namespace backsight {

ViewController::ViewController(Workbench& bench, const ResultController& results,
                               const StationsController& stations, const QAction& own_poses)
    : grid(new ViewGrid),
      split_action(
          bench.add_action("split", tr("&Before | after"), "split", Qt::Key_B, [this] { refresh(); })),
      ceiling_action(
          bench.add_action("ceilings", tr("Hide &ceilings"), "ceiling", Qt::Key_C, [this] { refresh(); })),
      blink_action(bench.add_action("blink", tr("B&link between the two scans"), "blink", Qt::Key_J,
                                    [this] { blink(); })),
      palette_action(bench.add_action("safe-colours", tr("Colour-blin&d safe colours"), {}, {},
                                      [this] {
                                        QSettings().setValue(kSafeColoursSetting,
                                                             palette_action->isChecked());
                                        bench_.document.browse([](Project& /*project*/) {});
                                      })),
      picture_action(bench.add_action("save-picture", tr("Save the view as a &picture…"), "picture",
                                      Qt::CTRL | Qt::Key_P, [this] { save_picture(); })),
      bench_(bench),
      results_(results),
      stations_(stations),
      own_poses_(own_poses) {
  for (QAction* action : {split_action, ceiling_action, blink_action, palette_action})
    action->setCheckable(true);
  ceiling_action->setChecked(true);
  palette_action->setChecked(QSettings().value(kSafeColoursSetting).toBool());
  blink_action->setIconText(tr("Blink"));
  picture_action->setIconText(tr("Picture…"));
  blinker_.setInterval(500);
  camera_actions << bench.add_action("fit", tr("&Fit to view"), "fit", Qt::Key_0,
                                     [this] { move_camera({}); });
  const auto add_view = [&](const char* name, const QString& text, Qt::Key key, StandardView view) {
    camera_actions << bench.add_action(name, text, name, key, [this, view] { move_camera(view); });
  };
  add_view("view-top", tr("&Top view"), Qt::Key_1, StandardView::kTop);
  add_view("view-front", tr("F&ront view"), Qt::Key_2, StandardView::kFront);
  add_view("view-side", tr("&Side view"), Qt::Key_3, StandardView::kSide);
  add_view("view-oblique", tr("&Oblique view"), Qt::Key_4, StandardView::kOblique);
  connect(&blinker_, &QTimer::timeout, this, &ViewController::blink);
  connect(grid, &ViewGrid::view_pressed, this, [this](size_t index) {
    if (index >= in_grid_.size() || in_grid_[index] == bench_.project().shown_result) return;
    bench_.document.browse([id = in_grid_[index]](Project& project) { project.show_result(id); });
  });
  connect(&bench.document, &Document::closing, this, [this] { framed_ = {}; });
  connect(&own_poses, &QAction::toggled, this, &ViewController::refresh);
  connect(&results, &ResultController::rival_changed, this, &ViewController::refresh);
  connect(&stations, &StationsController::choice_changed, this, &ViewController::refresh);
}

Pose ViewController::start_on_show() const {
  const Project& project = bench_.project();
  if (bench_.workspace() == Workspace::kStations) return project.start_of(project.source, project.target);
  return project.pair(project.source, project.target).start.value_or(Pose::Identity());
}

void ViewController::refresh() {
  const Project& project = bench_.project();
  const ProjectResult* const result = stations_.shows_site() ? nullptr : project.result(project.shown_result);
  const bool is_comparing = bench_.workspace() == Workspace::kCompare;
  const std::tuple current(project.shown_result, result == nullptr ? Mark::kNone : result->mark,
                           results_.shown_rival());
  // Drawing each result as it arrives would take the cores from the run that is being timed.
  if (std::exchange(current_, current) == current && is_comparing && !bench_.jobs.is_idle()) return;
  in_grid_.clear();
  std::vector<ViewContent> contents;
  if (stations_.shows_site()) {
    contents = {content_of_site(project)};
  } else {
    contents = is_comparing && result != nullptr && !project.is_link(result->id) ? grid_contents(*result)
                                                                                 : pair_contents(result);
  }
  view_count_ = contents.size();
  split_action->setEnabled(!is_comparing && !stations_.shows_site());
  blink_action->setEnabled(view_count_ == 1 && contents.front().moving_cloud() != nullptr);
  picture_action->setEnabled(!contents.front().clouds.empty());
  for (ViewContent& content : contents) {
    dress(content);
    for (const Decorator& decorate : decorators_) decorate(content);
  }
  const size_t place = std::find(in_grid_.begin(), in_grid_.end(), project.shown_result) - in_grid_.begin();
  const size_t stage =
      stations_.shows_site()
          ? contents.front().clouds.size() +
                (project.solution ? project.solution->outcome.groups.size() << 16U : 0)
          : static_cast<size_t>(result != nullptr || project.pair(project.source, project.target).start);
  grid->show_contents(std::move(contents), in_grid_.empty() ? std::nullopt : std::optional(place));
  pass_switches();
  const auto if_pair = [&](Id id) { return stations_.shows_site() ? nullptr : project.loaded(id).get(); };
  const std::tuple subject(if_pair(project.source), if_pair(project.target), stage, is_apart_);
  // Control can carry a whole site out of sight.
  const Eigen::AlignedBox3d bounds = grid->contents().front().framed_bounds();
  const Eigen::AlignedBox3d before = std::exchange(last_bounds_, bounds);
  const bool has_left = stations_.shows_site() && !bounds.isEmpty() && !before.contains(bounds.center());
  if (std::exchange(framed_, subject) != subject || has_left) fit();
  Q_EMIT shown();
}

std::vector<ViewContent> ViewController::pair_contents(const ProjectResult* shown) const {
  const Project& project = bench_.project();
  std::vector<ViewContent> contents = {content_before(project, nullptr, start_on_show())};
  if (is_apart_ && contents.front().clouds.size() == 2) return contents_apart(contents.front());
  if (shown == nullptr && project.pair(project.source, project.target).start)
    contents.front().caption = tr("Moved, not refined yet");
  if (shown != nullptr && split_action->isChecked()) {
    contents = {content_before(project, shown), content_after(project, *shown, results_.shown_rival())};
  } else if (shown != nullptr) {
    contents = {content_overlaid(project, *shown, results_.shown_rival())};
  }
  for (size_t i = 0; bench_.workspace() == Workspace::kStations && i < contents.size(); ++i)
    place_in_site(project, contents[i]);
  return contents;
}

std::vector<ViewContent> ViewController::grid_contents(const ProjectResult& shown) {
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
    contents.push_back(content_in_comparison(project, *each, each == &shown ? results_.shown_rival() : 0,
                                             own_poses_.isChecked()));
    in_grid_.push_back(each->id);
  }
  return contents;
}

/// Leaves out what would hide the thing that is being inspected. The legend can bring it back.
void ViewController::dress(ViewContent& content) const {
  const bool inspects =
      colour_by_ != ColourBy::kRole || !switches_.section.is_open() || blink_action->isChecked();
  const bool has_aligned = content.cloud("aligned") != nullptr;
  const bool shows_distances = colour_by_ == ColourBy::kDistance && view_count_ == 1 &&
                               content.moving_cloud() != nullptr && !blink_action->isChecked();
  for (CloudItem& item : content.clouds) {
    if (colour_by_ == ColourBy::kStation) item.legend.colour = station_colour(bench_.project(), item.scan);
    if ((inspects && has_aligned && item.legend.key == "source") ||
        (shows_distances && item.legend.key == "target")) {
      item.legend.key += " set aside";
      item.legend.shown_at_first = false;
    }
  }
}

void ViewController::pass_switches() {
  if (!blink_action->isEnabled()) blink_action->setChecked(false);
  if (!blink_action->isChecked()) {
    switches_.blinked.clear();
    blinker_.stop();
  }
  // A section needs its ceiling.
  switches_.hide_ceilings = ceiling_action->isChecked() && !switches_.is_sliced;
  switches_.is_sparing = stations_.shows_site() && !bench_.jobs.is_idle();
  grid->set_switches(switches_);
}

void ViewController::blink() {
  const CloudItem* const moving = grid->contents().front().moving_cloud();
  if (moving != nullptr) switches_.blinked = switches_.blinked == "target" ? moving->legend.key : "target";
  blinker_.start();
  refresh();
}

double ViewController::wall_heading() const {
  if (grid->contents().empty() || grid->contents().back().clouds.empty()) return 0;
  const CloudItem& first = grid->contents().back().clouds.front();
  constexpr double kQuarter = std::numbers::pi / 2;
  const double heading = std::remainder(
      first.cloud->wall_heading + std::atan2(first.world_from_file(1, 0), first.world_from_file(0, 0)),
      kQuarter);
  // A long site lies across the screen.
  const Eigen::Vector3d sizes = grid->contents().back().framed_bounds(heading).sizes();
  return sizes.y() > 1.5 * sizes.x() ? heading - std::copysign(kQuarter, heading) : heading;
}

void ViewController::move_camera(std::optional<StandardView> view) {
  if (bench_.workspace() == Workspace::kSequence) {
    Q_EMIT sequence_view_wanted(view);
  } else if (view) {
    look_from(*view);
  } else {
    fit();
  }
}

void ViewController::look_from(StandardView view) {
  grid->rig().look_from(view);
}

void ViewController::fit() {
  const Pose& box_from_view = switches_.section.box_from_frame;
  grid->fit(switches_.section.is_open() ? wall_heading()
                                        : std::atan2(box_from_view(0, 1), box_from_view(0, 0)));
}

void ViewController::set_section(const Section& section, bool is_sliced) {
  switches_.section = section;
  switches_.is_sliced = is_sliced;
  refresh();
}

void ViewController::set_point_size(int pixels) {
  switches_.point_size = pixels;
  pass_switches();
}

void ViewController::set_colour_by(ColourBy mode) {
  colour_by_ = mode;
  refresh();
}

void ViewController::set_apart(bool is_apart) {
  is_apart_ = is_apart;
  refresh();
}

void ViewController::save_picture() {
  const QImage picture =
      (shown_in_place != nullptr && shown_in_place->isVisible() ? shown_in_place : grid)->grab().toImage();
  const std::filesystem::path file =
      bench_.ask_where_to_save(tr("Save the view"), tr("PNG pictures (*.png)"), tr("view") + ".png");
  if (file.empty()) return;
  bench_.submit_writing(tr("Saving the picture"), bench_.write_plan().add({file}),
                        [picture, file](const Progress& /*progress*/) {
                          QBuffer buffer;
                          picture.save(&buffer, "PNG");
                          write_atomically(file, buffer.data().toStdString());
                          return tr("Saved %1").arg(to_qstring(file));
                        });
}

}  // namespace backsight

#include "moc_view_controller.cpp"
