#include "widgets/result/result_card.hpp"

#include "engine/core/units.hpp"
#include "engine/report/result_summary.hpp"
#include "engine/verdict/reasons.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/theme.hpp"
#include "widgets/common/vocabulary.hpp"
#include "widgets/result/plot_view.hpp"

namespace backsight {

ResultCard::ResultCard(QWidget* parent)
    : QFrame(parent),
      icon_(plain_label()),
      verdict_(plain_label({}, "verdict")),
      reasons_(wrapped_label()),
      accuracy_(wrapped_label()),
      rival_text_(wrapped_label()),
      accept_(new QPushButton(tr("Accept this pose"))),
      success_(new QPushButton(themed_icon("success"), tr("Success"))),
      failure_(new QPushButton(themed_icon("close"), tr("Failure"))),
      rival_box_(make_rival_box()),
      metrics_(new QGridLayout),
      histogram_(new Histogram),
      plots_(new QPushButton(themed_icon("plot"), tr("The method's plots…"))) {
  setProperty("role", "card");
  setObjectName("result-card");
  verdict_->setObjectName("verdict");
  reasons_->setObjectName("reasons");
  accuracy_->setObjectName("accuracy");
  accuracy_->setStyleSheet("font-weight: 600");
  accuracy_->setToolTip(
      tr("The true pose lies within these bounds with 95% probability. They include the instrument's own "
         "errors, which you can set under Advanced."));
  plots_->setObjectName("show-plots");
  metrics_->setVerticalSpacing(3);
  metrics_->setColumnStretch(1, 1);
  connect(plots_, &QPushButton::clicked, this,
          [this] { show_plots(tr("The method's plots"), shown_->explanation.plots, window()); });

  auto* const heading = new QHBoxLayout;
  heading->addWidget(icon_);
  heading->addWidget(verdict_, 1);
  auto* const column = new QVBoxLayout(this);
  column->setSpacing(8);
  column->addLayout(heading);
  column->addWidget(accuracy_);
  column->addWidget(reasons_);
  column->addWidget(rival_box_);
  column->addLayout(make_mark_row());
  column->addLayout(metrics_);
  column->addWidget(histogram_);
  column->addWidget(plots_);
}

QWidget* ResultCard::make_rival_box() {
  QToolButton* const previous = icon_button("previous", tr("Previous pose"));
  QToolButton* const next = icon_button("next", tr("Next rival pose (N)"));
  next->setObjectName("next-rival");
  accept_->setObjectName("accept-rival");
  accept_->setToolTip(tr("Refine this pose, and add it as a result that you have marked a success"));
  rival_text_->setAlignment(Qt::AlignCenter);
  connect(previous, &QToolButton::clicked, this, [this] { Q_EMIT rival_stepped(-1); });
  connect(next, &QToolButton::clicked, this, [this] { Q_EMIT rival_stepped(1); });
  connect(accept_, &QPushButton::clicked, this, &ResultCard::rival_accepted);

  auto* const box = new QWidget;
  auto* const grid = new QGridLayout(box);
  grid->setContentsMargins(0, 0, 0, 0);
  grid->addWidget(previous, 0, 0);
  grid->addWidget(rival_text_, 0, 1);
  grid->addWidget(next, 0, 2);
  grid->addWidget(accept_, 1, 0, 1, 3);
  grid->setColumnStretch(1, 1);
  return box;
}

QLayout* ResultCard::make_mark_row() {
  auto* const row = new QHBoxLayout;
  row->addWidget(plain_label(tr("Your mark"), "quiet"));
  const auto add = [&](QPushButton* button, Mark mark, const char* role, const QString& tip) {
    button->setObjectName(role);
    button->setProperty("role", role);
    button->setCheckable(true);
    button->setToolTip(tip);
    connect(button, &QPushButton::clicked, this, [this, mark] { Q_EMIT mark_pressed(mark); });
    row->addWidget(button, 1);
  };
  add(success_, Mark::kSuccess, "success",
      tr("It looks right (S). Your mark outranks the verdict; U clears it."));
  add(failure_, Mark::kFailure, "failure",
      tr("It looks wrong (F). Your mark outranks the verdict; U clears it."));
  return row;
}

void ResultCard::show_result(const ProjectResult* result, size_t rival) {
  setVisible(result != nullptr);
  if (result == nullptr) return;
  if (std::exchange(shown_, result->result) != result->result) show_metrics();
  icon_->setPixmap(verdict_icon(shown_->judgement.verdict).pixmap(26));
  verdict_->setText(verdict_word(shown_->judgement.verdict));
  QStringList reasons;
  for (const Reason& reason : shown_->judgement.reasons) reasons << to_text(reason.text);

  for (const std::string& note : shown_->explanation.notes) reasons << to_text(note);
  reasons_->setText(reasons.join('\n'));
  accuracy_->setText(to_text(accuracy_sentence(*shown_)));
  accuracy_->setVisible(shown_->accuracy.has_value());
  success_->setChecked(result->mark == Mark::kSuccess);
  failure_->setChecked(result->mark == Mark::kFailure);
  plots_->setVisible(!shown_->explanation.plots.empty());
  show_rivals(rival);
}

void ResultCard::show_rivals(size_t rival) {
  const std::vector<Rival>& rivals = shown_->judgement.rivals;
  rival_box_->setVisible(!rivals.empty());
  accept_->setVisible(rival > 0);
  // A mark is for the result's own pose, not for the one on show.
  success_->setEnabled(rival == 0);
  failure_->setEnabled(rival == 0);
  if (rival == 0 || rival > rivals.size()) {
    rival_text_->setText(rivals.size() == 1 ? tr("This pose has 1 rival")
                                            : tr("This pose has %1 rivals").arg(rivals.size()));
    return;
  }
  const Rival& shown = rivals[rival - 1];
  rival_text_->setText(tr("Rival %1 of %2: %3, %4 as good")
                           .arg(rival)
                           .arg(rivals.size())
                           .arg(to_text(Wording(shown_->metres_per_unit).difference(shown.difference)),
                                to_text(percent_text(shown.strength))));
}

void ResultCard::show_metrics() {
  clear_layout(metrics_);
  int line = 0;
  for (const SummaryRow& row : summarise(*shown_)) {
    QLabel* const name = plain_label(to_text(row.label), "quiet");
    QLabel* const value = plain_label(to_text(row.value));
    value->setObjectName("metric-" + name->text());
    value->setAlignment(Qt::AlignRight);
    value->setTextInteractionFlags(Qt::TextSelectableByMouse);
    for (QLabel* label : {name, value}) label->setToolTip(plain_tip(to_text(row.help)));
    metrics_->addWidget(name, line, 0);
    metrics_->addWidget(value, line++, 1);
  }
  const std::optional<Residuals>& residuals = shown_->fit.residuals;
  histogram_->setVisible(residuals.has_value());
  if (residuals)
    histogram_->show_bins(
        residuals->histogram,
        {"0", tr("Residuals"), to_text(length_text(residuals->histogram_end, shown_->metres_per_unit))});
}

}  // namespace backsight

#include "moc_result_card.cpp"
