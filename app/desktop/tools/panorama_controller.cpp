#include "app/desktop/tools/panorama_controller.hpp"

#include "app/desktop/tools/photograph_image.hpp"
#include "engine/report/plan.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {

PanoramaController::PanoramaController(Workbench& bench, ViewController& views, ToolBelt& tools,
                                       StationsController& stations)
    : page(new PanoramaPage),
      stand_action(bench.add_action("stand", tr("Stand at a s&tation: its panorama"), "stand", Qt::Key_5,
                                    [this] { stand_at_next(); })),
      flat_action(
          bench.add_action("unroll", tr("Unroll the panorama"), "grid", Qt::Key_6, [this] { unroll(); })),
      leave_action(
          bench.add_action("leave-panorama", tr("Back to 3D"), "view-oblique", {}, [this] { leave(); })),
      bench_(bench),
      views_(views),
      tools_(tools),
      stations_(stations) {
  stand_action->setIconText(tr("Panorama"));
  flat_action->setIconText(tr("Unroll"));
  flat_action->setCheckable(true);
  page->add_to_bar({flat_action, leave_action});
  views.shown_in_place = page;
  for (size_t side = 0; side < sides_.size(); ++side) {
    const PanoramaView* const view = &page->view(side);
    connect(view, &PanoramaView::picture_wanted, this, [this, side] { draw(side); });
    connect(page, &PanoramaPage::paint_changed, this, [this, side] { draw(side); });
    connect(view, &PanoramaView::neighbour_clicked, this, &PanoramaController::step_to);
    connect(view, &PanoramaView::ray_clicked, this, [this, side](const Eigen::Vector3d& ray) {
      const std::optional<Eigen::Vector3d> place =
          sides_[side].picture ? sides_[side].picture->pick(ray) : std::nullopt;
      if (place) Q_EMIT tools_.picked({sides_[side].scan, *place});
      if (!place) Q_EMIT bench_.news(tr("There is no point there"));
    });
  }
  connect(page, &PanoramaPage::station_chosen, this, &PanoramaController::step_to);
  connect(&views, &ViewController::shown, this, &PanoramaController::refresh);
  for (QAction* action : views.camera_actions + QList{stations.plan_action})
    connect(action, &QAction::triggered, this, &PanoramaController::leave);
  connect(&bench.document, &Document::closing, this, &PanoramaController::leave);
  connect(&bench, &Workbench::workspace_changed, this, &PanoramaController::leave);
  connect(&reading_, &JobQueue::failed, this,
          [this](int /*id*/, const QString& message) { Q_EMIT bench_.problem(message); });
  connect(&reading_, &JobQueue::ended, this, &PanoramaController::refresh);
}

std::vector<const CloudItem*> PanoramaController::stands() const {
  std::vector<const CloudItem*> items;
  if (views_.grid->contents().empty()) return items;
  for (const CloudItem& item : views_.grid->contents().back().clouds) {
    // A scan that is on show twice stands where it has been aligned.
    std::erase_if(items, [&](const CloudItem* other) { return other->scan == item.scan; });
    if (bench_.project().loaded(item.scan)) items.push_back(&item);
  }
  return items;
}

void PanoramaController::stand_at_next() {
  const std::vector<const CloudItem*> items = stands();
  if (items.empty()) return;
  const size_t place =
      std::ranges::find(items, is_open() ? station_ : stations_.chosen_station(), &CloudItem::scan) -
      items.begin();
  step_to(items[place == items.size() ? 0 : (place + (is_open() ? 1 : 0)) % items.size()]->scan);
}

/// The gaze keeps its way in the world, as it does on a walk.
void PanoramaController::step_to(Id scan) {
  Gaze gaze = page->view(0).gaze();
  for (const CloudItem* item : stands()) {
    const double heading = std::atan2(item->world_from_file(1, 0), item->world_from_file(0, 0));
    gaze.heading += (item->scan == station_ ? heading : 0) - (item->scan == scan ? heading : 0);
  }
  stand_at(scan);
  page->view(0).set_gaze(gaze);
}

void PanoramaController::stand_at(Id scan, const std::optional<Eigen::Vector3d>& place) {
  if (stations_.plan_action->isChecked()) stations_.plan_action->trigger();
  station_ = scan;
  refresh();
  if (!place || !is_open()) return;
  const Eigen::Vector3d ray = *place - scanner_in(*bench_.project().loaded(scan));
  page->view(0).set_gaze({std::atan2(ray.y(), ray.x()), std::atan2(ray.z(), ray.head<2>().norm()),
                          to_radians(25), flat_action->isChecked()});
}

void PanoramaController::leave() {
  station_ = 0;
  refresh();
}

void PanoramaController::unroll() {
  const bool is_flat = flat_action->isChecked();
  for (size_t side = 0; side < sides_.size(); ++side) {
    PanoramaView& view = page->view(side);
    const double whole = 2 * std::numbers::pi * view.height() / std::max(1, view.width());
    view.set_gaze({view.gaze().heading, 0, is_flat ? whole : Gaze().field, is_flat});
  }
}

std::shared_ptr<const StationPicture> PanoramaController::whole_picture_of(Id scan) const {
  const auto* const side = std::ranges::find(sides_, scan, &Side::scan);
  return side != sides_.end() && side->picture && side->picture->is_whole() ? side->picture : nullptr;
}

void PanoramaController::refresh() {
  const std::vector<ViewContent>& contents = views_.grid->contents();
  const std::vector<const CloudItem*> items = stands();
  const bool was_open = is_open();
  stand_action->setEnabled(!items.empty());
  // While point pairs are picked, each of the two scans has a view to itself.
  const bool is_apart =
      contents.size() == 2 && contents[0].clouds.size() == 1 && contents[1].clouds.size() == 1;
  std::vector<std::pair<const ViewContent*, const CloudItem*>> shown;
  if (station_ != 0 && !items.empty()) {
    const auto chosen = std::ranges::find(items, station_, &CloudItem::scan);
    if (is_apart) shown.emplace_back(contents.data(), contents[0].clouds.data());
    shown.emplace_back(&contents.back(), chosen == items.end() ? items.front() : *chosen);
  }
  for (size_t side = 0; side < sides_.size(); ++side) {
    load(side, side < shown.size() ? shown[side].second->scan : 0);
    if (side < shown.size())
      page->view(side).show_scenery(scenery_of(sides_[side], *shown[side].first, *shown[side].second));
  }
  std::vector<std::pair<int, QString>> names;
  for (size_t i = 0; is_open() && i < items.size(); ++i)
    names.emplace_back(items[i]->scan, to_text(bench_.project().scan(items[i]->scan)->name));
  page->show_stations(names, sides_[0].scan, shown.size());
  flat_action->setEnabled(is_open());
  if (was_open != is_open()) Q_EMIT toggled();
}

PanoramaView::Scenery PanoramaController::scenery_of(const Side& side, const ViewContent& content,
                                                     const CloudItem& own) const {
  constexpr size_t kMostNeighbours = 8;
  const Project& project = bench_.project();
  if (!project.loaded(own.scan)) return {};
  const Pose rays_from_world =
      translation_by(-scanner_in(*project.loaded(own.scan))) * own.world_from_file.inverse();
  const bool is_reading = !reading_.is_idle() && !(side.picture && side.picture->is_whole());
  PanoramaView::Scenery scenery{
      to_text(project.scan(own.scan)->name) + (is_reading ? tr(": reading the full resolution…") : ""),
      content.hint.isEmpty() ? tr("Drag to look around, scroll to zoom. Click a station to step there.")
                             : content.hint,
      {},
      {},
      tools_.takes_clicks()};
  for (Marker marker : content.markers) {
    if (marker.scan != 0 && marker.scan != own.scan) continue;
    marker.place = rays_from_world * marker.place;
    if (marker.from) marker.from = rays_from_world * *marker.from;
    scenery.markers.push_back(marker);
  }
  const StationOutcome* const outcome =
      stations_.shows_site() ? project.outcome_of_station(own.scan) : nullptr;
  for (const CloudItem* item : content.clouds.size() > 1 ? stands() : std::vector<const CloudItem*>()) {
    const StationOutcome* const other = project.outcome_of_station(item->scan);
    if (item->scan == own.scan || (stations_.shows_site() && (outcome == nullptr || other == nullptr ||
                                                              other->group != outcome->group)))
      continue;
    scenery.neighbours.emplace_back(
        item->scan,
        Marker{rays_from_world * (item->world_from_file * scanner_in(*project.loaded(item->scan))),
               to_text(project.scan(item->scan)->name), item->legend.colour});
  }
  std::ranges::sort(scenery.neighbours, {}, [](const auto& each) { return each.second.place.norm(); });
  if (scenery.neighbours.size() > kMostNeighbours)
    scenery.neighbours.erase(scenery.neighbours.begin() + kMostNeighbours, scenery.neighbours.end());
  return scenery;
}

void PanoramaController::load(size_t side, Id scan) {
  const std::shared_ptr<const LoadedScan> loaded = bench_.project().loaded(scan);
  const ScanPtr points = loaded ? loaded->scan : nullptr;
  if (sides_[side].points == points) return;
  const Side old = std::exchange(sides_[side], {scan, points, {}, {}, sides_[side].is_drawing});
  page->view(side).show_image({}, {});
  const auto take = [this, side, points](const std::shared_ptr<const StationPicture>& picture) {
    if (sides_[side].points != points || (sides_[side].picture && !picture->is_whole())) return;
    sides_[side].picture = picture;
    if (side == 0) page->offer_paints(*picture);
    draw(0);
    draw(1);
  };
  if (points) {
    const Eigen::Vector3d scanner = scanner_in(*loaded);
    const auto faults = std::make_shared<QStringList>();
    const auto read = [points, scanner, faults](const Progress& progress) {
      const auto decode = [&](const std::string& bytes) { return photograph_image(bytes, *faults); };
      return std::make_shared<const StationPicture>(points, scanner, decode, progress);
    };
    const auto take_whole = [this, take, faults](const std::shared_ptr<const StationPicture>& picture) {
      take(picture);
      if (faults->empty()) return;
      Q_EMIT bench_.problem(tr("%1: %2 of its photographs cannot be shown: %3")
                                .arg(to_qstring(picture->scan().source.file), QString::number(faults->size()),
                                     faults->front()));
    };
    sides_[side].jobs = {previews_.submit(
                             {},
                             [points, scanner](const Progress& /*progress*/) {
                               return std::make_shared<const StationPicture>(points, scanner);
                             },
                             take),
                         reading_.submit({}, read, take_whole)};
  }
  previews_.cancel(old.jobs[0]);
  // Its end refreshes the page, which must not happen in the middle of this.
  QMetaObject::invokeMethod(this, [this, job = old.jobs[1]] { reading_.cancel(job); }, Qt::QueuedConnection);
}

/// One frame at a time, and then the latest that is wanted.
void PanoramaController::draw(size_t side) {
  Side& own = sides_[side];
  own.is_stale = own.is_drawing;
  if (!own.picture || own.is_drawing) return;
  own.is_drawing = true;
  const PanoramaView& view = page->view(side);
  const auto render = [picture = own.picture, gaze = view.gaze(), paint = page->paint(),
                       size = view.size() * view.devicePixelRatio()](const Progress& /*progress*/) {
    const ColourImage image = picture->draw(gaze, paint, size.width(), size.height());
    return QImage(reinterpret_cast<const uchar*>(image.pixels.data()), image.width, image.height,
                  QImage::Format_RGB32)
        .copy();
  };
  frames_.submit({}, render, [this, side, gaze = view.gaze(), points = own.points](const QImage& image) {
    if (sides_[side].points == points) page->view(side).show_image(image, gaze);
    sides_[side].is_drawing = false;
    if (sides_[side].is_stale) draw(side);
  });
}

}  // namespace backsight

#include "moc_panorama_controller.cpp"
