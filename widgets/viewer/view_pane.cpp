#include "widgets/viewer/view_pane.hpp"

#include <QStyle>
#include <QVBoxLayout>

#include "widgets/common/parts.hpp"

namespace backsight {

ViewPane::ViewPane(CameraRig& rig, QWidget* parent)
    : QFrame(parent),
      view_(new CloudView(rig)),
      overlay_(new ViewOverlay(rig, view_)),
      caption_(new QFrame),
      caption_icon_(plain_label()),
      caption_text_(plain_label()),
      legend_(new Legend(QBoxLayout::TopToBottom)) {
  setProperty("role", "pane");
  caption_->setProperty("role", "overlay");
  caption_text_->setObjectName("caption");
  caption_text_->setMinimumWidth(1);

  auto* const caption_row = new QHBoxLayout(caption_);
  caption_row->setContentsMargins(8, 4, 8, 4);
  caption_row->addWidget(caption_icon_);
  caption_row->addWidget(caption_text_);

  auto* const over_view = new QVBoxLayout(view_);
  over_view->setContentsMargins(8, 8, 8, 8);
  over_view->addWidget(caption_, 0, Qt::AlignLeft);
  over_view->addStretch();
  over_view->addWidget(legend_, 0, Qt::AlignLeft);
  // What lies over the picture must not decide how small it can be.
  view_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  auto* const whole = new QVBoxLayout(this);
  whole->setContentsMargins(0, 0, 0, 0);
  whole->addWidget(view_);
}

void ViewPane::show_content(const ViewContent& content, const ViewSwitches& switches, bool with_legend) {
  view_->show_content(content, switches);
  overlay_->show_content(content);
  caption_text_->setText(content.caption);
  caption_->setToolTip(plain_tip(content.caption));
  caption_icon_->setPixmap(content.caption_icon.pixmap(18));
  caption_icon_->setVisible(!content.caption_icon.isNull());
  caption_->setVisible(!content.caption.isEmpty());
  legend_->show_content(with_legend ? content : ViewContent(), switches);
}

void ViewPane::set_current(bool is_current) {
  if (property("current").toBool() == is_current) return;
  setProperty("current", is_current);
  style()->polish(this);
  update();
}

}  // namespace backsight

#include "moc_view_pane.cpp"
