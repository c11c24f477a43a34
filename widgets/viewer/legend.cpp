#include "widgets/viewer/legend.hpp"

#include <QCheckBox>

#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {

Legend::Legend(QBoxLayout::Direction direction, QWidget* parent)
    : QFrame(parent), lines_(new QBoxLayout(direction, this)) {
  setProperty("role", "overlay");
  lines_->setContentsMargins(8, 5, 8, 5);
  lines_->setSpacing(direction == QBoxLayout::TopToBottom ? 1 : 6);
  // A row of many layers must not widen the window.
  if (direction == QBoxLayout::LeftToRight) setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
}

void Legend::show_content(const ViewContent& content, const ViewSwitches& switches) {
  const bool is_row = lines_->direction() == QBoxLayout::LeftToRight;
  std::vector<LegendEntry> entries;
  entries.reserve(content.clouds.size() + content.markup.size());
  for (const CloudItem& item : content.clouds) entries.push_back(item.legend);
  for (const MarkupItem& item : content.markup)
    entries.push_back(item.points.empty() ? LegendEntry() : item.legend);
  // Dragging a slice or a scan changes the content many times a second, and the legend not at all.
  if (const std::tuple now(entries, switches.flipped, switches.hide_ceilings);
      std::exchange(shown_, now) == now)
    return;
  clear_layout(lines_);
  const auto add = [&](const LegendEntry& entry, const QString& text) {
    // A single ampersand would be taken for a shortcut.
    auto* const line = new QCheckBox(fontMetrics().elidedText(text, Qt::ElideMiddle, 260).replace('&', "&&"));
    line->setObjectName("legend-" + entry.key);
    line->setToolTip(plain_tip(entry.label));
    line->setIcon(swatch_icon(entry.colour));
    line->setChecked(switches.is_ticked(entry));
    connect(line, &QCheckBox::clicked, this, [this, key = entry.key] { Q_EMIT flipped(key); });
    lines_->addWidget(line);
  };
  // A row has room for the roles, but not for the scans' names.
  // The list of scans has the colours of a large set.
  constexpr size_t kMostClouds = 6;
  for (size_t i = 0; content.clouds.size() <= kMostClouds && i < content.clouds.size(); ++i) {
    const LegendEntry& entry = content.clouds[i].legend;
    add(entry, is_row ? entry.label.section(':', 0, 0) : entry.label);
  }
  for (const MarkupItem& item : content.markup) {
    if (!item.points.empty()) add(item.legend, item.legend.label);
  }
  const auto has_ceiling = [](const CloudItem& item) { return item.cloud->under_ceiling.has_value(); };
  if (is_row) {
    lines_->addStretch();
  } else if (switches.hide_ceilings &&
             std::any_of(content.clouds.begin(), content.clouds.end(), has_ceiling)) {
    lines_->addWidget(plain_label(tr("Ceiling hidden (C shows it)")));
  }
  setVisible(!content.clouds.empty() && lines_->count() > 0);
}

}  // namespace backsight

#include "moc_legend.cpp"
