#pragma once

#include <QWidget>

namespace backsight {

/// A few bars from zero to a labelled end; too small a thing for a chart's margins.
class Histogram : public QWidget {
  Q_OBJECT

 public:
  explicit Histogram(QWidget* parent = nullptr);

  void show_bins(std::vector<double> shares, const QString& end_label);

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  std::vector<double> shares_;
  QString end_label_;
};

}  // namespace backsight
