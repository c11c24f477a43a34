#pragma once

#include <QOpenGLWidget>
#include <memory>

class vtkRenderer;  // NOLINT(readability-identifier-naming): VTK's own

namespace backsight {

/// A VTK renderer in a Qt 6 widget. Debian builds VTK's own widget against Qt 5.
class VtkCanvas : public QOpenGLWidget {
 public:
  /// Call before the application object is made.
  static void set_default_format();

  explicit VtkCanvas(QWidget* parent = nullptr);
  ~VtkCanvas() override;

 protected:
  vtkRenderer& renderer();
  /// Draws a frame with eye-dome lighting, on top of the last unless it `erases`. Returns the seconds that it
  /// took.
  double draw_frame(bool erases);
  void initializeGL() override;

 private:
  void release_context();

  struct Vtk;
  std::unique_ptr<Vtk> vtk_;
};

}  // namespace backsight
