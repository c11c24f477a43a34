#pragma once

#include <QFormLayout>
#include <QLabel>
#include <QToolButton>

#include "engine/method/parameters.hpp"

namespace backsight {

/// An editor for each parameter of a description. It passes on valid values only, and only those that differ
/// from the defaults.
class ParameterForm : public QWidget {
  Q_OBJECT

 public:
  explicit ParameterForm(QWidget* parent = nullptr);

  /// Tips name the option of `--set`, unless the parameters are no plugin's.
  void set_parameters(const std::vector<Parameter>& parameters, bool are_settable = true);
  /// A row of the owner's, which stays above the parameters and shares their columns.
  void add_leading_row(const QString& label, QWidget* editor);
  void show_leading_row(QWidget* editor, bool is_shown);
  /// A row of the owner's, which stays above the advanced parameters.
  void add_advanced_row(const QString& label, QWidget* editor);
  void show_settings(const Settings& settings);
  /// Takes in what is still being typed; false if that, or anything else, is refused.
  bool commit();

 Q_SIGNALS:
  void settings_edited(const Settings& settings);

 private:
  struct Row {
    Parameter parameter;
    QWidget* editor;
  };

  QWidget* make_editor(const Parameter& parameter);
  void show_values();

  int leading_rows_ = 0;
  QFormLayout* basic_;
  QFormLayout* advanced_;
  QFormLayout* owners_;
  QWidget* advanced_box_;
  QToolButton* advanced_toggle_;
  QToolButton* reset_;
  QLabel* error_;
  std::vector<Row> rows_;
  Settings settings_;
};

}  // namespace backsight
