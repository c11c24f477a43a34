#pragma once

#include <QWidget>

namespace backsight {

/// A few bars between two labelled ends; too small a thing for a chart's margins.
class Histogram : public QWidget {
  Q_OBJECT

 public:
  explicit Histogram(QWidget* parent = nullptr);

  /// `labels` stand left, in the middle and right. Without `colours` the last bar is grey and the others
  /// blue.
  void show_bins(std::vector<double> shares, const std::array<QString, 3>& labels,
                 const QList<QColor>& colours = {});

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  std::vector<double> shares_;
  std::array<QString, 3> labels_;
  QList<QColor> colours_;
};

}  // namespace backsight
