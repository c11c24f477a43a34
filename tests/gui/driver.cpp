#include "tests/gui/driver.hpp"

#include <QAbstractItemView>
#include <QApplication>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QFileDialog>
#include <QLineEdit>
#include <QMessageBox>
#include <QMimeData>
#include <QOpenGLWidget>
#include <QPushButton>
#include <QTabWidget>

#include "app/desktop/shell/paths.hpp"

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

void Driver::type(const QString& box, const QString& number) const {
  auto* const field = find<QDoubleSpinBox>(box);
  field->selectAll();
  QTest::keyClicks(field, number);
  QTest::keyClick(field, Qt::Key_Return);
}

void Driver::show_tab(const QString& title) const {
  for (QTabWidget* tabs : window.findChildren<QTabWidget*>()) {
    for (int index = 0; index < tabs->count(); ++index) {
      if (tabs->tabText(index).compare(title, Qt::CaseInsensitive) == 0) tabs->setCurrentIndex(index);
    }
  }
  QCoreApplication::processEvents();
}

void Driver::click_row(const QString& table, int row) const {
  show_tab(table);
  const auto* const rows = find<QAbstractItemView>(table);
  QTest::mouseClick(rows->viewport(), Qt::LeftButton, {},
                    rows->visualRect(rows->model()->index(row, 0)).center());
}

void Driver::drag(QWidget* widget, QPointF from, QPointF to, Qt::KeyboardModifiers modifiers) {
  QTest::mousePress(widget, Qt::LeftButton, modifiers, from.toPoint());
  QMouseEvent move(QEvent::MouseMove, to, widget->mapToGlobal(to), Qt::NoButton, Qt::LeftButton, modifiers);
  QCoreApplication::sendEvent(widget, &move);
  QTest::mouseRelease(widget, Qt::LeftButton, modifiers, to.toPoint());
}

QPoint Driver::pixel_of(const Eigen::Vector3d& place, size_t index) const {
  QCoreApplication::processEvents();
  const CloudView& shown = grid().view(index);
  const QPointF offset = grid().rig().on_screen(place - grid().contents().at(index).origin).value();
  return (QRectF(shown.rect()).center() + offset * shown.shorter_side()).toPoint();
}

void Driver::click_place(const Eigen::Vector3d& place, size_t index) {
  QTest::mouseClick(&grid().view(index), Qt::LeftButton, {}, pixel_of(place, index));
  wait_for_jobs();
}

void Driver::save_as(const std::filesystem::path& file) {
  answer_with_files({file});
  trigger("save-as");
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
  if (!QTest::qWaitFor(
          [this] { return window.workbench().jobs.is_idle() && window.workbench().quick_jobs.is_idle(); },
          300'000))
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

void Driver::answer_export(const QString& ending, const std::filesystem::path& file) {
  answer([ending](QWidget* dialog) {
    auto* const format = dialog->findChild<QComboBox*>("export-format");
    if (format == nullptr) return false;
    format->setCurrentIndex(format->findData(ending));
    dialog->findChild<QDialogButtonBox*>()->button(QDialogButtonBox::Ok)->click();
    return true;
  });
  answer_with_files({file});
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
  if (!QTest::qWaitFor([this] { return window.is_settled(); }, 300'000)) qFatal("the picture did not settle");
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
