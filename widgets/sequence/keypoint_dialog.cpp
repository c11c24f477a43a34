#include "widgets/sequence/keypoint_dialog.hpp"

#include <QScreen>
#include <QScrollArea>

#include "engine/report/keypoint_report.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/result/plot_view.hpp"

namespace backsight {

KeypointDialog::KeypointDialog(const Actions& actions, QWidget* parent)
    : QDialog(parent),
      form(new ParameterForm),
      source_(wrapped_label()),
      state_(wrapped_label({}, "quiet")),
      pages_(new QStackedWidget),
      table_(new TableView),
      plots_(new QGridLayout) {
  setObjectName("keypoint-dialog");
  setWindowTitle(tr("Compare keypoint methods"));
  table_->setObjectName("keypoint-table");
  table_->setAccessibleName(tr("Scores"));
  state_->setObjectName("keypoint-state");
  auto* const side = new QWidget;
  side->setFixedWidth(38 * fontMetrics().averageCharWidth());
  auto* const column = new QVBoxLayout(side);
  column->setContentsMargins(0, 0, 0, 0);
  column->addWidget(source_);
  column->addLayout(button_row({actions.open}));
  column->addWidget(form);
  column->addWidget(primary_button("run-keypoints", actions.run, tr("Open images or a sequence first")));
  column->addWidget(state_);
  column->addStretch();
  column->addLayout(button_row({actions.save}));
  auto* const sheet = new QWidget;
  sheet->setLayout(plots_);
  auto* const area = new QScrollArea;
  area->setWidget(sheet);
  area->setWidgetResizable(true);
  auto* const tabs = new QTabWidget;
  tabs->addTab(table_, tr("Table"));
  tabs->addTab(area, tr("Plots"));
  QLabel* const hint =
      wrapped_label(tr("Choose what to try and press Compare. The scores appear here."), "quiet");
  hint->setAlignment(Qt::AlignCenter);
  pages_->addWidget(hint);
  pages_->addWidget(tabs);
  auto* const row = new QHBoxLayout(this);
  row->addWidget(side);
  row->addWidget(pages_, 1);
  resize(QSize(1320, 700).boundedTo(screen()->availableSize() - QSize(40, 60)));
}

void KeypointDialog::show_rows(std::span<const EvaluationRow> rows) {
  pages_->setCurrentIndex(1);
  table_->show_table(keypoint_table(rows));
  clear_layout(plots_);
  const std::vector<Plot> plots = keypoint_plots(rows);
  for (int i = 0; i < std::ssize(plots); ++i) plots_->addWidget(make_plot_view(plots[i]), i / 2, i % 2);
}

}  // namespace backsight

#include "moc_keypoint_dialog.cpp"
