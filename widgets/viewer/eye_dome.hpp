#pragma once

#include <QOpenGLShaderProgram>
#include <QOpenGLVertexArrayObject>
#include <QSize>

namespace backsight {

/// Eye-dome lighting (Boucheny 2009): a pixel darkens by how far it lies behind its neighbours. VTK's own
/// pass turns sparse scans black, which loses the colours that carry the result; this one has a floor. Needs
/// a current OpenGL context from construction to destruction.
class EyeDome {
 public:
  struct Frame {
    unsigned colour_texture;
    unsigned depth_texture;
    QSize pixels;
    double near_plane;
    double far_plane;
    bool is_parallel;
    /// The width of a logical pixel: in the scene if parallel, else at distance one.
    double pixel_width;
    double pixel_ratio;
  };

  EyeDome();

  /// Fills the bound framebuffer.
  void draw(const Frame& frame);

 private:
  QOpenGLShaderProgram program_;
  QOpenGLVertexArrayObject no_vertices_;
};

}  // namespace backsight
