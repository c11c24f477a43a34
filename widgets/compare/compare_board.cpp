#include "widgets/compare/compare_board.hpp"

#include <QHBoxLayout>

#include "widgets/common/parts.hpp"
#include "widgets/result/plot_view.hpp"

namespace backsight {

CompareBoard::CompareBoard(const QList<QAction*>& exports, QWidget* parent)
    : QTabWidget(parent),
      runs_(new TableView),
      rates_(new TableView),
      degrees_(new QDoubleSpinBox),
      distance_(new QDoubleSpinBox),
      euler_(new QCheckBox(tr("Sum the Euler angles"))),
      sweep_page_(new QWidget) {
  setObjectName("board");
  setDocumentMode(true);
  runs_->setObjectName("runs");
  runs_->setAccessibleName(tr("Runs"));
  rates_->setObjectName("rates");
  rates_->setAccessibleName(tr("Success rates"));
  sweep_page_->setLayout(new QHBoxLayout);
  sweep_page_->layout()->setContentsMargins(0, 0, 0, 0);
  addTab(runs_, tr("Runs"));
  addTab(make_rates_page(), tr("Success rates"));
  addTab(sweep_page_, tr("Sweep"));

  auto* const corner = new QWidget;
  auto* const buttons = new QHBoxLayout(corner);
  buttons->setContentsMargins(0, 0, 4, 0);
  for (QAction* action : exports) {
    QToolButton* const button = action_button(action);
    button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    buttons->addWidget(button);
  }
  setCornerWidget(corner);
  connect(runs_, &TableView::row_chosen, this, &CompareBoard::result_chosen);
  connect(this, &QTabWidget::currentChanged, this, &CompareBoard::show_sweep);
}

QWidget* CompareBoard::make_rates_page() {
  const auto set_up = [this](QDoubleSpinBox* box, const QString& name, const QString& unit, double most,
                             double Tolerance::* field) {
    box->setAccessibleName(name);
    box->setSuffix(unit);
    box->setDecimals(3);
    box->setRange(0, most);
    box->setKeyboardTracking(false);
    box->setStepType(QAbstractSpinBox::AdaptiveDecimalStepType);
    connect(box, &QDoubleSpinBox::valueChanged, this, [this, field](double value) {
      tolerance_.*field = value;
      Q_EMIT tolerance_edited(tolerance_);
    });
  };
  set_up(degrees_, tr("Largest rotation error"), "°", 540, &Tolerance::degrees);
  set_up(distance_, tr("Largest translation error"), tr(" m"), 9999, &Tolerance::distance);
  distance_->setObjectName("tolerance-distance");
  euler_->setToolTip(tr("Add up the errors in roll, pitch and yaw, as Osipov et al. do"));
  connect(euler_, &QCheckBox::clicked, this, [this](bool is_on) {
    tolerance_.summed_euler = is_on;
    Q_EMIT tolerance_edited(tolerance_);
  });

  auto* const row = new QHBoxLayout;
  row->setContentsMargins(8, 0, 8, 0);
  for (QWidget* part : std::initializer_list<QWidget*>{plain_label(tr("By truth, a pose is right within")),
                                                       degrees_, plain_label(tr("and")), distance_, euler_})
    row->addWidget(part);
  row->addStretch();
  auto* const page = new QWidget;
  auto* const column = new QVBoxLayout(page);
  column->setContentsMargins(0, 0, 0, 0);
  column->addWidget(rates_);
  column->addLayout(row);
  return page;
}

void CompareBoard::show_project(const Project& project) {
  const ProjectResult* const shown = project.result(project.shown_result);
  runs_->show_table(runs_table(project),
                    shown == nullptr ? std::nullopt : std::optional<size_t>(shown - project.results.data()));
  rates_->show_table(standings_table(project));
  tolerance_ = project.tolerance;
  const QSignalBlocker quiet_degrees(degrees_);
  const QSignalBlocker quiet_distance(distance_);
  degrees_->setValue(tolerance_.degrees);
  distance_->setValue(tolerance_.distance);
  euler_->setChecked(tolerance_.summed_euler);
  unshown_plots_ = sweep_plots(project);
  show_sweep();
}

void CompareBoard::show_sweep() {
  if (currentWidget() != sweep_page_ || !unshown_plots_) return;
  clear_layout(sweep_page_->layout());
  for (const Plot& plot : *unshown_plots_) {
    QWidget* const view = make_plot_view(plot);
    view->setMinimumSize(200, 220);
    sweep_page_->layout()->addWidget(view);
  }
  if (unshown_plots_->empty()) {
    QLabel* const hint = plain_label(
        tr("Choose a parameter under Sweep and run, to plot error and time against it."), "quiet");
    hint->setAlignment(Qt::AlignCenter);
    sweep_page_->layout()->addWidget(hint);
  }
  unshown_plots_.reset();
}

}  // namespace backsight

#include "moc_compare_board.cpp"
