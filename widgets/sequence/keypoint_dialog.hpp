#pragma once

#include <QCheckBox>
#include <QComboBox>
#include <QDialog>
#include <QStackedWidget>
#include <QTabWidget>

#include "engine/geometry/lidar_frame.hpp"
#include "engine/images/evaluation.hpp"
#include "widgets/compare/table_view.hpp"
#include "widgets/method/parameter_form.hpp"

namespace backsight {

/// The comparison of keypoint methods: what to try, and its table and plots.
class KeypointDialog : public QDialog {
  Q_OBJECT

 public:
  struct Actions {
    QAction* open;
    QAction* run;
    QAction* save;
  };

  KeypointDialog(const Actions& actions, QWidget* parent);

  void show_source(const QString& text) { source_->setText(text); }
  /// Progress, or why a run failed.
  void show_state(const QString& text) { state_->setText(text); }
  void show_rows(std::span<const EvaluationRow> rows);

  ParameterForm* const form;

 private:
  QLabel* source_;
  QLabel* state_;
  QStackedWidget* pages_;
  TableView* table_;
  QGridLayout* plots_;
};

}  // namespace backsight
