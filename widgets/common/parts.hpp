#pragma once

#include <QLabel>
#include <QLayout>
#include <QToolButton>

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

/// Safe to call from a signal of one of the layout's own widgets.
void clear_layout(QLayout* layout);

}  // namespace backsight
