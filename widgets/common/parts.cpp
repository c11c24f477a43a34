#include "widgets/common/parts.hpp"

#include <QAction>
#include <QDialog>
#include <QDialogButtonBox>
#include <QDoubleSpinBox>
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
  auto* const button = new QPushButton;
  button->setObjectName(name);
  button->setProperty("role", "primary");
  const auto follow_action = [button, action, why_not] {
    button->setText(action->iconText());
    button->setEnabled(action->isEnabled());
    button->setToolTip(action->isEnabled() ? action->toolTip() : why_not);
  };
  follow_action();
  QObject::connect(action, &QAction::changed, button, follow_action);
  QObject::connect(button, &QPushButton::clicked, action, &QAction::trigger);
  return button;
}

QLayout* button_row(const QList<QAction*>& actions, bool hides_disabled) {
  auto* const row = new QHBoxLayout;
  row->setContentsMargins(0, 0, 0, 0);
  for (QAction* action : actions) {
    QToolButton* const button = action_button(action);
    button->setObjectName(action->objectName() + "-button");
    button->setAutoRaise(false);
    button->setProperty("role", "tool");
    button->setToolButtonStyle(action->icon().isNull() ? Qt::ToolButtonTextOnly
                                                       : Qt::ToolButtonTextBesideIcon);
    button->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    row->addWidget(button, 1);
    if (hides_disabled) QObject::connect(action, &QAction::enabledChanged, button, &QWidget::setVisible);
  }
  return row;
}

QDoubleSpinBox* number_box(const QString& name, const QString& tip, const QString& suffix, double least,
                           double most, int decimals) {
  auto* const box = new QDoubleSpinBox;
  box->setObjectName(name);
  box->setToolTip(plain_tip(tip));
  box->setAccessibleDescription(tip);
  // Files, reports and the command line all have a decimal point.
  box->setLocale(QLocale::c());
  box->setDecimals(decimals);
  box->setRange(least, most);
  box->setSuffix(suffix);
  box->setKeyboardTracking(false);
  return box;
}

QPushButton* add_dialog_buttons(QDialog& dialog, const QString& accept_text) {
  auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
  buttons->button(QDialogButtonBox::Ok)->setText(accept_text);
  QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
  QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
  dialog.layout()->addWidget(buttons);
  return buttons->button(QDialogButtonBox::Ok);
}

QWidget* column_of(std::initializer_list<std::pair<QWidget*, int>> parts_and_stretches, int margin) {
  auto* const holder = new QWidget;
  auto* const column = new QVBoxLayout(holder);
  column->setContentsMargins(margin, margin, margin, margin);
  column->setSpacing(margin);
  for (const auto& [part, stretch] : parts_and_stretches) column->addWidget(part, stretch);
  return holder;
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
