#pragma once

#include <QComboBox>

#include "engine/panorama/station_picture.hpp"
#include "widgets/panorama/panorama_view.hpp"

class QToolBar;

namespace backsight {

/// One panorama, or two side by side, under a bar that chooses the station and what is shown of it.
class PanoramaPage : public QWidget {
  Q_OBJECT

 public:
  explicit PanoramaPage(QWidget* parent = nullptr);

  void add_to_bar(const QList<QAction*>& actions);
  PanoramaView& view(size_t index) const { return *views_.at(index); }
  /// With two views there is no station to choose.
  void show_stations(const std::vector<std::pair<int, QString>>& stations, int chosen, size_t view_count);
  /// Offers what the picture has.
  void offer_paints(const StationPicture& picture);
  StationPicture::Paint paint() const {
    return static_cast<StationPicture::Paint>(paints_->currentData().toInt());
  }

 Q_SIGNALS:
  void station_chosen(int scan);
  void paint_changed();

 private:
  QToolBar* bar_;
  QComboBox* stations_;
  QComboBox* paints_;
  std::array<PanoramaView*, 2> views_;
  /// The user's last choice, which holds wherever a station has it.
  int wanted_paint_ = -1;
};

}  // namespace backsight
