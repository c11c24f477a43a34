#pragma once

#include <QComboBox>

#include "engine/report/result_summary.hpp"
#include "widgets/method/method_panel.hpp"
#include "widgets/method/parameter_form.hpp"

namespace backsight {

/// The choice of how to follow a sequence, its Run button, and the figures of the runs.
class SequencePanel : public QWidget {
  Q_OBJECT

 public:
  struct Actions {
    QAction* open;
    QAction* demo;
    QAction* run;
    QAction* load_reference;
    QAction* save_map;
    QAction* save_trajectory;
  };

  SequencePanel(const QList<MethodChoice>& method_choices, const QList<MethodChoice>& sampler_choices,
                const Actions& actions, QWidget* parent = nullptr);

  /// Only a pair method has the choice.
  void offer_local_map(bool is_offered);
  bool uses_local_map() const { return against_->currentIndex() == 0; }
  /// No runs, no card.
  void show_runs(const QStringList& labels, int shown, const std::vector<SummaryRow>& figures);

  QComboBox* const methods;
  QComboBox* const samplers;
  QComboBox* const runs;
  ParameterForm* const form;

 private:
  QComboBox* against_;
  QFrame* card_;
  QGridLayout* figures_;
};

}  // namespace backsight
