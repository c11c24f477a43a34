#pragma once

#include <QSet>

#include "widgets/viewer/view_content.hpp"

class vtkRenderer;  // NOLINT(readability-identifier-naming): VTK's own

namespace backsight {

/// What the user has switched, for all views alike.
struct ViewSwitches {
  /// Legend keys whose visibility differs from `shown_at_first`.
  QSet<QString> flipped;
  bool hide_ceilings = true;

  bool shows(const LegendEntry& entry) const { return entry.shown_at_first != flipped.contains(entry.key); }
};

/// Keeps a renderer's actors in step with a `ViewContent`. Changes need the OpenGL context to be current.
class SceneActors {
 public:
  explicit SceneActors(vtkRenderer& renderer);
  ~SceneActors();

  /// Clouds that were there before keep their buffers.
  void set_content(const ViewContent& content);

  struct Drawn {
    size_t points = 0;
    /// Whether buffers have to be filled first, which says nothing about the speed of drawing.
    bool is_upload = false;
    bool is_whole = true;
  };
  /// Chooses what the next frame draws.
  Drawn arrange(const ViewSwitches& switches, size_t budget, float pixel_ratio, double pixels_per_unit);

 private:
  struct Cloud;
  struct Markup;

  vtkRenderer& renderer_;
  std::vector<Cloud> clouds_;
  std::vector<Markup> markup_;
};

}  // namespace backsight
