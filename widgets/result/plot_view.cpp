#include "widgets/result/plot_view.hpp"

#include <QApplication>
#include <QChartView>
#include <QDialog>
#include <QGridLayout>
#include <QLineSeries>
#include <QScatterSeries>
#include <QValueAxis>

#include "engine/report/picture.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {
namespace {

/// Qt Charts reads its labels as HTML.
QString chart_text(const std::string& text) {
  return to_text(text).toHtmlEscaped();
}

QXYSeries* make_series(const Plot::Series& data, const QColor& colour, Eigen::AlignedBox2d& range) {
  QXYSeries* series = nullptr;
  if (data.is_scatter) {
    series = new QScatterSeries;
    series->setMarkerSize(data.x.size() < 40 ? 11 : 5);
    series->setPen(Qt::NoPen);
    series->setBrush(colour);
  } else {
    series = new QLineSeries;
    series->setPen(QPen(colour, 2));
    series->setMarkerSize(6);
    series->setPointsVisible(data.x.size() < 40);
  }
  series->setName(chart_text(data.name));
  QList<QPointF> points;
  for (size_t i = 0; i < std::min(data.x.size(), data.y.size()); ++i) {
    if (!std::isfinite(data.x[i]) || !std::isfinite(data.y[i])) continue;
    points.append({data.x[i], data.y[i]});
    range.extend(Eigen::Vector2d(data.x[i], data.y[i]));
  }
  series->replace(points);
  return series;
}

QValueAxis* make_axis(const std::string& title, double low, double high) {
  const QPalette palette = QApplication::palette();
  auto* const axis = new QValueAxis;
  axis->setTitleText(chart_text(title));
  axis->setTitleBrush(palette.text());
  axis->setTitleFont(QApplication::font());
  axis->setLabelsColor(palette.color(QPalette::Text));
  axis->setGridLineColor(palette.color(QPalette::Mid));
  axis->setLinePenColor(palette.color(QPalette::Mid));
  axis->setLabelFormat("%.4g");
  axis->setTruncateLabels(false);
  if (!(low <= high)) return axis;
  const double margin = high > low ? 0 : std::max(1e-9, 0.1 * std::abs(low));
  axis->setRange(low - margin, high + margin);
  axis->applyNiceNumbers();
  return axis;
}

}  // namespace

QWidget* make_plot_view(const Plot& plot) {
  auto* const chart = new QChart;
  const QPalette palette = QApplication::palette();
  chart->setTitle(chart_text(plot.title));
  chart->setTitleBrush(palette.text());
  chart->setBackgroundBrush(palette.base());
  chart->setBackgroundRoundness(0);
  chart->setMargins({4, 4, 12, 4});
  chart->legend()->setVisible(plot.series.size() > 1);
  chart->legend()->setAlignment(Qt::AlignBottom);
  chart->legend()->setLabelColor(palette.color(QPalette::Text));
  Eigen::AlignedBox2d range;
  for (size_t i = 0; i < plot.series.size(); ++i)
    chart->addSeries(make_series(plot.series[i], kSeriesColours[i % kSeriesColours.size()], range));
  for (const int along : {0, 1}) {
    QValueAxis* const axis =
        make_axis(along == 0 ? plot.x_label : plot.y_label, range.min()[along], range.max()[along]);
    chart->addAxis(axis, along == 0 ? Qt::AlignBottom : Qt::AlignLeft);
    for (QAbstractSeries* series : chart->series()) series->attachAxis(axis);
  }
  auto* const view = new QChartView(chart);
  view->setRenderHint(QPainter::Antialiasing);
  view->setBackgroundBrush(palette.base());
  view->setFrameShape(QFrame::NoFrame);
  view->setAccessibleName(to_text(plot.title));
  view->setMinimumSize(400, 300);
  return view;
}

void show_plots(const QString& title, const std::vector<Plot>& plots, QWidget* parent) {
  auto* const dialog = new QDialog(parent);
  dialog->setObjectName("plots");
  dialog->setWindowTitle(title);
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  auto* const grid = new QGridLayout(dialog);
  const int columns = plots.size() == 4 ? 2 : 3;
  for (int i = 0; i < std::ssize(plots); ++i)
    grid->addWidget(make_plot_view(plots[i]), i / columns, i % columns);
  dialog->show();
}

}  // namespace backsight
