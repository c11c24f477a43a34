#include "widgets/sequence/timeline.hpp"

#include <QPainter>
#include <QSlider>
#include <QStyle>

#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {

class FlaggedSlider : public QSlider {
 public:
  FlaggedSlider() : QSlider(Qt::Horizontal) { setMinimumHeight(sizeHint().height() + 2 * kSide); }

  std::vector<std::pair<int, Verdict>> flags;

 protected:
  void paintEvent(QPaintEvent* event) override {
    QSlider::paintEvent(event);
    QPainter painter(this);
    const int handle = style()->pixelMetric(QStyle::PM_SliderLength, nullptr, this);
    for (const Verdict verdict : {Verdict::kDoubtful, Verdict::kFailed}) {
      const QPixmap sign = verdict_icon(verdict).pixmap(kSide);
      int last = -kSide;
      for (const auto& [frame, kind] : flags) {
        const int x =
            (handle - kSide) / 2 + QStyle::sliderPositionFromValue(0, maximum(), frame, width() - handle);
        if (kind == verdict && x > last + 2) painter.drawPixmap(last = x, 0, sign);
      }
    }
  }

 private:
  static constexpr int kSide = 10;
};

Timeline::Timeline(const QList<QAction*>& buttons, QWidget* parent)
    : QWidget(parent), slider_(new FlaggedSlider), number_(plain_label()) {
  slider_->setObjectName("timeline");
  slider_->setAccessibleName(tr("Frame"));
  number_->setObjectName("frame-number");
  number_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
  connect(slider_, &QSlider::valueChanged, this, [this] {
    show_number();
    Q_EMIT moved();
  });
  auto* const row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 0, 0);
  for (QAction* action : buttons) {
    QToolButton* const button = action_button(action);
    button->setToolButtonStyle(Qt::ToolButtonIconOnly);
    button->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
    row->addWidget(button);
  }
  row->addWidget(slider_, 1);
  row->addWidget(number_);
}

void Timeline::set_frames(size_t count, std::span<const FrameOutcome> outcomes) {
  slider_->flags.clear();
  for (int i = 0; i < std::ssize(outcomes); ++i) {
    if (outcomes[i].verdict != Verdict::kAligned) slider_->flags.emplace_back(i, outcomes[i].verdict);
  }
  slider_->setMaximum(std::max(0, static_cast<int>(count) - 1));
  slider_->update();
  number_->setMinimumWidth(fontMetrics().horizontalAdvance(tr("%1 of %2").arg(count).arg(count)) + 4);
  show_number();
}

size_t Timeline::frame() const {
  return slider_->value();
}

void Timeline::go_to(size_t frame) {
  slider_->setValue(static_cast<int>(frame));
}

void Timeline::show_number() {
  number_->setText(tr("%1 of %2").arg(slider_->value() + 1).arg(slider_->maximum() + 1));
}

}  // namespace backsight

#include "moc_timeline.cpp"
