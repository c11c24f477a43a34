#include "widgets/viewer/cloud_actors.hpp"

#include <vtkCellArray.h>
#include <vtkFloatArray.h>
#include <vtkMatrix4x4.h>
#include <vtkOpenGLPolyDataMapper.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkShaderProperty.h>
#include <vtkTypeInt32Array.h>
#include <vtkUniforms.h>
#include <vtkUnsignedCharArray.h>

#include <numeric>

namespace backsight {
namespace {

/// VTK's clipping planes are at most six, and discard fragments that a software renderer has already paid
/// for.
constexpr const char* kCutAtVertex =
    "//VTK::PositionVC::Impl\n"
    "vec3 inBox = (boxFromPoint * vertexMC).xyz;\n"
    "if (any(lessThan(inBox, boxLow)) || any(greaterThan(inBox, boxHigh)) || vertexMC.z > ceilingHeight)\n"
    "  gl_Position = vec4(2.0, 2.0, 2.0, 1.0);\n";

/// A face may reach across the cut, so its fragments decide.
void cut_and_shade_faces(vtkActor& actor) {
  vtkShaderProperty& shaders = *actor.GetShaderProperty();
  shaders.AddVertexShaderReplacement("//VTK::PositionVC::Dec", true,
                                     "//VTK::PositionVC::Dec\nout vec4 underHigh;\nout vec3 overLow;\n",
                                     false);
  shaders.AddVertexShaderReplacement("//VTK::PositionVC::Impl", true,
                                     "//VTK::PositionVC::Impl\n"
                                     "vec3 inBox = (boxFromPoint * vertexMC).xyz;\n"
                                     "overLow = inBox - boxLow;\n"
                                     "underHigh = vec4(boxHigh - inBox, ceilingHeight - vertexMC.z);\n",
                                     false);
  shaders.AddFragmentShaderReplacement("//VTK::PositionVC::Dec", true,
                                       "//VTK::PositionVC::Dec\nin vec4 underHigh;\nin vec3 overLow;\n",
                                       false);
  shaders.AddFragmentShaderReplacement(
      "//VTK::Light::Impl", true,
      "//VTK::Light::Impl\nif (any(lessThan(min(underHigh, vec4(overLow, 1.0)), vec4(0.0)))) discard;\n",
      false);
  actor.GetProperty()->SetAmbient(0.35);
  actor.GetProperty()->SetDiffuse(0.55);
}

}  // namespace

vtkSmartPointer<vtkActor> make_actor(PointSpan points, std::span<const Rgb> colours, Primitive primitive) {
  const auto count = static_cast<vtkIdType>(points.size());
  const vtkNew<vtkFloatArray> coordinates;
  coordinates->SetNumberOfComponents(3);
  coordinates->SetNumberOfTuples(count);
  std::copy_n(points.front().data(), 3 * count, coordinates->GetPointer(0));
  const vtkNew<vtkPoints> places;
  places->SetData(coordinates);
  const vtkNew<vtkPolyData> data;
  data->SetPoints(places);

  const vtkIdType cell_size = primitive == Primitive::kPoints ? count : static_cast<int>(primitive);
  const vtkNew<vtkTypeInt32Array> indices;
  indices->SetNumberOfValues(count / cell_size * cell_size);
  std::iota(indices->GetPointer(0), indices->GetPointer(0) + indices->GetNumberOfValues(), 0);
  const vtkNew<vtkCellArray> cells;
  cells->SetData(cell_size, indices);
  if (primitive == Primitive::kPoints) data->SetVerts(cells);
  if (primitive == Primitive::kLines) data->SetLines(cells);
  if (primitive == Primitive::kFaces) data->SetPolys(cells);
  if (!colours.empty()) {
    const vtkNew<vtkUnsignedCharArray> bytes;
    bytes->SetNumberOfComponents(3);
    bytes->SetNumberOfTuples(count);
    std::copy_n(colours.front().data(), 3 * count, bytes->GetPointer(0));
    data->GetPointData()->SetScalars(bytes);
  }

  const vtkNew<vtkOpenGLPolyDataMapper> mapper;
  mapper->SetInputData(data);
  mapper->StaticOn();
  // The cut needs the points' own coordinates.
  mapper->SetVBOShiftScaleMethod(0);
  auto actor = vtkSmartPointer<vtkActor>::New();
  actor->SetMapper(mapper);
  actor->GetProperty()->LightingOff();
  return actor;
}

CloudActors::CloudActors(vtkRenderer& renderer, std::shared_ptr<const void> owner, PointSpan points,
                         std::span<const Rgb> colours, Primitive primitive)
    : renderer_(renderer),
      owner_(std::move(owner)),
      points_(points),
      colours_(colours),
      primitive_(primitive),
      model_(vtkSmartPointer<vtkActor>::New()) {
  // Multiples of three, so that no face is split.
  while (starts_.back() < points.size())
    starts_.push_back(
        std::min(points.size(), starts_.back() + std::clamp<size_t>(starts_.back(), 2001, 16'008)));
  if (primitive == Primitive::kFaces) {
    cut_and_shade_faces(*model_);
  } else {
    model_->GetProperty()->LightingOff();
    model_->GetShaderProperty()->AddVertexShaderReplacement("//VTK::PositionVC::Impl", true, kCutAtVertex,
                                                            false);
  }
  model_->SetUserMatrix(vtkNew<vtkMatrix4x4>());
}

CloudActors::~CloudActors() {
  for (const auto& chunk : chunks_) renderer_.RemoveActor(chunk);
}

void CloudActors::dress(const CloudItem& item, const Pose& view_from_points, const ViewSwitches& switches,
                        float point_size) {
  const Eigen::Matrix4d by_rows = view_from_points.matrix().transpose();
  model_->GetUserMatrix()->DeepCopy(by_rows.data());
  const QColor& colour = item.legend.colour;
  model_->GetProperty()->SetColor(colour.redF(), colour.greenF(), colour.blueF());
  model_->GetProperty()->SetPointSize(point_size);

  const Section section = switches.section.seen_from(view_from_points);
  Eigen::Matrix4f box_from_point = section.box_from_frame.matrix().cast<float>();
  const Eigen::AlignedBox3f box = section.box.cast<float>();
  vtkUniforms& uniforms = *model_->GetShaderProperty()->GetVertexCustomUniforms();
  uniforms.SetUniformMatrix4x4("boxFromPoint", box_from_point.data());
  uniforms.SetUniform3f("boxLow", box.min().data());
  uniforms.SetUniform3f("boxHigh", box.max().data());
  uniforms.SetUniformf(
      "ceilingHeight",
      (switches.hide_ceilings ? item.cloud->under_ceiling : std::nullopt).value_or(Section::kOpen));
}

void CloudActors::show(size_t chunk) {
  if (!has_made(chunk)) {
    const auto& actor = chunks_.emplace_back(make_actor(
        points_.subspan(starts_[chunk], size_of_chunk(chunk)),
        colours_.empty() ? colours_ : colours_.subspan(starts_[chunk], size_of_chunk(chunk)), primitive_));
    actor->SetProperty(model_->GetProperty());
    actor->SetShaderProperty(model_->GetShaderProperty());
    actor->SetUserMatrix(model_->GetUserMatrix());
    renderer_.AddActor(actor);
  }
  chunks_[chunk]->VisibilityOn();
}

void CloudActors::hide_all() {
  for (const auto& chunk : chunks_) chunk->VisibilityOff();
}

}  // namespace backsight
