#pragma once

#include <QComboBox>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QLabel>

#include "engine/inspect/painter.hpp"
#include "widgets/result/histogram.hpp"

namespace backsight {

/// Chooses what the colours mean, and sums up the distances where they mean those.
class ColourPanel : public QWidget {
  Q_OBJECT

 public:
  explicit ColourPanel(QWidget* parent = nullptr);

  ColourBy colour_by() const { return static_cast<ColourBy>(mode_->currentData().toInt()); }
  void choose(ColourBy mode) { mode_->setCurrentIndex(mode_->findData(static_cast<int>(mode))); }
  double tolerance_in_metres() const { return tolerance_->value() / 1000; }

  /// `note` says why the colours are not what was asked for, if they are not.
  void show_outcome(const QString& note, const std::optional<DistanceSummary>& distances,
                    double metres_per_unit);

 Q_SIGNALS:
  void colouring_changed();
  /// Zero for automatic.
  void point_size_changed(int pixels);

 private:
  QFormLayout* form_;
  QComboBox* mode_;
  QDoubleSpinBox* tolerance_;
  Histogram* histogram_;
  QLabel* note_;
};

}  // namespace backsight
