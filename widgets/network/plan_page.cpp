#include "widgets/network/plan_page.hpp"

#include "widgets/common/parts.hpp"
#include "widgets/common/theme.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {

PlanPage::PlanPage(QAction* full_view, QWidget* parent)
    : QWidget(parent), canvas_(new PlanCanvas), storeys_(new QComboBox) {
  storeys_->setObjectName("storey");
  storeys_->setAccessibleName(tr("Storey"));
  storeys_->setToolTip(plain_tip(tr("Storeys are found from the heights of the scanners.")));
  storeys_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  auto* const bar = new QToolBar;
  bar->setIconSize({16, 16});
  bar->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  bar->addAction(full_view);
  storeys_in_bar_ = bar->addWidget(storeys_);
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(0);
  column->addWidget(bar);
  column->addWidget(canvas_, 1);
  connect(storeys_, &QComboBox::currentIndexChanged, this, [this] {
    const QVariant storey = storeys_->currentData();
    canvas_->show_storey(storey.isValid() ? std::optional<size_t>(storey.toInt()) : std::nullopt);
  });
}

/// The highest first, as in a lift.
void PlanPage::list_storeys(const Plan& plan, double metres_per_unit) {
  const bool was_empty = storeys_->count() <= 1;
  const QVariant shown = storeys_->currentData();
  storeys_->clear();
  for (int storey = static_cast<int>(plan.storeys.size()) - 1; storey >= 0; --storey) {
    const bool has_unsure = std::ranges::any_of(plan.stands, [&](const Plan::Stand& stand) {
      return stand.storey == storey && stand.verdict > Verdict::kAligned;
    });
    const double rise = (plan.storeys[storey] - plan.storeys[0]) * metres_per_unit;
    storeys_->addItem(
        has_unsure ? verdict_icon(Verdict::kDoubtful) : QIcon(),
        storey == 0 ? tr("Storey 1") : tr("Storey %1, +%2 m").arg(storey + 1).arg(rise, 0, 'f', 1), storey);
  }
  storeys_->addItem(tr("All storeys"));
  const int index = was_empty ? storeys_->findData(0) : (shown.isValid() ? storeys_->findData(shown) : -1);
  storeys_->setCurrentIndex(index < 0 ? storeys_->count() - 1 : index);
  storeys_in_bar_->setVisible(!plan.storeys.empty());
}

void PlanPage::show_plan(Plan plan, Id chosen_link, Id chosen_station, double metres_per_unit) {
  list_storeys(plan, metres_per_unit);
  const auto chosen = std::ranges::find(plan.stands, chosen_station, &Plan::Stand::scan);
  if (std::exchange(chosen_station_, chosen_station) != chosen_station && chosen != plan.stands.end() &&
      chosen->storey && canvas_->storey())
    storeys_->setCurrentIndex(storeys_->findData(static_cast<int>(*chosen->storey)));
  canvas_->show_plan(std::move(plan), chosen_link, chosen_station, metres_per_unit);
}

std::optional<double> PlanPage::shown_height() const {
  const std::vector<double>& storeys = canvas_->plan().storeys;
  const std::optional<size_t> storey = canvas_->storey();
  return storey && *storey < storeys.size() ? std::optional(storeys[*storey]) : std::nullopt;
}

}  // namespace backsight

#include "moc_plan_page.cpp"
