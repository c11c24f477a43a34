#pragma once

#include <QSortFilterProxyModel>
#include <QTableView>

#include "engine/report/comparison_tables.hpp"

namespace backsight {

class TableModel;

/// A `Table` that sorts by any column: by number where there is one. Rows are counted as in the table.
class TableView : public QTableView {
  Q_OBJECT

 public:
  explicit TableView(QWidget* parent = nullptr);

  /// Keeps the sorting. Columns without any value are hidden.
  void show_table(Table table, std::optional<size_t> selected_row = {});
  /// A label that gives the chosen row's note in full, and is hidden while there is none.
  QWidget* make_note_line();
  /// The rows as they are sorted now.
  std::vector<size_t> row_order() const;

 Q_SIGNALS:
  void row_chosen(size_t row);

 private:
  void wrap_notes();

  TableModel* model_;
  QSortFilterProxyModel* sorted_;
  bool is_filling_ = false;
};

}  // namespace backsight
