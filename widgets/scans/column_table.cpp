#include "widgets/scans/column_table.hpp"

#include <QHeaderView>

#include "widgets/common/parts.hpp"

namespace backsight {

ColumnTable::ColumnTable(const std::vector<std::vector<std::string>>& rows,
                         const std::vector<std::string>& guess,
                         const std::vector<std::pair<QString, const char*>>& choices) {
  size_t width = 0;
  for (const std::vector<std::string>& row : rows) width = std::max(width, row.size());
  setRowCount(static_cast<int>(rows.size()) + 1);
  setColumnCount(static_cast<int>(width));
  setAccessibleName(tr("The first rows"));
  setEditTriggers(NoEditTriggers);
  setSelectionMode(NoSelection);
  horizontalHeader()->hide();
  verticalHeader()->hide();
  horizontalHeader()->setMinimumSectionSize(17 * fontMetrics().averageCharWidth());
  horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
  for (size_t column = 0; column < width; ++column) {
    QComboBox* const box = choosers_.emplace_back(new QComboBox);
    box->setObjectName(QString("column-%1").arg(column + 1));
    box->setAccessibleName(tr("Column %1").arg(column + 1));
    box->addItem(tr("Leave out"), "-");
    for (const auto& [label, name] : choices) box->addItem(label, name);
    const QString guessed = column < guess.size() ? to_text(guess[column]) : "-";
    if (box->findData(guessed) < 0) box->addItem(guessed, guessed);
    box->setCurrentIndex(box->findData(guessed));
    setCellWidget(0, static_cast<int>(column), box);
    for (size_t row = 0; row < rows.size(); ++row) {
      if (column < rows[row].size())
        setItem(static_cast<int>(row) + 1, static_cast<int>(column),
                new QTableWidgetItem(to_text(rows[row][column])));
    }
  }
}

std::vector<std::string> ColumnTable::names() const {
  std::vector<std::string> chosen(choosers_.size());
  std::ranges::transform(choosers_, chosen.begin(),
                         [](QComboBox* box) { return box->currentData().toString().toStdString(); });
  return chosen;
}

void ColumnTable::on_change(const std::function<void()>& action) {
  for (QComboBox* box : choosers_) connect(box, &QComboBox::currentIndexChanged, this, action);
}

int ColumnTable::wanted_width() const {
  return std::min(1000, 60 + columnCount() * 18 * fontMetrics().averageCharWidth());
}

}  // namespace backsight
