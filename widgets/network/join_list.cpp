#include "widgets/network/join_list.hpp"

#include <QHeaderView>
#include <QPainter>
#include <QScrollArea>

#include "engine/report/join_tables.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/theme.hpp"

namespace backsight {
namespace {

constexpr QSize kSketchSize(128, 80);

/// All of a join's sketches get one scale, at which the smallest of them fits.
double common_span(const std::vector<PlacementSketch>& sketches) {
  double span = std::numeric_limits<double>::infinity();
  for (const PlacementSketch& sketch : sketches) {
    Eigen::AlignedBox2d box(sketch.middle);
    for (const Eigen::Vector2d& wall : sketch.walls[0]) box.extend(wall);
    span = std::min(span, 1.25 * box.sizes().maxCoeff());
  }
  return std::max(span, 1e-6);
}

QPixmap picture_of(const PlacementSketch& sketch, double span, const QWidget& owner) {
  QPixmap picture(kSketchSize * owner.devicePixelRatio());
  picture.setDevicePixelRatio(owner.devicePixelRatio());
  picture.fill(owner.palette().color(QPalette::Base));
  QPainter painter(&picture);
  const auto pixel_of = [&](const Eigen::Vector2d& place) {
    const Eigen::Vector2d offset = (place - sketch.middle) * kSketchSize.width() / span;
    return QPointF(kSketchSize.width() / 2.0 + offset.x(), kSketchSize.height() / 2.0 - offset.y());
  };
  const QColor moving = verdict_colour(Verdict::kDoubtful);
  for (const size_t side : {1, 0}) {
    QPolygonF dots;
    for (const Eigen::Vector2d& wall : sketch.walls.at(side)) dots << pixel_of(wall);
    painter.setPen(QPen(side == 0 ? moving : QColor(0x7a808a), 0));
    painter.drawPoints(dots);
  }
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(owner.palette().color(QPalette::Text));
  painter.setBrush(moving);
  for (const Eigen::Vector2d& scanner : sketch.scanners) painter.drawEllipse(pixel_of(scanner), 3, 3);
  return picture;
}

}  // namespace

JoinList::JoinList(QWidget* parent)
    : QWidget(parent), joins_(new TableView), reason_(wrapped_label()), cards_(new QHBoxLayout) {
  joins_->setObjectName("joins");
  joins_->setAccessibleName(tr("Unsure joins"));
  joins_->setFixedWidth(38 * fontMetrics().averageCharWidth());
  joins_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  joins_->horizontalHeader()->setStretchLastSection(true);
  reason_->setObjectName("join-reason");
  auto* const details = new QWidget;
  auto* const column = new QVBoxLayout(details);
  column->setContentsMargins(8, 4, 8, 4);
  column->addWidget(reason_);
  column->addLayout(cards_);
  column->addStretch(1);
  auto* const scroller = new QScrollArea;
  scroller->setFrameShape(QFrame::NoFrame);
  scroller->setWidgetResizable(true);
  scroller->setWidget(details);
  auto* const row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 0, 0);
  row->setSpacing(0);
  row->addWidget(joins_);
  row->addWidget(scroller, 1);
  connect(joins_, &TableView::row_chosen, this, [this](size_t join) {
    join_ = join;
    show_placements();
    Q_EMIT station_chosen(
        project_.solution->stations[project_.solution->outcome.joins[join].stations.front()]);
  });
}

void JoinList::show_project(const Project& project, const Plan& plan) {
  const bool is_same =
      project.solution == project_.solution && project.revision == project_.revision && plan_ != nullptr;
  if (project.solution != project_.solution) join_ = 0;
  project_ = project;
  plan_ = &plan;
  if (is_same) return;
  Table table = joins_table(project);
  const bool has_rows = !table.rows.empty();
  joins_->show_table(std::move(table), has_rows ? std::optional(join_) : std::nullopt);
  joins_->setVisible(has_rows);
  show_placements();
}

void JoinList::show_placements() {
  clear_layout(cards_);
  if (!project_.solution || project_.solution->outcome.joins.empty()) {
    reason_->setText(project_.solution
                         ? tr("No join is unsure.")
                         : tr("Stations whose place is not settled are listed here after Register all."));
    return;
  }
  const OpenJoin& join = project_.solution->outcome.joins[join_];
  reason_->setText(tr("%1 Click the placement that is right.").arg(to_text(join.reason.text)));
  std::vector<PlacementSketch> sketches;
  sketches.reserve(join.choices.size());
  for (const OpenJoin::Choice& choice : join.choices)
    sketches.push_back(sketch_of(project_, *plan_, join, choice));
  const double span = common_span(sketches);
  for (size_t i = 0; i < sketches.size(); ++i) {
    const OpenJoin::Choice& choice = join.choices[i];
    QString where = tr("By %1").arg(fontMetrics()
                                        .elidedText(to_text(neighbour_in(project_, join, choice)),
                                                    Qt::ElideLeft, 2 * kSketchSize.width() / 3)
                                        .replace('&', "&&"));
    if (sketches[i].storey) where += tr("\nStorey %1").arg(*sketches[i].storey + 1);
    auto* const card = new QToolButton;
    card->setObjectName(QString("placement-%1").arg(i + 1));
    card->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    card->setIconSize(kSketchSize);
    card->setIcon(picture_of(sketches[i], span, *this));
    card->setText(where + '\n' +
                  (choice.is_taken ? tr("Score %1\nAs it lies") : tr("Score %1"))
                      .arg(choice.weighing.total(), 0, 'f', 1));
    card->setToolTip(plain_tip(to_text(weighing_text(choice.weighing))));
    card->setEnabled(project_.is_solved());
    connect(card, &QToolButton::clicked, this, [this, i] { Q_EMIT placement_chosen(join_, i); });
    cards_->addWidget(card);
  }
  cards_->addStretch(1);
}

}  // namespace backsight

#include "moc_join_list.cpp"
