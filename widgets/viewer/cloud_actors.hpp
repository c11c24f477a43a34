#pragma once

#include <vtkActor.h>
#include <vtkSmartPointer.h>

#include "widgets/viewer/view_content.hpp"

class vtkRenderer;  // NOLINT(readability-identifier-naming): VTK's own

namespace backsight {

/// By its number of points.
enum class Primitive : uint8_t { kPoints = 1, kLines = 2, kFaces = 3 };

vtkSmartPointer<vtkActor> make_actor(PointSpan points, std::span<const Rgb> colours, Primitive primitive);

/// One array of points, as chunks that are made when they are first drawn. They start small and double, so
/// that a frame can meet its budget closely with a few actors, however many clouds there are.
class CloudActors {
 public:
  /// `owner` keeps the points and colours alive. No colours means the legend's.
  CloudActors(vtkRenderer& renderer, std::shared_ptr<const void> owner, PointSpan points,
              std::span<const Rgb> colours, Primitive primitive = Primitive::kPoints);
  CloudActors(const CloudActors&) = delete;
  CloudActors& operator=(const CloudActors&) = delete;
  ~CloudActors();

  const void* owner() const { return owner_.get(); }
  size_t chunk_count() const { return starts_.size() - 1; }
  size_t size_of_chunk(size_t chunk) const { return starts_[chunk + 1] - starts_[chunk]; }
  bool has_made(size_t chunk) const { return chunk < chunks_.size(); }

  void dress(const CloudItem& item, const Pose& view_from_points, const ViewSwitches& switches,
             float point_size);
  /// Chunks are shown in order.
  void show(size_t chunk);
  void hide_all();

 private:
  vtkRenderer& renderer_;
  std::shared_ptr<const void> owner_;
  PointSpan points_;
  std::span<const Rgb> colours_;
  Primitive primitive_;
  std::vector<size_t> starts_ = {0};
  /// Never drawn; the chunks share its properties and matrix.
  vtkSmartPointer<vtkActor> model_;
  std::vector<vtkSmartPointer<vtkActor>> chunks_;
};

}  // namespace backsight
