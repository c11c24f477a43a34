#include "tests/gui/driver.hpp"

#include <QApplication>
#include <QComboBox>
#include <QFileDialog>
#include <QLineEdit>
#include <QMessageBox>
#include <QMimeData>
#include <QOpenGLWidget>
#include <QPushButton>

#include "app/host/paths.hpp"

namespace backsight::testing {

Driver::Driver() {
  window.show();
  if (!QTest::qWaitForWindowExposed(&window)) qFatal("the window did not appear");
}

void Driver::click(const QString& button) const {
  QTest::mouseClick(find(button), Qt::LeftButton);
}

void Driver::press(Qt::Key key, Qt::KeyboardModifiers modifiers) {
  // Without a window manager nothing gives the focus back after a dialog.
  window.activateWindow();
  if (!QTest::qWaitForWindowActive(&window)) qFatal("the window did not get the focus");
  window.setFocus();
  QTest::keyClick(&window, key, modifiers);
}

void Driver::choose(const QString& list, const QVariant& data) const {
  auto* const box = find<QComboBox>(list);
  for (int step = 0; step < box->count() && box->currentData() != data; ++step) {
    QTest::keyClick(box, box->findData(data) > box->currentIndex() ? Qt::Key_Down : Qt::Key_Up);
    QCoreApplication::processEvents();
  }
}

void Driver::drop(const std::vector<std::filesystem::path>& files) {
  QList<QUrl> urls;
  for (const std::filesystem::path& file : files) urls << QUrl::fromLocalFile(to_qstring(file));
  QMimeData data;
  data.setUrls(urls);
  QDragEnterEvent enter(window.rect().center(), Qt::CopyAction, &data, Qt::LeftButton, {});
  QDropEvent release(window.rect().center(), Qt::CopyAction, &data, Qt::LeftButton, {});
  QCoreApplication::sendEvent(&window, &enter);
  QCoreApplication::sendEvent(&window, &release);
  wait_for_jobs();
}

void Driver::wait_for_jobs() {
  QCoreApplication::processEvents();
  if (!QTest::qWaitFor([this] { return window.workbench().jobs.is_idle(); }, 300'000))
    qFatal("a job did not end");
}

void Driver::answer(const std::function<bool(QWidget*)>& reply) {
  auto* const timer = new QTimer(&window);
  QObject::connect(timer, &QTimer::timeout, timer, [timer, reply] {
    if (QApplication::activeModalWidget() == nullptr || !reply(QApplication::activeModalWidget())) return;
    timer->stop();
    timer->deleteLater();
  });
  timer->start(20);
}

void Driver::answer_with_files(const std::vector<std::filesystem::path>& files) {
  answer([files](QWidget* widget) {
    auto* const dialog = qobject_cast<QFileDialog*>(widget);
    if (dialog == nullptr) return false;
    QStringList names;
    for (const std::filesystem::path& file : files) names << to_qstring(file.filename());
    dialog->setDirectory(to_qstring(files.front().parent_path()));
    dialog->findChild<QLineEdit*>("fileNameEdit")
        ->setText(names.size() == 1 ? names.front() : '"' + names.join("\" \"") + '"');
    static_cast<QDialog*>(dialog)->accept();
    return true;
  });
}

void Driver::answer_with_button(QDialogButtonBox::StandardButton button) {
  answer([button](QWidget* widget) {
    if (qobject_cast<QMessageBox*>(widget) == nullptr) return false;
    widget->findChild<QDialogButtonBox*>()->button(button)->click();
    return true;
  });
}

QList<QWidget*> Driver::views() const {
  QList<QWidget*> shown;
  for (QOpenGLWidget* view : window.findChildren<QOpenGLWidget*>()) {
    if (view->isVisible()) shown << view;
  }
  return shown;
}

QImage Driver::picture(int view) const {
  QCoreApplication::processEvents();
  return qobject_cast<QOpenGLWidget*>(views().at(view))->grabFramebuffer();
}

RolePixels Driver::colours(int view) const {
  const QImage image = picture(view);
  RolePixels pixels;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const QColor colour = image.pixelColor(x, y);
      if (colour.value() < 70 || colour.saturation() < 120) continue;
      const auto near = [&](int hue) { return std::abs(colour.hue() - hue) < 15 ? 1 : 0; };
      pixels.magenta += near(300);
      pixels.yellow += near(55);
      pixels.green += near(130);
      pixels.cyan += near(185);
    }
  }
  return pixels;
}

}  // namespace backsight::testing
