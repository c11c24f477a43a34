#include "app/desktop/tools/tool_belt.hpp"

namespace backsight {

std::optional<Eigen::Vector3d> place_in(const ViewContent& content, const Pick& pick) {
  const CloudItem* found = nullptr;
  for (const CloudItem& item : content.clouds) {
    if (item.scan == pick.scan && (found == nullptr || found->legend.key != pick.key)) found = &item;
  }
  return found == nullptr ? std::nullopt : std::optional((found->world_from_file * pick.place).eval());
}

ToolBelt::ToolBelt(Workbench& bench, ViewController& views) : bench_(bench), views_(views) {
  for (size_t index = 0; index < ViewGrid::kMostViews; ++index) {
    const CloudView* const view = &views.grid->view(index);
    connect(view, &CloudView::clicked, this, [this, index](QPointF offset) {
      if (takes_clicks()) pick(index, offset, false);
    });
    connect(view, &CloudView::double_clicked, this,
            [this, index](QPointF offset) { pick(index, offset, true); });
    connect(view, &CloudView::dragged, this, &ToolBelt::dragged);
    connect(view, &CloudView::drag_ended, this, &ToolBelt::drag_ended);
  }
  connect(&bench.document, &Document::closing, this, &ToolBelt::put_down);
  connect(&bench, &Workbench::workspace_changed, this, &ToolBelt::put_down);
}

QAction* ToolBelt::add_tool(const char* name, const QString& text, const QString& icon,
                            const QKeySequence& keys, bool takes_drags) {
  QAction* const tool = bench_.add_action(name, text, icon, keys, [] {});
  tool->setCheckable(true);
  tool->setData(takes_drags);
  connect(tool, &QAction::toggled, this, [this, tool, takes_drags](bool is_on) {
    if (is_on) put_down();
    in_hand_ = is_on ? tool : nullptr;
    views_.grid->set_drag(is_on && takes_drags ? CloudView::Drag::kIsPassedOn : CloudView::Drag::kOrbits,
                          is_on ? (takes_drags ? Qt::SizeAllCursor : Qt::CrossCursor) : Qt::ArrowCursor);
    views_.refresh();
  });
  return tool;
}

void ToolBelt::put_down() {
  if (in_hand_ != nullptr) in_hand_->setChecked(false);
}

void ToolBelt::pick(size_t view, QPointF offset, bool sets_centre) {
  constexpr double kPixels = 7;
  ViewGrid& grid = *views_.grid;
  if (view >= grid.contents().size()) return;
  const PickRay ray = grid.rig().ray_through(offset, kPixels / grid.view(view).shorter_side());
  const auto find = [content = grid.contents()[view], switches = grid.switches(),
                     ray](const Progress& /*progress*/) {
    std::vector<PickCloud> clouds;
    std::vector<const CloudItem*> items;
    for (const CloudItem& item : content.clouds) {
      if (!switches.shows(item.legend)) continue;
      for (const PointSpan points :
           {item.points(), item.detail ? PointSpan(item.detail->points) : PointSpan()}) {
        clouds.push_back({points, content.view_from_points(item), switches.region_of(content, item)});
        items.push_back(&item);
      }
    }
    std::optional<std::pair<Pick, Eigen::Vector3d>> found;
    if (const std::optional<PickedPoint> hit = pick_point(clouds, ray)) {
      const CloudItem& item = *items[hit->cloud];
      const Eigen::Vector3d point = hit->point.cast<double>();
      found.emplace(Pick{item.scan, item.cloud->origin + point, item.legend.key},
                    content.view_from_points(item) * point);
    }
    return found;
  };
  bench_.quick_jobs.submit({}, find,
                           [this, sets_centre](const std::optional<std::pair<Pick, Eigen::Vector3d>>& found) {
                             if (!found) {
                               Q_EMIT bench_.news(tr("There is no point there"));
                             } else if (sets_centre) {
                               views_.grid->rig().centre_on(found->second);
                             } else if (bench_.project().loaded(found->first.scan)) {
                               Q_EMIT picked(found->first);
                             }
                           });
}

}  // namespace backsight

#include "moc_tool_belt.cpp"
