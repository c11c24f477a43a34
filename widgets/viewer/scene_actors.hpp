#pragma once

#include "widgets/viewer/view_content.hpp"

class vtkRenderer;  // NOLINT(readability-identifier-naming): VTK's own

namespace backsight {

class CloudActors;

/// Keeps a renderer's actors in step with a `ViewContent`, and deals them out over the passes of a picture:
/// each pass adds to the last, and none takes long. Changes need the OpenGL context to be current.
class SceneActors {
 public:
  explicit SceneActors(vtkRenderer& renderer);
  ~SceneActors();

  /// Clouds that were there before keep their buffers.
  void set_content(const ViewContent& content);

  /// Lines up what the picture is to show, the coarse chunks of all clouds first, and about `most_points` in
  /// all.
  void begin_picture(const ViewSwitches& switches, size_t most_points, float pixel_ratio,
                     double pixels_per_unit);

  struct Pass {
    /// In points, with an allowance for each actor.
    size_t cost = 0;
    /// Whether buffers have to be filled first, which says little about the speed of drawing.
    bool is_upload = false;
  };
  /// Shows the next stretch of the line, and nothing else.
  Pass next_pass(size_t budget);
  bool is_complete() const { return next_ == line_.size(); }

 private:
  struct Cloud;
  struct Markup;

  void cut_markup(const Section& section);

  vtkRenderer& renderer_;
  std::vector<Cloud> clouds_;
  std::vector<MarkupItem> whole_markup_;
  /// What the section leaves of it.
  std::vector<Markup> markup_;
  std::optional<Section> markup_cut_by_;
  std::vector<std::pair<CloudActors*, size_t>> line_;
  size_t next_ = 0;
};

}  // namespace backsight
