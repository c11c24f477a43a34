#pragma once

#include <QCheckBox>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QSlider>

#include "widgets/inspect/cut.hpp"

namespace backsight {

/// Sets the slice and the clipping box.
class CutPanel : public QWidget {
  Q_OBJECT

 public:
  /// `crops` stand under the box.
  explicit CutPanel(const QList<QAction*>& crops, QWidget* parent = nullptr);

  /// The sliders run through `range`, which lies along the cut's axes. `zero` is the world's origin along
  /// them.
  void show_cut(const Cut& cut, const Eigen::AlignedBox3d& range, const Eigen::Vector3d& zero,
                double metres_per_unit);

 Q_SIGNALS:
  /// -1 for no slice.
  void axis_chosen(int axis);
  void box_switched(bool is_on);
  void cut_edited(const Cut& cut);

 private:
  QWidget* make_box_sliders(const QList<QAction*>& crops);
  double place_at(const QSlider& slider, int axis) const;
  void set_slider(QSlider& slider, int axis, double place) const;
  void edit(const std::function<void(Cut&)>& change);

  Cut cut_;
  Eigen::AlignedBox3d range_;
  Eigen::Vector3d zero_ = Eigen::Vector3d::Zero();
  double metres_per_unit_ = 1;
  QFormLayout* form_;
  QComboBox* axis_;
  QSlider* slider_;
  QDoubleSpinBox* position_;
  QDoubleSpinBox* thickness_;
  QDoubleSpinBox* heading_;
  QCheckBox* has_box_;
  /// Low and high for each axis.
  std::array<QSlider*, 6> sides_{};
  QWidget* box_sliders_;
};

}  // namespace backsight
