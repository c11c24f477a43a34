#include "widgets/viewer/view_pane.hpp"

#include <QCheckBox>
#include <QStyle>
#include <QVBoxLayout>

#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {

ViewPane::ViewPane(CameraRig& rig, QWidget* parent)
    : QFrame(parent),
      view_(new CloudView(rig)),
      caption_(new QFrame),
      caption_icon_(plain_label()),
      caption_text_(plain_label()),
      legend_(new QFrame) {
  setProperty("role", "pane");
  caption_->setProperty("role", "overlay");
  legend_->setProperty("role", "overlay");
  caption_text_->setObjectName("caption");
  caption_text_->setMinimumWidth(1);

  auto* const caption_row = new QHBoxLayout(caption_);
  caption_row->setContentsMargins(8, 4, 8, 4);
  caption_row->addWidget(caption_icon_);
  caption_row->addWidget(caption_text_);
  auto* const legend_rows = new QVBoxLayout(legend_);
  legend_rows->setContentsMargins(8, 5, 8, 5);
  legend_rows->setSpacing(1);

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
  view_->set_content(content);
  view_->set_switches(switches);
  caption_text_->setText(content.caption);
  caption_->setToolTip(plain_tip(content.caption));
  caption_icon_->setPixmap(content.caption_icon.pixmap(18));
  caption_icon_->setVisible(!content.caption_icon.isNull());
  caption_->setVisible(!content.caption.isEmpty());
  clear_layout(legend_->layout());
  if (with_legend) fill_legend(content, switches);
  legend_->setVisible(legend_->layout()->count() > 0);
}

void ViewPane::fill_legend(const ViewContent& content, const ViewSwitches& switches) {
  const auto add = [&](const LegendEntry& entry) {
    // A single ampersand would be taken for a shortcut.
    auto* const line =
        new QCheckBox(fontMetrics().elidedText(entry.label, Qt::ElideMiddle, 260).replace('&', "&&"));
    line->setObjectName("legend-" + entry.key);
    line->setIcon(swatch_icon(entry.colour));
    line->setChecked(switches.shows(entry));
    connect(line, &QCheckBox::clicked, this, [this, key = entry.key] { Q_EMIT legend_flipped(key); });
    legend_->layout()->addWidget(line);
  };
  for (const CloudItem& item : content.clouds) add(item.legend);
  for (const MarkupItem& item : content.markup) {
    if (!item.points.empty()) add(item.legend);
  }
  const auto has_ceiling = [](const CloudItem& item) { return item.cloud->under_ceiling.has_value(); };
  if (switches.hide_ceilings && std::any_of(content.clouds.begin(), content.clouds.end(), has_ceiling)) {
    legend_->layout()->addWidget(plain_label(tr("Ceiling hidden (C shows it)")));
  }
}

void ViewPane::set_current(bool is_current) {
  if (property("current").toBool() == is_current) return;
  setProperty("current", is_current);
  style()->polish(this);
  update();
}

}  // namespace backsight
