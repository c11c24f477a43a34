#include "widgets/viewer/vtk_canvas.hpp"

#include <vtkCallbackCommand.h>
#include <vtkCamera.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkNew.h>
#include <vtkOpenGLFramebufferObject.h>
#include <vtkOpenGLShaderCache.h>
#include <vtkOpenGLState.h>
#include <vtkRenderer.h>
#include <vtkSmartPointer.h>
#include <vtkTextureObject.h>

#include <QOpenGLContext>
#include <QOpenGLFunctions>
#include <QtMath>

#include "engine/core/stopwatch.hpp"
#include "widgets/viewer/eye_dome.hpp"

namespace backsight {
namespace {

/// Under EGL, as on Wayland, GLEW loads OpenGL's functions and then fails for want of GLX, which VTK does not
/// need here.
class QtContextWindow : public vtkGenericOpenGLRenderWindow {
 public:
  QtContextWindow() { InitializeObjectBase(); }

  void OpenGLInitContext() override {
    const QOpenGLContext* const context = QOpenGLContext::currentContext();
    const bool is_fit =
        context != nullptr && !context->isOpenGLES() && context->format().version() >= qMakePair(3, 2);
    // An error that has an observer is not printed.
    const auto observer = is_fit ? AddObserver(vtkCommand::ErrorEvent, vtkNew<vtkCallbackCommand>()) : 0;
    vtkGenericOpenGLRenderWindow::OpenGLInitContext();
    if (!is_fit) return;
    RemoveObserver(observer);
    GlewInitValid = Initialized = true;
  }
};

}  // namespace

struct VtkCanvas::Vtk {
  vtkNew<vtkRenderer> renderer;
  /// These two live as long as the OpenGL context.
  vtkSmartPointer<vtkGenericOpenGLRenderWindow> window;
  std::unique_ptr<EyeDome> shading;
};

void VtkCanvas::set_default_format() {
  QSurfaceFormat format;
  format.setVersion(3, 2);
  format.setProfile(QSurfaceFormat::CoreProfile);
  // Wide lines are among them.
  format.setOption(QSurfaceFormat::DeprecatedFunctions);
  format.setDepthBufferSize(24);
  format.setAlphaBufferSize(0);
  QSurfaceFormat::setDefaultFormat(format);
}

VtkCanvas::VtkCanvas(QWidget* parent) : QOpenGLWidget(parent), vtk_(std::make_unique<Vtk>()) {
  vtk_->renderer->SetBackground(0.075, 0.082, 0.1);
  vtk_->renderer->SetBackgroundAlpha(1);
}

VtkCanvas::~VtkCanvas() {
  if (context() != nullptr) context()->disconnect(this);
  release_context();
}

vtkRenderer& VtkCanvas::renderer() {
  return *vtk_->renderer;
}

void VtkCanvas::initializeGL() {
  vtk_->window = vtkSmartPointer<vtkGenericOpenGLRenderWindow>::Take(new QtContextWindow);
  vtkGenericOpenGLRenderWindow& window = *vtk_->window;
  window.SetReadyForRendering(false);
  window.SetFrameBlitModeToNoBlit();
  window.SetMultiSamples(0);
  window.SwapBuffersOff();
  window.AddRenderer(vtk_->renderer);
  window.SetIsCurrent(true);
  window.SetIsDirect(1);
  window.SetSupportsOpenGL(1);
  window.SetReadyForRendering(true);
  window.OpenGLInitContext();
  window.OpenGLInitState();

  vtk_->shading = std::make_unique<EyeDome>();
  connect(context(), &QOpenGLContext::aboutToBeDestroyed, this, &VtkCanvas::release_context);
}

void VtkCanvas::release_context() {
  if (!vtk_->window) return;
  makeCurrent();
  vtk_->window->GetState()->Reset();

  vtk_->window->RemoveRenderer(vtk_->renderer);
  vtk_->window->Finalize();
  vtk_->shading = nullptr;
  vtk_->window = nullptr;
  doneCurrent();
}

double VtkCanvas::draw_frame(bool erases) {
  vtk_->renderer->SetErase(erases ? 1 : 0);
  const Stopwatch watch;
  vtkGenericOpenGLRenderWindow& window = *vtk_->window;
  const QSize pixels = size() * devicePixelRatioF();
  window.SetSize(pixels.width(), pixels.height());

  vtkOpenGLState& state = *window.GetState();
  state.Reset();
  state.Push();
  // Qt leaves GL_LESS, and VTK expects its own default.
  state.vtkglDepthFunc(GL_LEQUAL);
  // VTK switches it on only when it erases.
  state.vtkglEnable(GL_DEPTH_TEST);
  // VTK believes that its last shader is still bound.
  window.GetShaderCache()->ReleaseCurrentShader();
  window.Render();
  state.Pop();

  vtkOpenGLFramebufferObject& frame = *window.GetRenderFramebuffer();
  vtkCamera& camera = *vtk_->renderer->GetActiveCamera();
  const bool is_parallel = camera.GetParallelProjection() != 0;
  const double half_height =
      is_parallel ? camera.GetParallelScale() : std::tan(qDegreesToRadians(camera.GetViewAngle() / 2));
  context()->functions()->glBindFramebuffer(GL_FRAMEBUFFER, defaultFramebufferObject());
  vtk_->shading->draw({frame.GetColorAttachmentAsTextureObject(0)->GetHandle(),
                       frame.GetDepthAttachmentAsTextureObject()->GetHandle(), pixels,
                       camera.GetClippingRange()[0], camera.GetClippingRange()[1], is_parallel,
                       2 * half_height / height(), devicePixelRatioF()});
  context()->functions()->glFinish();
  return watch.seconds();
}

}  // namespace backsight
