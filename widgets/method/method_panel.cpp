#include "widgets/method/method_panel.hpp"

#include <QAction>

#include "widgets/common/parts.hpp"

namespace backsight {

MethodPanel::MethodPanel(const QList<MethodChoice>& methods, QAction* register_action, QWidget* parent)
    : QWidget(parent),
      methods_(new QComboBox),
      summary_(wrapped_label({}, "quiet")),
      form_(new ParameterForm) {
  methods_->setObjectName("method");
  methods_->setAccessibleName(tr("Method"));
  methods_->setPlaceholderText(tr("Not installed"));
  methods_->setMaxVisibleItems(20);
  for (const MethodChoice& method : methods) methods_->addItem(method.title, method.id);
  connect(methods_, &QComboBox::activated, this,
          [this] { Q_EMIT method_chosen(methods_->currentData().toString()); });

  auto* const button = new QPushButton(tr("Register"));
  button->setObjectName("register");
  button->setProperty("role", "primary");
  const auto follow_action = [button, register_action] {
    button->setEnabled(register_action->isEnabled());
    button->setToolTip(register_action->isEnabled() ? register_action->toolTip()
                                                    : tr("Open two scans first"));
  };
  follow_action();
  connect(register_action, &QAction::changed, button, follow_action);
  connect(button, &QPushButton::clicked, register_action, &QAction::trigger);

  auto* const choice = new QHBoxLayout;
  choice->addWidget(plain_label(tr("Method"), "heading"));
  choice->addWidget(methods_, 1);
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addLayout(choice);
  column->addWidget(summary_);
  column->addWidget(form_);
  column->addWidget(button);
}

void MethodPanel::show_method(const QString& id, const QString& summary,
                              const std::vector<Parameter>& parameters) {
  shown_method_ = id;
  methods_->setCurrentIndex(methods_->findData(id));
  summary_->setText(summary);
  form_->set_parameters(parameters);
}

}  // namespace backsight
