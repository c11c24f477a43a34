#include "app/desktop/tools/colour_controller.hpp"

#include "engine/core/units.hpp"
#include "engine/inspect/colour_maps.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {
namespace {

struct DetailOrder {
  size_t subject;
  /// In the coordinates of the scan's points.
  Region region;
};

using DetailSink = std::function<void(std::pair<size_t, std::shared_ptr<const PaintedPoints>>)>;

/// First what memory holds, for all scans; then, where that was not plenty, what the files hold.
void load_detail(const PaintOrder& order, ValueRange range, const std::vector<DetailOrder>& wanted,
                 Painter& painter, const DetailSink& deliver, const Progress& progress) {
  const size_t most = std::max<size_t>(40'000, 1'000'000 / wanted.size());
  const auto hand_over = [&](size_t subject, Sample sample) {
    deliver({subject, std::make_shared<PaintedPoints>(
                          painter.paint_more(order, range, subject, std::move(sample), progress))});
  };
  std::vector<std::pair<size_t, const DetailOrder*>> from_files;
  for (const DetailOrder& each : wanted) {
    progress.throw_if_cancelled();
    const Scan& scan = *order.subjects[each.subject].scan;
    Sample sample = sample_working_points(scan, each.region, most);
    if (order.needs_attributes() || (sample.is_whole && scan.file_points > scan.points.size() * 101 / 100))
      from_files.emplace_back(sample.points.size(), &each);
    if (!order.needs_attributes()) hand_over(each.subject, std::move(sample));
  }
  // The scans that show most there come first. One with no working point there has next to nothing in its
  // file.
  std::erase_if(from_files, [&](const auto& entry) { return entry.first == 0 && wanted.size() > 2; });
  std::stable_sort(from_files.begin(), from_files.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  for (size_t i = 0; i < from_files.size(); ++i) {
    const DetailOrder& each = *from_files[i].second;
    hand_over(each.subject, sample_file(*order.subjects[each.subject].scan, each.region, most,
                                        order.needs_attributes() ? Attributes::kRead : Attributes::kSkip, 0,
                                        progress.step(i, from_files.size())));
  }
}

}  // namespace

ColourController::ColourController(Workbench& bench, ViewController& views)
    : panel(new ColourPanel), bench_(bench), views_(views) {
  pause_.setSingleShot(true);
  pause_.setInterval(300);
  connect(&pause_, &QTimer::timeout, this, &ColourController::catch_up);
  connect(panel, &ColourPanel::colouring_changed, this, [this] { views_.set_colour_by(panel->colour_by()); });
  connect(panel, &ColourPanel::point_size_changed, &views, &ViewController::set_point_size);
  connect(&views.grid->rig(), &CameraRig::moved, this, &ColourController::wait_for_pause);
  connect(views.grid, &ViewGrid::legend_flipped, this, &ColourController::wait_for_pause);
  connect(&views, &ViewController::shown, this, [this] {
    ViewSwitches now = views_.grid->switches();
    now.blinked.clear();
    if (std::exchange(switches_, now) != now) wait_for_pause();
    panel->show_outcome(note(), wanted_ == painted_ ? painting_.distances : std::nullopt,
                        bench_.project().metres_per_unit.value_or(1));
  });
  views.add_decorator([this](ViewContent& content) { decorate(content); });
}

PaintOrder ColourController::order_for(const ViewContent& content) const {
  const Project& project = bench_.project();
  PaintOrder order{panel->colour_by(), {}, panel->tolerance_in_metres() / content.metres_per_unit};
  for (const CloudItem& item : content.clouds) {
    const ProjectScan& scan = *project.scan(item.scan);
    const QColor& colour = item.legend.colour;
    order.subjects.push_back({scan.loaded->scan,
                              {item.cloud, &item.cloud->points},
                              item.world_from_file,
                              {static_cast<uint8_t>(colour.red()), static_cast<uint8_t>(colour.green()),
                               static_cast<uint8_t>(colour.blue())},
                              scan.crops,
                              order.mode == ColourBy::kDistance && &item == content.moving_cloud() &&
                                  &item != content.clouds.data()});
  }
  return order;
}

void ColourController::decorate(ViewContent& content) {
  const PaintOrder order = views_.view_count() == 1 ? order_for(content) : PaintOrder();
  if (std::exchange(wanted_, order) != order) wait_for_pause();
  // Until the new colours come, a scan keeps its old ones, unless they mean something else.
  for (size_t i = 0;
       order.mode == painted_.mode && i < std::min(order.subjects.size(), painted_.subjects.size()); ++i) {
    if (order.subjects[i].scan != painted_.subjects[i].scan ||
        order.subjects[i].is_measured != painted_.subjects[i].is_measured)
      continue;
    content.clouds[i].painted = painting_.clouds[i];
    content.clouds[i].detail = details_[i];
  }
  if (order.mode == painted_.mode && !order.subjects.empty()) content.colour_bar = colour_bar();
}

ColourBar ColourController::colour_bar() const {
  constexpr int kSteps = 64;
  ColourBar bar;
  const auto fill = [&](const QString& title, const auto& colour_at) {
    bar.title = title;
    for (int step = 0; step < kSteps; ++step) bar.colours.push_back(colour_at((step + 0.5) / kSteps));
  };
  if (painted_.mode == ColourBy::kHeight) fill(tr("Height"), height_colour);
  if (painted_.mode == ColourBy::kIntensity && painting_.without_attribute < painted_.subjects.size())
    fill(tr("Intensity"), intensity_colour);
  const ValueRange& range = painting_.range;
  for (const double share : {0.0, 0.5, 1.0})
    bar.ticks.emplace_back(share, QString::number(range.low + share * (range.high - range.low), 'f',
                                                  range.high - range.low > 100 ? 0 : 2));
  if (!painting_.distances) return bar;
  fill(tr("Distance"), [](double share) { return distance_colour((2 * share - 1) * kRangeInTolerances); });
  bar.ticks.clear();
  for (const double tolerances : {-kRangeInTolerances, -1.0, 1.0, kRangeInTolerances}) {
    bar.ticks.emplace_back(
        (tolerances / kRangeInTolerances + 1) / 2,
        (tolerances < 0 ? "−" : "+") + to_text(length_text(std::abs(tolerances) * painted_.tolerance,
                                                           bench_.project().metres_per_unit)));
  }
  return bar;
}

QString ColourController::note() const {
  const ColourBy mode = panel->colour_by();
  if (mode == ColourBy::kRole || mode == ColourBy::kStation) return {};
  if (views_.view_count() > 1) return tr("These colours need a single view.");
  if (mode == ColourBy::kDistance &&
      std::none_of(wanted_.subjects.begin(), wanted_.subjects.end(), std::mem_fn(&PaintSubject::is_measured)))
    return tr("Distances are between two scans. Choose a pair or a link.");
  if (wanted_ != painted_) return tr("Colouring…");
  if (painting_.without_attribute == 0) return {};
  const QString what = mode == ColourBy::kRgb ? tr("colour") : tr("intensity");
  return painting_.without_attribute == painted_.subjects.size()
             ? tr("These scans have no %1.").arg(what)
             : tr("Some of these scans have no %1.").arg(what);
}

void ColourController::wait_for_pause() {
  ++generation_;
  // Colours are worth finishing while only the camera moves.
  if (wanted_ == painted_ || ordered_ != wanted_) bench_.view_jobs.cancel_all();
  pause_.start();
}

void ColourController::catch_up() {
  if (wanted_ == painted_) {
    fetch_detail();
    return;
  }
  if (std::exchange(ordered_, wanted_) == wanted_ && !bench_.view_jobs.is_idle()) return;
  bench_.view_jobs.submit(
      tr("Colouring"),
      [order = wanted_, painter = painter_](const Progress& progress) {
        return painter->paint(order, progress);
      },
      [this, order = wanted_](const Painting& painting) {
        painted_ = order;
        painting_ = painting;
        details_.assign(order.subjects.size(), nullptr);
        views_.refresh();
        if (!pause_.isActive()) catch_up();
      });
}

void ColourController::fetch_detail() {
  ViewGrid& grid = *views_.grid;
  if (grid.contents().size() != 1 || painted_.subjects.empty()) return;
  const ViewContent& content = grid.contents().front();
  const CameraRig& rig = grid.rig();
  const bool is_close =
      !switches_.section.is_open() || rig.half_span() < 0.1 * content.framed_bounds().diagonal().norm();
  std::vector<DetailOrder> wanted;
  for (size_t i = 0; is_close && i < content.clouds.size(); ++i) {
    const CloudItem& item = content.clouds[i];
    // A little more than is seen, so that a small move finds detail there.
    Region region = rig.visible_region(1.2 * grid.view().offset_of(grid.view().rect().bottomRight()));
    region.add(grid.switches().region_of(content, item));
    region = region.seen_from(content.view_from_points(item));
    if (grid.switches().is_ticked(item.legend) && region.may_meet(item.cloud->extent) &&
        painted_.subjects[i].scan->file_points > item.points().size())
      wanted.push_back({i, region});
  }
  if (wanted.empty()) {
    if (std::exchange(details_, std::vector<Painted>(details_.size())) != details_) views_.refresh();
    return;
  }
  const DetailSink deliver = bench_.from_worker<std::pair<size_t, Painted>>(
      [this, generation = generation_](const std::pair<size_t, Painted>& detail) {
        if (generation != generation_) return;
        details_.at(detail.first) = detail.second;
        views_.refresh();
      });
  bench_.view_jobs.submit(
      tr("Loading detail"),
      [order = painted_, range = painting_.range, wanted, painter = painter_,
       deliver](const Progress& progress) {
        load_detail(order, range, wanted, *painter, deliver, progress);
        return true;
      },
      [](bool /*done*/) {});
}

}  // namespace backsight

#include "moc_colour_controller.cpp"
