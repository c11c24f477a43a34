#include "widgets/result/histogram.hpp"

#include <QPainter>

namespace backsight {

Histogram::Histogram(QWidget* parent) : QWidget(parent) {
  setFixedHeight(4 * fontMetrics().height());
  setAccessibleName(tr("Histogram of residuals"));
  setToolTip(tr("Distances to the target's surface. The last bar includes all that are larger."));
}

void Histogram::show_bins(std::vector<double> shares, const std::array<QString, 3>& labels,
                          const QList<QColor>& colours) {
  shares_ = std::move(shares);
  labels_ = labels;
  colours_ = colours;
  update();
}

void Histogram::paintEvent(QPaintEvent* /*event*/) {
  if (shares_.empty()) return;
  QPainter painter(this);
  const double floor = height() - fontMetrics().height() - 2;
  const double bar = width() / static_cast<double>(shares_.size());
  const double tallest = std::max(1e-9, *std::max_element(shares_.begin(), shares_.end()));
  for (size_t i = 0; i < shares_.size(); ++i) {
    const double top = floor * (1 - shares_[i] / tallest);
    painter.fillRect(QRectF(static_cast<double>(i) * bar, top, bar - 1, floor - top),
                     colours_.value(static_cast<int>(i), i + 1 == shares_.size()
                                                             ? palette().color(QPalette::PlaceholderText)
                                                             : QColor(0x3d8bfd)));
  }
  painter.setPen(palette().color(QPalette::PlaceholderText));
  painter.drawLine(QPointF(0, floor), QPointF(width(), floor));
  painter.drawText(rect(), Qt::AlignLeft | Qt::AlignBottom, labels_[0]);
  painter.drawText(rect(), Qt::AlignHCenter | Qt::AlignBottom, labels_[1]);
  painter.drawText(rect(), Qt::AlignRight | Qt::AlignBottom, labels_[2]);
}

}  // namespace backsight

#include "moc_histogram.cpp"
