#include "widgets/viewer/scene_actors.hpp"

#include <vtkActor.h>
#include <vtkCellArray.h>
#include <vtkFloatArray.h>
#include <vtkMatrix4x4.h>
#include <vtkPlane.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkPolyDataMapper.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkShaderProperty.h>

namespace backsight {
namespace {

vtkSmartPointer<vtkActor> make_actor(PointSpan points, bool is_lines) {
  const auto count = static_cast<vtkIdType>(points.size());
  const vtkNew<vtkFloatArray> coordinates;
  coordinates->SetNumberOfComponents(3);
  coordinates->SetNumberOfTuples(count);
  std::copy_n(points.front().data(), 3 * count, coordinates->GetPointer(0));
  const vtkNew<vtkPoints> places;
  places->SetData(coordinates);

  const vtkNew<vtkCellArray> cells;
  const vtkIdType cell_size = is_lines ? 2 : count;
  for (vtkIdType first = 0; first + cell_size <= count; first += cell_size) {
    cells->InsertNextCell(static_cast<int>(cell_size));
    for (vtkIdType i = 0; i < cell_size; ++i) cells->InsertCellPoint(first + i);
  }
  const vtkNew<vtkPolyData> data;
  data->SetPoints(places);
  if (is_lines) {
    data->SetLines(cells);
  } else {
    data->SetVerts(cells);
  }

  const vtkNew<vtkPolyDataMapper> mapper;
  mapper->SetInputData(data);
  mapper->StaticOn();
  auto actor = vtkSmartPointer<vtkActor>::New();
  actor->SetMapper(mapper);
  actor->GetProperty()->LightingOff();
  return actor;
}

void paint(vtkActor& actor, const QColor& colour) {
  actor.GetProperty()->SetColor(colour.redF(), colour.greenF(), colour.blueF());
}

/// Chunks grow by half, so that the budget can be met closely with a few actors.
size_t chunk_end(size_t begin, size_t total) {
  return std::min(total, std::max<size_t>(20'000, begin + begin / 2));
}

}  // namespace

struct SceneActors::Cloud {
  CloudItem item;
  Pose view_from_points = Pose::Identity();
  std::vector<vtkSmartPointer<vtkActor>> chunks;
  vtkSmartPointer<vtkPlane> ceiling = vtkSmartPointer<vtkPlane>::New();

  void dress(vtkActor& actor, bool hide_ceiling, float point_size) const {
    const Eigen::Matrix4d by_rows = view_from_points.matrix().transpose();
    const vtkNew<vtkMatrix4x4> matrix;
    matrix->DeepCopy(by_rows.data());
    actor.SetUserMatrix(matrix);
    paint(actor, item.legend.colour);
    actor.GetProperty()->SetPointSize(point_size);
    const bool is_cut = actor.GetMapper()->GetClippingPlanes() != nullptr &&
                        actor.GetMapper()->GetNumberOfClippingPlanes() > 0;
    if (is_cut && !hide_ceiling) actor.GetMapper()->RemoveAllClippingPlanes();
    if (!is_cut && hide_ceiling) actor.GetMapper()->AddClippingPlane(ceiling);
  }
};

struct SceneActors::Markup {
  LegendEntry legend;
  float width;
  vtkSmartPointer<vtkActor> actor;
};

SceneActors::SceneActors(vtkRenderer& renderer) : renderer_(renderer) {}

SceneActors::~SceneActors() = default;

void SceneActors::set_content(const ViewContent& content) {
  std::vector<Cloud> old = std::exchange(clouds_, {});
  for (const CloudItem& item : content.clouds) {
    const auto same = std::find_if(old.begin(), old.end(),
                                   [&](const Cloud& each) { return each.item.cloud == item.cloud; });
    Cloud& cloud = clouds_.emplace_back(same == old.end() ? Cloud() : *same);
    if (same != old.end()) old.erase(same);
    cloud.item = item;
    cloud.view_from_points = translation_by(-content.origin) * item.world_from_points();
    const Eigen::Vector3d down = -cloud.view_from_points.linear().col(2);
    const Eigen::Vector3d on_plane =
        cloud.view_from_points * Eigen::Vector3d(0, 0, item.cloud->under_ceiling.value_or(0));
    cloud.ceiling->SetNormal(down.x(), down.y(), down.z());
    cloud.ceiling->SetOrigin(on_plane.x(), on_plane.y(), on_plane.z());
  }
  for (const Cloud& gone : old) {
    for (const auto& chunk : gone.chunks) renderer_.RemoveActor(chunk);
  }

  for (const Markup& gone : std::exchange(markup_, {})) renderer_.RemoveActor(gone.actor);
  for (const MarkupItem& item : content.markup) {
    if (item.points.empty()) continue;
    markup_.push_back({item.legend, item.width, make_actor(item.points, item.is_lines)});
    paint(*markup_.back().actor, item.legend.colour);
    if (item.is_in_front)
      markup_.back().actor->GetShaderProperty()->AddFragmentShaderReplacement("//VTK::Depth::Impl", true,
                                                                              "gl_FragDepth = 0.0;", false);
    renderer_.AddActor(markup_.back().actor);
  }
}

SceneActors::Drawn SceneActors::arrange(const ViewSwitches& switches, size_t budget, float pixel_ratio,
                                        double pixels_per_unit) {
  const auto shown = std::count_if(clouds_.begin(), clouds_.end(),
                                   [&](const Cloud& each) { return switches.shows(each.item.legend); });
  Drawn drawn;
  for (Cloud& cloud : clouds_) {
    const Preview& preview = *cloud.item.cloud;
    for (const auto& chunk : cloud.chunks) chunk->VisibilityOff();
    if (!switches.shows(cloud.item.legend)) continue;
    const size_t allowed = std::min(preview.points.size(), budget / shown);
    // Large enough to close the gaps between points, so that surfaces can be shaded.
    const double spacing = preview.core.diagonal().norm() / std::sqrt(1.0 + static_cast<double>(allowed));
    const float point_size =
        pixel_ratio * static_cast<float>(std::clamp(std::round(spacing * pixels_per_unit), 2.0, 4.0));
    size_t begin = 0;
    for (size_t chunk = 0; begin < preview.points.size(); ++chunk) {
      const size_t end = chunk_end(begin, preview.points.size());
      if (chunk > 0 && end > allowed) break;
      if (chunk == cloud.chunks.size()) {
        cloud.chunks.push_back(make_actor(PointSpan(preview.points).subspan(begin, end - begin), false));
        renderer_.AddActor(cloud.chunks.back());
        drawn.is_upload = true;
      }
      cloud.chunks[chunk]->VisibilityOn();
      cloud.dress(*cloud.chunks[chunk], switches.hide_ceilings && preview.under_ceiling, point_size);
      begin = end;
    }
    drawn.points += begin;
    drawn.is_whole &= begin == preview.points.size();
  }
  for (const Markup& markup : markup_) {
    markup.actor->SetVisibility(switches.shows(markup.legend) ? 1 : 0);
    markup.actor->GetProperty()->SetPointSize(pixel_ratio * markup.width);
    markup.actor->GetProperty()->SetLineWidth(pixel_ratio * markup.width);
  }
  return drawn;
}

}  // namespace backsight
