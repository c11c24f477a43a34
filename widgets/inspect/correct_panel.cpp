#include "widgets/inspect/correct_panel.hpp"

#include <QPushButton>

#include "widgets/common/parts.hpp"

namespace backsight {

CorrectPanel::CorrectPanel(const Actions& actions, QWidget* parent)
    : QWidget(parent),
      subject_(wrapped_label()),
      tools_(new QWidget),
      pairs_(new TableView),
      fit_(wrapped_label({}, "quiet")) {
  pairs_->setObjectName("point-pairs");
  pairs_->setAccessibleName(tr("Residuals of the point pairs"));
  pairs_->setFixedHeight(6 * (fontMetrics().height() + 7));
  fit_->setObjectName("pairs-fit");
  auto* const tools = new QVBoxLayout(tools_);
  tools->setContentsMargins(0, 0, 0, 0);
  tools->addLayout(make_numbers());
  tools->addLayout(button_row({actions.drag, actions.pick_pairs}));
  tools->addWidget(pairs_);
  tools->addWidget(fit_);
  auto* const pair_buttons = new QWidget;
  pair_buttons->setObjectName("pair-buttons");
  pair_buttons->setLayout(button_row({actions.remove_pair, actions.fit_pairs}));
  tools->addWidget(pair_buttons);
  tools->addWidget(primary_button("refine", actions.refine, {}));
  tools->addLayout(button_row({actions.judge}));
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addWidget(subject_);
  column->addWidget(tools_);
}

QLayout* CorrectPanel::make_numbers() {
  auto* const grid = new QGridLayout;
  std::array<QDoubleSpinBox*, 6> boxes{};
  grid->addWidget(plain_label(tr("Translate"), "quiet"), 0, 1);
  grid->addWidget(plain_label(tr("Rotate"), "quiet"), 0, 2);
  for (int i = 0; i < 6; ++i) {
    const QString axis(QChar("XYZ"[i % 3]));
    const bool is_turn = i < 3;
    const QString label =
        (is_turn ? tr("Rotation about %1, at the scanner") : tr("Translation along %1")).arg(axis);
    boxes[i] = number_box((is_turn ? "turn-" : "shift-") + axis.toLower(), label, is_turn ? "°" : tr(" m"),
                          is_turn ? -360 : -1e8, is_turn ? 360 : 1e8, 3);
    boxes[i]->setAccessibleName(label);
    boxes[i]->setSingleStep(is_turn ? 1 : 0.05);
    boxes[i]->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    if (is_turn) grid->addWidget(plain_label(axis), 1 + i, 0);
    grid->addWidget(boxes[i], 1 + i % 3, is_turn ? 2 : 1);
  }
  auto* const apply = new QPushButton(tr("Move by these numbers"));
  apply->setObjectName("move-by-numbers");
  grid->addWidget(apply, 4, 0, 1, 3);
  for (const int column : {1, 2}) grid->setColumnStretch(column, 1);
  connect(apply, &QPushButton::clicked, this, [this, boxes] {
    Vector6d step;
    for (int i = 0; i < 6; ++i) {
      boxes[i]->interpretText();
      step[i] = i < 3 ? to_radians(boxes[i]->value()) : boxes[i]->value();
    }
    if (!step.isZero(0)) Q_EMIT step_entered(step);
  });
  return grid;
}

void CorrectPanel::show_state(const QString& source, Table pairs, const QString& fit) {
  subject_->setText(source.isEmpty() ? tr("Choose a pair or a link to correct.")
                                     : tr("Move %1, then refine.").arg(source));
  tools_->setEnabled(!source.isEmpty());
  pairs_->setVisible(!pairs.rows.empty());
  findChild<QWidget*>("pair-buttons")->setVisible(!fit.isEmpty());
  pairs_->show_table(std::move(pairs));
  fit_->setText(fit);
  fit_->setVisible(!fit.isEmpty());
}

}  // namespace backsight

#include "moc_correct_panel.cpp"
