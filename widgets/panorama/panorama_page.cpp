#include "widgets/panorama/panorama_page.hpp"

#include <QToolBar>

#include "widgets/common/parts.hpp"

namespace backsight {

PanoramaPage::PanoramaPage(QWidget* parent)
    : QWidget(parent),
      bar_(new QToolBar),
      stations_(new QComboBox),
      paints_(new QComboBox),
      views_{new PanoramaView, new PanoramaView} {
  stations_->setObjectName("panorama-station");
  stations_->setAccessibleName(tr("Station"));
  stations_->setMinimumContentsLength(12);
  paints_->setObjectName("panorama-paint");
  paints_->setAccessibleName(tr("What the panorama shows"));
  paints_->setMinimumContentsLength(11);
  bar_->setIconSize({16, 16});
  bar_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  for (QComboBox* box : {stations_, paints_}) {
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    // Keys are the window's, as they are in the 3D view.
    box->setFocusPolicy(Qt::TabFocus);
    bar_->addWidget(box);
  }
  auto* const row = new QHBoxLayout;
  row->setSpacing(2);
  for (size_t i = 0; i < views_.size(); ++i) {
    views_[i]->setObjectName(QString("panorama-%1").arg(i + 1));
    row->addWidget(views_[i], 1);
  }
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(0);
  column->addWidget(bar_);
  column->addLayout(row, 1);
  connect(stations_, &QComboBox::activated, this,
          [this] { Q_EMIT station_chosen(stations_->currentData().toInt()); });
  connect(paints_, &QComboBox::activated, this, [this] {
    wanted_paint_ = paints_->currentData().toInt();
    Q_EMIT paint_changed();
  });
}

void PanoramaPage::add_to_bar(const QList<QAction*>& actions) {
  bar_->addActions(actions);
}

void PanoramaPage::show_stations(const std::vector<std::pair<int, QString>>& stations, int chosen,
                                 size_t view_count) {
  stations_->clear();
  for (const auto& [scan, name] : stations) stations_->addItem(name, scan);
  stations_->setCurrentIndex(stations_->findData(chosen));
  stations_->setEnabled(view_count == 1);
  views_[1]->setVisible(view_count > 1);
}

void PanoramaPage::offer_paints(const StationPicture& picture) {
  const std::array titles = {tr("Photographs"), tr("Colour"), tr("Intensity"), tr("Shaded range")};
  paints_->clear();
  for (int i = 0; i < std::ssize(titles); ++i) {
    if (picture.has(static_cast<StationPicture::Paint>(i))) paints_->addItem(titles[i], i);
  }
  paints_->setCurrentIndex(std::max(0, paints_->findData(wanted_paint_)));
}

}  // namespace backsight

#include "moc_panorama_page.cpp"
