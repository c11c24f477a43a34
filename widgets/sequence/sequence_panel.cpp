#include "widgets/sequence/sequence_panel.hpp"

#include "widgets/common/figures.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {

SequencePanel::SequencePanel(const QList<MethodChoice>& method_choices,
                             const QList<MethodChoice>& sampler_choices, const Actions& actions,
                             QWidget* parent)
    : QWidget(parent),
      methods(new QComboBox),
      samplers(sampler_box("sequence-sampler", sampler_choices)),
      runs(new QComboBox),
      form(new ParameterForm),
      against_(new QComboBox),
      card_(new QFrame),
      figures_(new QGridLayout) {
  methods->setObjectName("sequence-method");
  methods->setMaxVisibleItems(20);
  for (const MethodChoice& method : method_choices) methods->addItem(method.title, method.id);
  runs->setObjectName("sequence-run");
  runs->setAccessibleName(tr("The run on show"));
  for (QComboBox* box : {methods, runs})
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  against_->setObjectName("sequence-reference");
  against_->addItem(tr("A local map"), true);
  against_->addItem(tr("The last scan"), false);
  against_->setToolTip(
      plain_tip(tr("A map of the last frames drifts far less. The paper takes the last scan.")));
  form->add_leading_row(tr("Method"), methods);
  form->add_leading_row(tr("Points"), samplers);
  form->add_leading_row(tr("Against"), against_);
  card_->setProperty("role", "card");
  figures_->setColumnStretch(1, 1);
  figures_->setVerticalSpacing(3);
  auto* const inner = new QVBoxLayout(card_);
  inner->addWidget(runs);
  inner->addLayout(figures_);
  inner->addLayout(button_row({actions.save_map, actions.save_trajectory}));
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addLayout(button_row({actions.open, actions.demo, actions.load_reference}));
  column->addWidget(form);
  column->addWidget(primary_button("run-odometry", actions.run, tr("Open a sequence first")));
  column->addWidget(card_);
}

void SequencePanel::offer_local_map(bool is_offered) {
  form->show_leading_row(against_, is_offered);
}

void SequencePanel::show_runs(const QStringList& labels, int shown, const std::vector<SummaryRow>& figures) {
  card_->setVisible(!labels.empty());
  runs->clear();
  runs->addItems(labels);
  runs->setCurrentIndex(shown);
  show_figures_in(*figures_, figures, "sequence-");
}

}  // namespace backsight

#include "moc_sequence_panel.cpp"
