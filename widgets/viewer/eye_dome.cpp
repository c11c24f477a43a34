#include "widgets/viewer/eye_dome.hpp"

#include <QOpenGLContext>
#include <QOpenGLFunctions>

namespace backsight {
namespace {

constexpr const char* kCoveringTriangle = R"(#version 150
void main() { gl_Position = vec4((gl_VertexID & 1) * 4 - 1, (gl_VertexID & 2) * 2 - 1, 0, 1); }
)";

constexpr const char* kShading = R"(#version 150
uniform sampler2D colours;
uniform sampler2D depths;
uniform vec2 planes;
uniform bool is_parallel;
uniform float pixel_width;
uniform int reach;
out vec4 shaded;

float distance_of(float depth) {
  return is_parallel ? mix(planes.x, planes.y, depth) : planes.x * planes.y / mix(planes.y, planes.x, depth);
}

void main() {
  ivec2 here = ivec2(gl_FragCoord.xy);
  ivec2 last = textureSize(depths, 0) - 1;
  float depth = texelFetch(depths, here, 0).r;
  float own = distance_of(depth);
  float width = is_parallel ? pixel_width : pixel_width * own;
  float dark = 0.0;
  ivec2 offset = ivec2(reach, 0);
  for (int side = 0; side < 4; ++side) {
    float other = distance_of(texelFetch(depths, clamp(here + offset, ivec2(0), last), 0).r);
    float step_up = max(0.0, own - other) / width;
    dark += step_up / (step_up + 6.0);
    offset = ivec2(-offset.y, offset.x);
  }
  float light = depth == 1.0 ? 1.0 : max(0.3, 1.0 - 0.4 * dark);
  shaded = vec4(light * texelFetch(colours, here, 0).rgb, 1);
}
)";

}  // namespace

EyeDome::EyeDome() {
  program_.addShaderFromSourceCode(QOpenGLShader::Vertex, kCoveringTriangle);
  program_.addShaderFromSourceCode(QOpenGLShader::Fragment, kShading);
  program_.link();
  no_vertices_.create();
}

void EyeDome::draw(const Frame& frame) {
  QOpenGLFunctions& gl = *QOpenGLContext::currentContext()->functions();
  gl.glViewport(0, 0, frame.pixels.width(), frame.pixels.height());
  for (const GLenum test : {GL_DEPTH_TEST, GL_SCISSOR_TEST, GL_BLEND}) gl.glDisable(test);
  gl.glActiveTexture(GL_TEXTURE1);
  gl.glBindTexture(GL_TEXTURE_2D, frame.depth_texture);
  gl.glActiveTexture(GL_TEXTURE0);
  gl.glBindTexture(GL_TEXTURE_2D, frame.colour_texture);

  program_.bind();
  program_.setUniformValue("colours", 0);
  program_.setUniformValue("depths", 1);
  program_.setUniformValue("planes", static_cast<float>(frame.near_plane),
                           static_cast<float>(frame.far_plane));
  program_.setUniformValue("is_parallel", frame.is_parallel ? 1 : 0);
  program_.setUniformValue("pixel_width", static_cast<float>(frame.pixel_width));
  program_.setUniformValue("reach", qRound(2 * frame.pixel_ratio));
  const QOpenGLVertexArrayObject::Binder bound(&no_vertices_);
  gl.glDrawArrays(GL_TRIANGLES, 0, 3);
  program_.release();
}

}  // namespace backsight
