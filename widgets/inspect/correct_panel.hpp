#pragma once

#include <QCheckBox>
#include <QDoubleSpinBox>
#include <QLabel>

#include "engine/geometry/pose.hpp"
#include "widgets/compare/table_view.hpp"

namespace backsight {

/// Moves the source by hand, by numbers or by picked pairs of points, and refines from there.
class CorrectPanel : public QWidget {
  Q_OBJECT

 public:
  struct Actions {
    QAction* drag;
    QAction* pick_pairs;
    QAction* remove_pair;
    QAction* fit_pairs;
    QAction* refine;
    QAction* judge;
  };

  explicit CorrectPanel(const Actions& actions, QWidget* parent = nullptr);

  /// An empty `source` means that no pair is on show.
  void show_state(const QString& source, Table pairs, const QString& fit);

 Q_SIGNALS:
  /// Radians about the view's axes, then metres along them.
  void step_entered(const Vector6d& step);

 private:
  QLayout* make_numbers();

  QLabel* subject_;
  QWidget* tools_;
  TableView* pairs_;
  QLabel* fit_;
};

}  // namespace backsight
