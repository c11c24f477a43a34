#include "widgets/compare/table_view.hpp"

#include <QHeaderView>
#include <QScopedValueRollback>
#include <QStyledItemDelegate>

#include "widgets/common/parts.hpp"
#include "widgets/common/theme.hpp"

namespace backsight {

class TableModel : public QAbstractTableModel {
 public:
  using QAbstractTableModel::QAbstractTableModel;

  const Table& table() const { return table_; }

  void set_table(Table table) {
    beginResetModel();
    table_ = std::move(table);
    endResetModel();
  }

  int rowCount(const QModelIndex& parent) const override {
    return parent.isValid() ? 0 : static_cast<int>(table_.rows.size());
  }
  int columnCount(const QModelIndex& parent) const override {
    return parent.isValid() ? 0 : static_cast<int>(table_.columns.size());
  }

  QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
    if (orientation != Qt::Horizontal) return {};
    if (role == Qt::DisplayRole) return to_text(table_.columns[section].label) + QChar::Nbsp;
    if (role != Qt::TextAlignmentRole) return {};
    return alignment(std::any_of(table_.rows.begin(), table_.rows.end(),
                                 [section](const auto& row) { return row[section].number.has_value(); }));
  }

  QVariant data(const QModelIndex& index, int role) const override {
    const Table::Entry& entry = table_.rows[index.row()][index.column()];
    if (role == Qt::DisplayRole) return to_text(entry.text);
    if (role == Qt::ToolTipRole) return plain_tip(to_text(entry.text));
    if (role == Qt::TextAlignmentRole) return alignment(entry.number.has_value());
    if (role == Qt::ForegroundRole && entry.text == "OVER") return QColor(0xe05050);
    if (role == Qt::DecorationRole && !entry.text.empty() && table_.columns[index.column()].key == "verdict")
      return themed_icon(to_text(entry.text));
    if (role == Qt::UserRole && entry.number) return *entry.number;
    if (role == Qt::UserRole && !entry.text.empty()) return to_text(entry.text);
    return {};
  }

 private:
  static int alignment(bool is_number) {
    return ((is_number ? Qt::AlignRight : Qt::AlignLeft) | Qt::AlignVCenter).toInt();
  }

  Table table_;
};

/// Without a grid, a figure would run into the word in the next column.
class SpacedDelegate : public QStyledItemDelegate {
 public:
  using QStyledItemDelegate::QStyledItemDelegate;

 protected:
  void initStyleOption(QStyleOptionViewItem* option, const QModelIndex& index) const override {
    QStyledItemDelegate::initStyleOption(option, index);
    if (option->displayAlignment.testFlag(Qt::AlignRight)) option->text += QChar::Nbsp;
    option->features.setFlag(QStyleOptionViewItem::WrapText,
                             option->rect.height() > 2 * option->fontMetrics.height());
  }
};

TableView::TableView(QWidget* parent)
    : QTableView(parent), model_(new TableModel(this)), sorted_(new QSortFilterProxyModel(this)) {
  sorted_->setSourceModel(model_);
  sorted_->setSortRole(Qt::UserRole);
  setModel(sorted_);
  setItemDelegate(new SpacedDelegate(this));
  horizontalHeader()->setSortIndicator(-1, Qt::AscendingOrder);
  horizontalHeader()->setSortIndicatorClearable(true);
  horizontalHeader()->setHighlightSections(false);
  horizontalHeader()->setResizeContentsPrecision(40);
  horizontalHeader()->setMaximumSectionSize(64 * fontMetrics().averageCharWidth());
  verticalHeader()->hide();
  verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 7);
  setSortingEnabled(true);
  setSelectionBehavior(SelectRows);
  setSelectionMode(SingleSelection);
  setHorizontalScrollMode(ScrollPerPixel);
  setAlternatingRowColors(true);
  setShowGrid(false);
  setWordWrap(false);
  setVerticalScrollMode(ScrollPerPixel);
  setTabKeyNavigation(false);
  connect(sorted_, &QAbstractItemModel::layoutChanged, this, &TableView::wrap_notes);
  connect(selectionModel(), &QItemSelectionModel::selectionChanged, this,
          [this](const QItemSelection& selected) {
            if (!is_filling_ && !selected.empty())
              Q_EMIT row_chosen(sorted_->mapToSource(selected.front().topLeft()).row());
          });
}

void TableView::show_table(Table table, std::optional<size_t> selected_row) {
  const QScopedValueRollback filling(is_filling_, true);
  const auto same_texts = [](const std::vector<Table::Entry>& first,
                             const std::vector<Table::Entry>& second) {
    return std::equal(first.begin(), first.end(), second.begin(),
                      [](const Table::Entry& a, const Table::Entry& b) { return a.text == b.text; });
  };
  const auto& rows = model_->table().rows;
  if (rows.empty() || table.columns.size() != model_->table().columns.size() ||
      !std::equal(rows.begin(), rows.end(), table.rows.begin(), table.rows.end(), same_texts)) {
    model_->set_table(std::move(table));
    for (int column = 0; column < model_->columnCount({}); ++column) {
      setColumnHidden(column,
                      !rows.empty() && std::all_of(rows.begin(), rows.end(), [column](const auto& row) {
                        return row[column].text.empty();
                      }));
    }
    resizeColumnsToContents();
    for (int column = 0; column < model_->columnCount({}); ++column) {
      if (!isColumnHidden(column))
        setColumnWidth(column, std::max(columnWidth(column), sizeHintForColumn(column) + 6));
    }
    wrap_notes();
  }
  if (selected_row)
    selectRow(sorted_->mapFromSource(model_->index(static_cast<int>(*selected_row), 0)).row());
}

QWidget* TableView::make_note_line() {
  QLabel* const line = wrapped_label();
  line->setObjectName(objectName() + "-note");
  line->setContentsMargins(8, 3, 8, 3);
  line->hide();
  const auto show_note = [this, line] {
    const Table& table = model_->table();
    const size_t column =
        std::ranges::find(table.columns, "note", &Table::Column::key) - table.columns.begin();
    const QModelIndexList rows = selectionModel()->selectedRows();
    line->setText(rows.empty() || column == table.columns.size()
                      ? QString()
                      : to_text(table.rows[sorted_->mapToSource(rows.front()).row()][column].text));
    line->setVisible(!line->text().isEmpty());
  };
  connect(selectionModel(), &QItemSelectionModel::selectionChanged, line, show_note);
  connect(sorted_, &QAbstractItemModel::modelReset, line, show_note);
  return line;
}

void TableView::wrap_notes() {
  const Table& table = model_->table();
  const auto column =
      static_cast<int>(std::ranges::find(table.columns, "note", &Table::Column::key) - table.columns.begin());
  for (int row = 0; column < std::ssize(table.columns) && row < sorted_->rowCount(); ++row) {
    const QString note = sorted_->index(row, column).data().toString();
    const QRect needed = note.size() < 40 ? QRect()
                                          : fontMetrics().boundingRect(0, 0, columnWidth(column) - 12, 0,
                                                                       Qt::TextWordWrap, note);
    setRowHeight(row, std::max(needed.height(), fontMetrics().height()) + 7);
  }
}

std::vector<size_t> TableView::row_order() const {
  std::vector<size_t> order(sorted_->rowCount());
  for (int row = 0; row < sorted_->rowCount(); ++row)
    order[row] = sorted_->mapToSource(sorted_->index(row, 0)).row();
  return order;
}

}  // namespace backsight

#include "moc_table_view.cpp"
