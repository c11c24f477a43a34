#include "widgets/common/parts.hpp"

#include <QAction>
#include <QPushButton>

#include "widgets/common/theme.hpp"

namespace backsight {

QLabel* plain_label(const QString& text, const char* role) {
  auto* const label = new QLabel;
  label->setTextFormat(Qt::PlainText);
  label->setText(text);
  label->setProperty("role", role);
  return label;
}

QLabel* wrapped_label(const QString& text, const char* role) {
  QLabel* const label = plain_label(text, role);
  label->setWordWrap(true);
  label->setTextInteractionFlags(Qt::TextSelectableByMouse);
  // A long path must not push its panel wider.
  label->setMinimumWidth(1);
  return label;
}

QString plain_tip(const QString& text) {
  return text.isEmpty() ? text : "<qt>" + text.toHtmlEscaped().replace('\n', "<br>") + "</qt>";
}

QToolButton* icon_button(const QString& icon, const QString& name) {
  auto* const button = new QToolButton;
  button->setIcon(themed_icon(icon));
  button->setToolTip(name);
  button->setAccessibleName(name);
  button->setAutoRaise(true);
  return button;
}

QToolButton* action_button(QAction* action) {
  auto* const button = new QToolButton;
  button->setDefaultAction(action);
  button->setAutoRaise(true);
  return button;
}

QWidget* primary_button(const char* name, QAction* action, const QString& why_not) {
  auto* const button = new QPushButton(action->iconText());
  button->setObjectName(name);
  button->setProperty("role", "primary");
  const auto follow_action = [button, action, why_not] {
    button->setEnabled(action->isEnabled());
    button->setToolTip(action->isEnabled() ? action->toolTip() : why_not);
  };
  follow_action();
  QObject::connect(action, &QAction::changed, button, follow_action);
  QObject::connect(button, &QPushButton::clicked, action, &QAction::trigger);
  return button;
}

void clear_layout(QLayout* layout) {
  while (QLayoutItem* const item = layout->takeAt(0)) {
    if (QWidget* const widget = item->widget()) {
      widget->hide();
      widget->setObjectName({});
      widget->deleteLater();
    }
    delete item;
  }
}

}  // namespace backsight
