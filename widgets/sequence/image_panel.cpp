#include "widgets/sequence/image_panel.hpp"

#include <QCheckBox>
#include <QMouseEvent>
#include <QPainter>
#include <ranges>

#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {
namespace {

constexpr QRgb kKeypointColour = 0xffffc233;
constexpr QRgb kMatchColour = 0xff2ee6a8;

}  // namespace

/// A panorama stretched over the widget. A click or the arrow keys pick a pixel.
class ImageCanvas : public QWidget {
 public:
  explicit ImageCanvas(std::function<void(QPoint)> picked) : picked_(std::move(picked)) {
    setObjectName("lidar-image");
    setAccessibleName(ImagePanel::tr("Lidar image"));
    setToolTip(ImagePanel::tr("Click a pixel to mark its point in 3D"));
    setCursor(Qt::CrossCursor);
    setFocusPolicy(Qt::StrongFocus);
    setFixedHeight(9 * fontMetrics().height());
  }

  QImage image;
  QList<QPointF> keypoints;
  QList<QLineF> matches;
  bool shows_keypoints = true;
  bool shows_matches = true;
  std::optional<QPoint> mark;

 protected:
  void paintEvent(QPaintEvent* /*event*/) override {
    QPainter painter(this);
    painter.fillRect(rect(), Qt::black);
    if (image.isNull()) return;
    painter.setRenderHints(QPainter::SmoothPixmapTransform | QPainter::Antialiasing);
    painter.drawImage(rect(), image);
    const QTransform view = screen_from_pixel();
    painter.setPen(QPen(QColor(kKeypointColour), 2.5, Qt::SolidLine, Qt::RoundCap));
    if (shows_keypoints) painter.drawPoints(view.map(QPolygonF(keypoints)));
    painter.setPen(QPen(QColor(kMatchColour), 1.5, Qt::SolidLine, Qt::RoundCap));
    for (const QLineF& match : shows_matches ? matches : QList<QLineF>()) {
      // One that crosses the seam would be drawn right across.
      if (2 * std::abs(match.dx()) < image.width()) painter.drawLine(view.map(match));
    }
    painter.setPen(QPen(Qt::red, 2));
    if (mark) painter.drawEllipse(view.map(QPointF(*mark)), 6, 6);
  }

  void mousePressEvent(QMouseEvent* event) override {
    pick(screen_from_pixel().inverted().map(event->position()).toPoint());
  }

  void keyPressEvent(QKeyEvent* event) override {
    const auto is = [&](Qt::Key key) { return event->key() == key ? 1 : 0; };
    const QPoint step(is(Qt::Key_Right) - is(Qt::Key_Left), is(Qt::Key_Down) - is(Qt::Key_Up));
    event->setAccepted(!step.isNull());
    if (!step.isNull()) pick(mark.value_or(image.rect().center()) + step);
  }

 private:
  QTransform screen_from_pixel() const {
    return QTransform::fromScale(1.0 * width() / std::max(1, image.width()),
                                 1.0 * height() / std::max(1, image.height()))
        .translate(0.5, 0.5);
  }

  void pick(QPoint pixel) {
    if (!image.rect().contains(pixel)) return;
    mark = pixel;
    picked_(pixel);
    update();
  }

  std::function<void(QPoint)> picked_;
};

ImagePanel::ImagePanel(QWidget* parent)
    : QWidget(parent),
      channels_(new QComboBox),
      readout_(plain_label({}, "quiet")),
      canvas_(new ImageCanvas([this](QPoint pixel) { pick(pixel); })) {
  channels_->setObjectName("channel");
  channels_->setAccessibleName(tr("Channel"));
  channels_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  connect(channels_, &QComboBox::activated, this, &ImagePanel::refresh);
  readout_->setObjectName("pixel-readout");
  readout_->setMinimumWidth(1);
  readout_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  auto* const row = new QHBoxLayout;
  row->addWidget(channels_);
  const auto add_switch = [&](const QString& text, QRgb colour, bool& shows) {
    auto* const box = new QCheckBox(text);
    box->setIcon(swatch_icon(colour));
    box->setChecked(true);
    connect(box, &QCheckBox::toggled, this, [this, &shows](bool is_on) {
      shows = is_on;
      canvas_->update();
    });
    row->addWidget(box);
  };
  add_switch(tr("Keypoints"), kKeypointColour, canvas_->shows_keypoints);
  add_switch(tr("Matches"), kMatchColour, canvas_->shows_matches);
  row->addStretch();
  row->addWidget(readout_);
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addLayout(row);
  column->addWidget(canvas_);
}

void ImagePanel::show_frame(const std::shared_ptr<const FrameView>& view) {
  if (std::exchange(view_, view) == view) return;
  canvas_->mark.reset();
  if (view && !std::ranges::equal(view->pictures | std::views::keys, offered_)) {
    const std::array names = {tr("Range"), tr("Signal"), tr("Reflectivity"), tr("Near infrared")};
    channels_->clear();
    offered_.clear();
    for (const auto& [channel, picture] : view->pictures) {
      offered_.push_back(channel);
      channels_->addItem(names.at(static_cast<size_t>(channel)), static_cast<int>(channel));
    }
    channels_->setCurrentIndex(channels_->findData(static_cast<int>(view->frame.texture())));
  }
  refresh();
}

void ImagePanel::refresh() {
  canvas_->image = {};
  canvas_->keypoints.clear();
  canvas_->matches.clear();
  canvas_->update();
  readout_->clear();
  if (!view_) return;
  const GreyImage& picture = view_->pictures.at(offered_.at(channels_->currentIndex()));
  canvas_->image = QImage(picture.pixels.data(), view_->image.width(), view_->image.height(),
                          view_->image.width(), QImage::Format_Grayscale8)
                       .convertToFormat(QImage::Format_RGB32);
  const auto pixel_of = [](const Landmark& landmark) {
    return QPointF(landmark.pixel.x(), landmark.pixel.y());
  };
  for (const Landmark& landmark : view_->sample.landmarks->lifted) canvas_->keypoints << pixel_of(landmark);
  for (const LandmarkMatch& match : view_->matches)
    canvas_->matches << QLineF(pixel_of(match.before), pixel_of(match.now));
  readout_->setText(tr("%1 × %2 pixels, %3 keypoints, %4 matches")
                        .arg(picture.width)
                        .arg(picture.height)
                        .arg(canvas_->keypoints.size())
                        .arg(canvas_->matches.size()));
}

void ImagePanel::pick(QPoint pixel) {
  const uint32_t point = view_->image.point_at(pixel.x(), pixel.y());
  QString place = tr("no return");
  if (point != LidarImage::kNoReturn) {
    const Eigen::Vector3d at = view_->frame.in_file(point);
    place = tr("x %1  y %2  z %3").arg(at.x(), 0, 'f', 3).arg(at.y(), 0, 'f', 3).arg(at.z(), 0, 'f', 3);
  }
  readout_->setText(tr("Pixel %1, %2: %3").arg(pixel.x()).arg(pixel.y()).arg(place));
  Q_EMIT point_picked(point);
}

}  // namespace backsight

#include "moc_image_panel.cpp"
