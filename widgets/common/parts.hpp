#pragma once

#include <QLabel>
#include <QLayout>
#include <QToolButton>

class QDialog;
class QDoubleSpinBox;
class QPushButton;

namespace backsight {

inline QString to_text(const std::string& utf8) {
  return QString::fromStdString(utf8);
}

/// Never interprets markup, so that users' names stay text. `role` selects a rule of resources/style.qss.
QLabel* plain_label(const QString& text = {}, const char* role = "");
QLabel* wrapped_label(const QString& text = {}, const char* role = "");

/// The same for tool tips, which would otherwise guess at markup. It also makes long ones wrap.
QString plain_tip(const QString& text);

QToolButton* icon_button(const QString& icon, const QString& name);
QToolButton* action_button(QAction* action);
/// A panel's one prominent button. `why_not` is its tip while the action is disabled.
QWidget* primary_button(const char* name, QAction* action, const QString& why_not);

/// Buttons of equal width that follow their actions, and perhaps go while those are disabled.
QLayout* button_row(const QList<QAction*>& actions, bool hides_disabled = false);
/// It reports a value when the typing is done.
QDoubleSpinBox* number_box(const QString& name, const QString& tip, const QString& suffix, double least,
                           double most, int decimals);
/// Adds Cancel and a button that accepts, which it returns, to the end of the dialog's layout.
QPushButton* add_dialog_buttons(QDialog& dialog, const QString& accept_text);
QWidget* column_of(std::initializer_list<std::pair<QWidget*, int>> parts_and_stretches, int margin);

/// Safe to call from a signal of one of the layout's own widgets.
void clear_layout(QLayout* layout);

}  // namespace backsight
