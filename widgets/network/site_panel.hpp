#pragma once

#include <QCheckBox>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QLabel>

#include "engine/project/project.hpp"

namespace backsight {

/// The station set's few options, its Register button, and the card with its verdict.
class SitePanel : public QWidget {
  Q_OBJECT

 public:
  /// `move_site` has a button only while it is enabled.
  SitePanel(QAction* register_all, QAction* move_site, const QList<QAction*>& outputs,
            QWidget* parent = nullptr);

  /// While a pair is on show, the card makes way for that pair's.
  void show_project(const Project& project, bool has_poses, bool shows_pair, bool is_busy);

 Q_SIGNALS:
  void options_edited(const NetworkOptions& options);

 private:
  QWidget* make_card(QAction* move_site, const QList<QAction*>& outputs);

  NetworkOptions options_;
  QWidget* settings_;
  QCheckBox* chain_;
  QCheckBox* targets_;
  QComboBox* placed_;
  QDoubleSpinBox* tolerance_;
  QDoubleSpinBox* prior_radius_;
  QDoubleSpinBox* control_plan_;
  QDoubleSpinBox* control_height_;
  QFormLayout* form_;
  QWidget* card_;
  QLabel* icon_;
  QLabel* verdict_;
  QLabel* notes_;
  QGridLayout* figures_;
};

/// What to do with stations that come with poses. Empty if the user cancels.
std::optional<Placed> ask_about_poses(QWidget* parent);

/// Two different stations for a new link, as source and target. Empty if the user cancels.
std::optional<std::pair<Id, Id>> ask_for_link(QWidget* parent, const Project& project, Id suggested);

}  // namespace backsight
