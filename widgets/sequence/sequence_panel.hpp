#pragma once

#include <QComboBox>

#include "engine/project/result_summary.hpp"
#include "widgets/method/method_panel.hpp"
#include "widgets/method/parameter_form.hpp"

namespace backsight {

/// The choice of how to chain a sequence, its Run button, and the figures of the last run.
class SequencePanel : public QWidget {
  Q_OBJECT

 public:
  struct Actions {
    QAction* open;
    QAction* run;
    QAction* save_map;
  };

  SequencePanel(const QList<MethodChoice>& choices, const Actions& actions, QWidget* parent = nullptr);

  bool uses_local_map() const { return reference_->currentIndex() == 0; }
  /// No figures, no card.
  void show_figures(const std::vector<SummaryRow>& figures);

  QComboBox* const methods;
  ParameterForm* const form;

 private:
  QComboBox* reference_;
  QFrame* card_;
  QGridLayout* figures_;
};

}  // namespace backsight
