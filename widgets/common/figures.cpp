#include "widgets/common/figures.hpp"

#include "widgets/common/parts.hpp"

namespace backsight {

void show_figures_in(QGridLayout& grid, const std::vector<SummaryRow>& figures, const QString& prefix) {
  clear_layout(&grid);
  int row = 0;
  for (const SummaryRow& figure : figures) {
    QLabel* const value = wrapped_label(to_text(figure.value));
    value->setObjectName(prefix + to_text(figure.label));
    value->setToolTip(plain_tip(to_text(figure.help)));
    grid.addWidget(plain_label(to_text(figure.label), "quiet"), row, 0, Qt::AlignTop);
    grid.addWidget(value, row++, 1);
  }
}

}  // namespace backsight
