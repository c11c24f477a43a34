#include "widgets/viewer/scene_actors.hpp"

#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkShaderProperty.h>

#include "widgets/viewer/cloud_actors.hpp"

namespace backsight {

struct SceneActors::Cloud {
  CloudItem item;
  Pose view_from_points;
  bool is_detail;
  std::unique_ptr<CloudActors> actors;
  /// Null unless it is a mesh in one colour.
  std::unique_ptr<CloudActors> faces{};

  /// Seen square on, the walls of a slice have no width; their points do.
  CloudActors* drawn(const ViewSwitches& switches) const {
    return (faces && !switches.is_sliced ? faces : actors).get();
  }
};

struct SceneActors::Markup {
  MarkupItem item;
  vtkSmartPointer<vtkActor> actor;
};

SceneActors::SceneActors(vtkRenderer& renderer) : renderer_(renderer) {}

SceneActors::~SceneActors() = default;

void SceneActors::set_content(const ViewContent& content) {
  line_.clear();
  next_ = 0;
  std::vector<Cloud> old = std::exchange(clouds_, {});
  const auto add = [&](const CloudItem& item, const std::shared_ptr<const PaintedPoints>& painted,
                       bool is_detail) {
    const std::shared_ptr<const void> owner = painted ? std::shared_ptr<const void>(painted) : item.cloud;
    const auto same = std::find_if(old.begin(), old.end(), [&](const Cloud& each) {
      return each.actors && each.actors->owner() == owner.get();
    });
    clouds_.push_back({item, content.view_from_points(item), is_detail,
                       same != old.end()
                           ? std::move(same->actors)
                           : std::make_unique<CloudActors>(
                                 renderer_, owner, painted ? painted->points : item.cloud->points,
                                 painted ? std::span(painted->colours) : std::span<const Rgb>())});
    if (painted || item.cloud->faces.empty()) return;
    clouds_.back().faces = same != old.end()
                               ? std::move(same->faces)
                               : std::make_unique<CloudActors>(renderer_, owner, item.cloud->faces,
                                                               std::span<const Rgb>(), Primitive::kFaces);
  };
  for (const CloudItem& item : content.clouds) {
    add(item, item.painted, false);
    if (item.detail) add(item, item.detail, true);
  }

  whole_markup_ = content.markup;
  markup_cut_by_.reset();
}

void SceneActors::cut_markup(const Section& section) {
  markup_cut_by_ = section;
  for (const Markup& gone : std::exchange(markup_, {})) renderer_.RemoveActor(gone.actor);
  for (MarkupItem item : whole_markup_) {
    // Marks on the surface go with it; lines and arrows explain the whole.
    if (!item.is_lines && !item.is_in_front)
      std::erase_if(item.points, [&](const Point& point) { return !section.contains(point.cast<double>()); });
    if (item.points.size() < (item.is_lines ? 2 : 1)) continue;
    vtkActor& actor =
        *markup_
             .emplace_back(Markup{
                 item, make_actor(item.points, {}, item.is_lines ? Primitive::kLines : Primitive::kPoints)})
             .actor;
    actor.GetProperty()->SetColor(item.legend.colour.redF(), item.legend.colour.greenF(),
                                  item.legend.colour.blueF());
    if (item.is_in_front)
      actor.GetShaderProperty()->AddFragmentShaderReplacement("//VTK::Depth::Impl", true,
                                                              "gl_FragDepth = 0.0;", false);
    renderer_.AddActor(&actor);
  }
}

void SceneActors::begin_picture(const ViewSwitches& switches, size_t most_points, float pixel_ratio,
                                double pixels_per_unit) {
  std::vector<const Cloud*> shown;
  size_t whole_clouds = 0;
  for (const Cloud& cloud : clouds_) {
    if (!switches.shows(cloud.item.legend)) continue;
    shown.push_back(&cloud);
    whole_clouds += cloud.is_detail ? 0 : 1;
  }
  for (const Cloud* cloud : shown) {
    // Large enough to close the gaps between points, so that surfaces can be shaded; in a cut, small enough
    // to part them.
    const size_t count = std::min(cloud->item.points().size(), most_points / whole_clouds);
    const double spacing =
        cloud->item.cloud->core.diagonal().norm() / std::sqrt(1.0 + static_cast<double>(count));
    const double size = std::clamp(std::round(spacing * pixels_per_unit), 2.0,
                                   cloud->item.detail || !switches.section.is_open() ? 3.0 : 4.0);
    cloud->drawn(switches)->dress(
        cloud->item, cloud->view_from_points, switches,
        pixel_ratio * static_cast<float>(switches.point_size > 0 ? switches.point_size : size));
  }
  line_.clear();
  next_ = 0;
  size_t points = 0;
  for (size_t chunk = 0, before = 1; before != line_.size(); ++chunk) {
    before = line_.size();
    const bool is_full = points > most_points;
    for (const Cloud* cloud : shown) {
      CloudActors* const actors = cloud->drawn(switches);
      const bool is_whole = cloud->is_detail || actors == cloud->faces.get();
      if (chunk >= actors->chunk_count() || (is_full && !is_whole)) continue;
      line_.emplace_back(actors, chunk);
      points += is_whole ? 0 : actors->size_of_chunk(chunk);
    }
  }
  if (markup_cut_by_ != switches.section) cut_markup(switches.section);
  for (const Markup& markup : markup_) {
    markup.actor->SetVisibility(switches.shows(markup.item.legend) ? 1 : 0);
    markup.actor->GetProperty()->SetPointSize(pixel_ratio * markup.item.width);
    markup.actor->GetProperty()->SetLineWidth(pixel_ratio * markup.item.width);
  }
}

SceneActors::Pass SceneActors::next_pass(size_t budget) {
  constexpr size_t kCostOfActor = 500;
  constexpr size_t kCostOfNewActor = 3000;
  for (const Cloud& cloud : clouds_) {
    cloud.actors->hide_all();
    if (cloud.faces) cloud.faces->hide_all();
  }
  for (size_t i = 0; next_ > 0 && i < markup_.size(); ++i) markup_[i].actor->VisibilityOff();
  Pass pass;
  for (; !is_complete(); ++next_) {
    const auto [actors, chunk] = line_[next_];
    const size_t size = actors->size_of_chunk(chunk);
    const size_t cost = actors->has_made(chunk) ? size + kCostOfActor : 2 * size + kCostOfNewActor;
    if (pass.cost > 0 && pass.cost + cost > budget) break;
    pass = {pass.cost + cost, pass.is_upload || !actors->has_made(chunk)};
    actors->show(chunk);
  }
  return pass;
}

}  // namespace backsight
