#include "widgets/common/notice_bar.hpp"

#include <QHBoxLayout>

#include "widgets/common/parts.hpp"

namespace backsight {

NoticeBar::NoticeBar(QWidget* parent) : QFrame(parent), label_(wrapped_label()) {
  setProperty("role", "notice");
  label_->setObjectName("notice");
  QToolButton* const close = icon_button("close", tr("Dismiss"));
  connect(close, &QToolButton::clicked, this, &NoticeBar::dismiss);
  auto* const row = new QHBoxLayout(this);
  row->addWidget(label_, 1);
  row->addWidget(close, 0, Qt::AlignTop);
  hide();
}

void NoticeBar::add(const QString& message) {
  constexpr qsizetype kMostShown = 4;
  messages_.removeAll(message);
  messages_.prepend(message);
  QStringList shown = messages_.mid(0, kMostShown);
  if (messages_.size() > kMostShown)
    shown << tr("And %1 more; point here to read them.").arg(messages_.size() - kMostShown);
  label_->setText(shown.join('\n'));
  label_->setToolTip(plain_tip(messages_.mid(kMostShown).join('\n')));
  show();
}

void NoticeBar::dismiss() {
  messages_.clear();
  label_->clear();
  hide();
}

}  // namespace backsight

#include "moc_notice_bar.cpp"
