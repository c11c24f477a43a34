#include "widgets/method/method_panel.hpp"

#include <QAction>

#include "engine/method/sampler.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {

void list_methods(const QList<MethodChoice>& methods, QComboBox& box) {
  const QVariant chosen = box.currentData();
  const QSignalBlocker quiet(box);
  box.clear();
  for (const MethodChoice& method : methods) box.addItem(method.title, method.id);
  box.setCurrentIndex(std::max(0, box.findData(chosen)));
}

QComboBox* sampler_box(const char* name, const QList<MethodChoice>& samplers) {
  auto* const box = new QComboBox;
  box->setObjectName(name);
  box->setAccessibleName(QObject::tr("Points"));
  box->setToolTip(plain_tip(QObject::tr("A sampler gives the method only some of the points.\n--sampler")));
  box->addItem(QObject::tr("All"), QString());
  for (const MethodChoice& sampler : samplers) box->addItem(sampler.title, sampler.id);
  return box;
}

MethodPanel::MethodPanel(const QList<MethodChoice>& methods, const QList<MethodChoice>& samplers,
                         QAction* register_action, QMenu* presets, QWidget* parent)
    : QWidget(parent),
      methods_(new QComboBox),
      samplers_(sampler_box("sampler", samplers)),
      summary_(wrapped_label({}, "quiet")),
      form_(new ParameterForm) {
  methods_->setObjectName("method");
  methods_->setAccessibleName(tr("Method"));
  methods_->setPlaceholderText(tr("Not installed"));
  methods_->setMaxVisibleItems(20);
  methods_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  list_methods(methods, *methods_);
  for (QComboBox* box : {methods_, samplers_}) {
    connect(box, &QComboBox::activated, this, [this] {
      Q_EMIT method_chosen(to_text(joint_id(methods_->currentData().toString().toStdString(),
                                            samplers_->currentData().toString().toStdString())));
    });
  }
  form_->add_advanced_row(tr("Points"), samplers_);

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

void MethodPanel::set_methods(const QList<MethodChoice>& methods) {
  list_methods(methods, *methods_);
  shown_method_.clear();
}

void MethodPanel::show_method(const QString& id, const QString& summary,
                              const std::vector<Parameter>& parameters) {
  shown_method_ = id;
  const auto [method, sampler] = method_and_sampler(id.toStdString());
  methods_->setCurrentIndex(methods_->findData(to_text(method)));
  samplers_->setCurrentIndex(sampler.empty() ? 0 : samplers_->findData(to_text(sampler)));
  summary_->setText(summary);
  form_->set_parameters(parameters);
}

void MethodPanel::show_for_pair(bool is_for_pair) {
  summary_->setVisible(is_for_pair);
  findChild<QWidget*>("register")->setVisible(is_for_pair);
}

}  // namespace backsight

#include "moc_method_panel.cpp"
