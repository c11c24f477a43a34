#include "widgets/jobs/job_strip.hpp"

#include <QHBoxLayout>
#include <QPushButton>

#include "widgets/common/parts.hpp"

namespace backsight {
namespace {

/// A progress bar repaints at once, and the 3D view with it, which would put two frames between two events.
void set_without_repaint(QProgressBar& bar, int percent) {
  if (bar.value() == percent) return;
  bar.setUpdatesEnabled(false);
  bar.setValue(percent);
  bar.setUpdatesEnabled(true);
}

}  // namespace

JobStrip::JobStrip(QWidget* parent) : QWidget(parent), text_(plain_label()), bar_(new QProgressBar) {
  text_->setMinimumWidth(1);
  bar_->setFixedWidth(180);
  bar_->setAccessibleName(tr("Progress"));
  auto* const cancel = new QPushButton(tr("Cancel"));
  cancel->setObjectName("cancel");
  cancel->setToolTip(tr("Stop this job (Esc stops all)"));
  connect(cancel, &QPushButton::clicked, this, [this] {
    if (!titles_.empty()) Q_EMIT cancel_pressed(titles_.firstKey());
  });
  auto* const cancel_all = new QPushButton(tr("Cancel all"));
  connect(cancel_all, &QPushButton::clicked, this, &JobStrip::cancel_all_pressed);
  cancel_all_ = cancel_all;

  auto* const row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 0, 0);
  for (QWidget* part : std::initializer_list<QWidget*>{text_, bar_, cancel, cancel_all}) row->addWidget(part);
  hide();
}

void JobStrip::add_job(int id, const QString& title) {
  titles_[id] = title;
  describe({});
}

void JobStrip::show_progress(int id, double fraction, const QString& step) {
  if (titles_.empty() || id != titles_.firstKey()) return;
  set_without_repaint(*bar_, static_cast<int>(100 * fraction));
  describe(step);
}

void JobStrip::remove_job(int id) {
  if (!titles_.empty() && id == titles_.firstKey()) set_without_repaint(*bar_, 0);
  titles_.remove(id);
  describe({});
}

void JobStrip::describe(const QString& step) {
  setVisible(!titles_.empty());
  cancel_all_->setVisible(titles_.size() > 1);
  if (titles_.empty()) return;
  QString text = titles_.first();
  if (!step.isEmpty() && step != text) text += " · " + step;
  if (titles_.size() > 1) text += tr(" (%1 waiting)").arg(titles_.size() - 1);
  text_->setText(text);
}

}  // namespace backsight

#include "moc_job_strip.cpp"
