#pragma once

#include <QDialogButtonBox>
#include <QImage>
#include <QLabel>

#include "app/desktop/shell/main_window.hpp"
#include "app/desktop/shell/workbench.hpp"
#include "tests/support/testing.hpp"

#include "widgets/viewer/view_grid.hpp"

namespace backsight::testing {

/// How many pixels of a picture have each role's hue.
struct RolePixels {
  int magenta = 0;
  int yellow = 0;
  int green = 0;
  int cyan = 0;
};

/// The real window, worked as a user would: by mouse, keys and dialogs.
class Driver {
 public:
  Driver();

  template <class Widget = QWidget>
  Widget* find(const QString& name) const {
    auto* const found = window.findChild<Widget*>(name);
    if (found == nullptr) qFatal("the window has no %s", qPrintable(name));
    return found;
  }

  const Project& project() { return window.workbench().project(); }
  QString text(const QString& label) const { return find<QLabel>(label)->text(); }
  void click(const QString& button) const;
  void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {});
  void trigger(const QString& action) const { find<QAction>(action)->trigger(); }
  /// Picks the entry with this data by the keyboard.
  void choose(const QString& list, const QVariant& data) const;
  /// Types into a number box, and leaves it.
  void type(const QString& box, const QString& number) const;
  void show_tab(const QString& title) const;
  void click_row(const QString& table, int row) const;
  static void drag(QWidget* widget, QPointF from, QPointF to, Qt::KeyboardModifiers modifiers = {});
  /// Where a place of the world is in a 3D view.
  QPoint pixel_of(const Eigen::Vector3d& place, size_t index = 0) const;
  void click_place(const Eigen::Vector3d& place, size_t index = 0);
  void save_as(const std::filesystem::path& file);
  void drop(const std::vector<std::filesystem::path>& files);
  void wait_for_jobs();

  /// These arm an answer for the next dialog of their kind.
  void answer_with_files(const std::vector<std::filesystem::path>& files);
  void answer_with_button(QDialogButtonBox::StandardButton button);
  void answer_export(const QString& ending, const std::filesystem::path& file);
  void answer(const std::function<bool(QWidget* dialog)>& reply);

  /// The 3D views on show.
  QList<QWidget*> views() const;
  ViewGrid& grid() const { return *window.findChild<ViewGrid*>(); }
  CloudView& view() const { return grid().view(); }
  /// Once it has all its points, colours and detail.
  QImage picture(int view = 0) const;
  RolePixels colours(int view = 0) const;

  PluginRegistry registry;
  MainWindow window{registry};
};

}  // namespace backsight::testing
