#include "widgets/method/method_panel.hpp"

#include <QAction>

#include "widgets/common/parts.hpp"

namespace backsight {

MethodPanel::MethodPanel(const QList<MethodChoice>& methods, QAction* register_action, QMenu* presets,
                         QWidget* parent)
    : QWidget(parent),
      methods_(new QComboBox),
      summary_(wrapped_label({}, "quiet")),
      form_(new ParameterForm) {
  methods_->setObjectName("method");
  methods_->setAccessibleName(tr("Method"));
  methods_->setPlaceholderText(tr("Not installed"));
  methods_->setMaxVisibleItems(20);
  methods_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  for (const MethodChoice& method : methods) methods_->addItem(method.title, method.id);
  connect(methods_, &QComboBox::activated, this,
          [this] { Q_EMIT method_chosen(methods_->currentData().toString()); });

  auto* const preset_button = new QToolButton;
  preset_button->setText(tr("Presets"));
  preset_button->setMenu(presets);
  preset_button->setPopupMode(QToolButton::InstantPopup);

  auto* const choice = new QHBoxLayout;
  choice->addWidget(plain_label(tr("Method"), "heading"));
  choice->addWidget(methods_, 1);
  choice->addWidget(preset_button);
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addLayout(choice);
  column->addWidget(summary_);
  column->addWidget(form_);
  column->addWidget(primary_button("register", register_action, tr("Open two scans first")));
}

void MethodPanel::show_method(const QString& id, const QString& summary,
                              const std::vector<Parameter>& parameters) {
  shown_method_ = id;
  methods_->setCurrentIndex(methods_->findData(id));
  summary_->setText(summary);
  form_->set_parameters(parameters);
}

void MethodPanel::show_for_pair(bool is_for_pair) {
  summary_->setVisible(is_for_pair);
  findChild<QWidget*>("register")->setVisible(is_for_pair);
}

}  // namespace backsight
