#include "widgets/viewer/view_grid.hpp"

namespace backsight {

ViewGrid::ViewGrid(QWidget* parent)
    : QWidget(parent), grid_(new QGridLayout), legend_(new Legend(QBoxLayout::LeftToRight)) {
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(0);
  column->addLayout(grid_, 1);
  column->addWidget(legend_);
  const auto flip = [this](const QString& key) {
    if (!switches_.flipped.remove(key)) switches_.flipped.insert(key);
    refresh();
    Q_EMIT legend_flipped();
  };
  connect(legend_, &Legend::flipped, this, flip);
  // All at once: adding the first OpenGL widget to a window that is already shown would recreate the window.
  for (size_t index = 0; index < kMostViews; ++index) {
    auto* const pane = new ViewPane(rig_, this);
    pane->hide();
    connect(&pane->view(), &CloudView::pressed, this, [this, index] { Q_EMIT view_pressed(index); });
    connect(&pane->legend(), &Legend::flipped, this, flip);
    panes_.push_back(pane);
  }
}

void ViewGrid::show_contents(std::vector<ViewContent> contents, std::optional<size_t> current) {
  contents.resize(std::min(contents.size(), kMostViews));
  if (contents.size() != contents_.size()) {
    const auto count = static_cast<int>(contents.size());
    const int columns = count <= 4 ? 2 : 3;
    for (int index = 0; index < std::ssize(panes_); ++index) {
      grid_->removeWidget(panes_[index]);
      if (index < count) grid_->addWidget(panes_[index], index / columns, index % columns);
      panes_[index]->setVisible(index < count);
      if (index >= count) panes_[index]->show_content({}, switches_, false);
    }
  }
  contents_ = std::move(contents);
  current_ = current;
  refresh();
}

void ViewGrid::refresh() {
  legend_->show_content(current_ ? contents_.at(*current_) : ViewContent(), switches_);
  for (size_t index = 0; index < contents_.size(); ++index) {
    panes_[index]->view().set_view_count(contents_.size());
    panes_[index]->show_content(contents_[index], switches_, !current_);
    panes_[index]->set_current(current_ == index);
  }
}

void ViewGrid::fit(double heading) {
  Eigen::AlignedBox3d bounds;
  for (const ViewContent& content : contents_) bounds.extend(content.framed_bounds(heading));
  if (bounds.intersects(switches_.section.box)) bounds.clamp(switches_.section.box);
  const auto count = static_cast<int>(std::max<size_t>(1, contents_.size()));
  const int columns = std::min(count, count <= 4 ? 2 : 3);
  const int rows = (count + columns - 1) / columns;
  // Before its first layout the grid has no size of its own.
  const QSize room = parentWidget() != nullptr ? parentWidget()->size() : size();
  rig_.frame_closely(bounds, heading, 1.0 * room.width() * rows / std::max(1, room.height() * columns));
}

void ViewGrid::set_switches(const ViewSwitches& switches) {
  const QSet<QString> flipped = switches_.flipped;
  switches_ = switches;
  switches_.flipped = flipped;
  refresh();
}

void ViewGrid::set_drag(CloudView::Drag drag, Qt::CursorShape cursor) {
  for (ViewPane* pane : panes_) {
    pane->view().set_drag(drag);
    pane->view().setCursor(cursor);
  }
}

}  // namespace backsight

#include "moc_view_grid.cpp"
