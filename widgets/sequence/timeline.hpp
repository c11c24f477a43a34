#pragma once

#include <QLabel>

#include "engine/odometry/trajectory.hpp"

namespace backsight {

class FlaggedSlider;

/// A slider over the frames, on which those that are doubtful or failed are flagged.
class Timeline : public QWidget {
  Q_OBJECT

 public:
  Timeline(const QList<QAction*>& buttons, QWidget* parent = nullptr);

  /// `outcomes` has one for each frame, or none before a run.
  void set_frames(size_t count, std::span<const FrameOutcome> outcomes);
  size_t frame() const;
  void go_to(size_t frame);

 Q_SIGNALS:
  void moved();

 private:
  void show_number();

  FlaggedSlider* slider_;
  QLabel* number_;
};

}  // namespace backsight
