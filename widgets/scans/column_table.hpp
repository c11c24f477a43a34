#pragma once

#include <QComboBox>
#include <QTableWidget>

namespace backsight {

/// The first rows of a file, under a list for each column that says what it is.
class ColumnTable : public QTableWidget {
 public:
  /// `choices` are labels with their names. `guess` has a name for the first columns, or "-" to leave one
  /// out.
  ColumnTable(const std::vector<std::vector<std::string>>& rows, const std::vector<std::string>& guess,
              const std::vector<std::pair<QString, const char*>>& choices);

  std::vector<std::string> names() const;
  void on_change(const std::function<void()>& action);
  /// Of a dialog round it.
  int wanted_width() const;

 private:
  std::vector<QComboBox*> choosers_;
};

}  // namespace backsight
