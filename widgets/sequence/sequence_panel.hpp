#pragma once

#include <QCheckBox>
#include <QComboBox>
#include <QListWidget>

#include "engine/odometry/trajectory.hpp"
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
    QAction* map_as_scan;
    QAction* remove_run;
  };

  SequencePanel(const QList<MethodChoice>& method_choices, const QList<MethodChoice>& sampler_choices,
                const Actions& actions, QWidget* parent = nullptr);

  /// Only a pair method has the choice.
  void offer_local_map(bool is_offered);
  bool uses_local_map() const { return against_->currentIndex() == 0; }
  bool closes_loops() const { return loops_->isChecked(); }
  void show_closures(std::span<const Closure> closures, std::optional<double> metres_per_unit);
  /// No runs, no card.
  void show_runs(const QStringList& labels, int shown, const std::vector<SummaryRow>& figures);

  QComboBox* const methods;
  QComboBox* const samplers;
  QComboBox* const runs;
  ParameterForm* const form;

 Q_SIGNALS:
  void closure_switched(size_t closure, bool is_used);

 private:
  QComboBox* against_;
  QCheckBox* loops_;
  QListWidget* closures_;
  QFrame* card_;
  QGridLayout* figures_;
};

}  // namespace backsight
