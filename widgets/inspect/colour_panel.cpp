#include "widgets/inspect/colour_panel.hpp"

#include "engine/core/units.hpp"
#include "engine/inspect/colour_maps.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {

ColourPanel::ColourPanel(QWidget* parent)
    : QWidget(parent),
      form_(new QFormLayout(this)),
      mode_(new QComboBox),
      tolerance_(number_box("distance-tolerance", tr("Distances within this stay pale."), tr(" mm"), 0.01,
                            10'000, 2)),
      histogram_(new Histogram),
      note_(wrapped_label()) {
  mode_->setObjectName("colour-by");
  mode_->setToolTip(
      plain_tip(tr("Distance is from the target's surface to the source: red in front, blue behind.")));
  const std::array names = {tr("Role"),      tr("Station"), tr("Height"),
                            tr("Intensity"), tr("RGB"),     tr("Distance")};
  for (int mode = 0; mode < std::ssize(names); ++mode) mode_->addItem(names[mode], mode);
  tolerance_->setValue(10);
  note_->setObjectName("colour-note");
  histogram_->setObjectName("distance-histogram");
  histogram_->setAccessibleName(tr("Histogram of signed distances"));
  histogram_->setToolTip(tr("The outer bars include all that lie beyond."));
  QDoubleSpinBox* const point_size =
      number_box("point-size", tr("How large the points are drawn."), tr(" px"), 0, 10, 0);
  point_size->setSpecialValueText(tr("Automatic"));
  form_->setContentsMargins(0, 0, 0, 0);
  form_->addRow(tr("Colour by"), mode_);
  form_->addRow(tr("Tolerance"), tolerance_);
  form_->addRow(histogram_);
  form_->addRow(note_);
  form_->addRow(tr("Point size"), point_size);
  connect(mode_, &QComboBox::currentIndexChanged, this, &ColourPanel::colouring_changed);
  connect(tolerance_, &QDoubleSpinBox::valueChanged, this, &ColourPanel::colouring_changed);
  connect(point_size, &QDoubleSpinBox::valueChanged, this,
          [this](double pixels) { Q_EMIT point_size_changed(qRound(pixels)); });
  show_outcome({}, {}, 1);
}

void ColourPanel::show_outcome(const QString& note, const std::optional<DistanceSummary>& distances,
                               double metres_per_unit) {
  const bool has_figures = distances && distances->compared > 0;
  form_->setRowVisible(tolerance_, colour_by() == ColourBy::kDistance);
  form_->setRowVisible(histogram_, has_figures);
  note_->setText(distances && !has_figures ? tr("No point of the source is near the target's surface.")
                                           : note);
  if (has_figures) {
    const QString end = to_text(length_text(kRangeInTolerances * tolerance_in_metres()));
    const auto count = static_cast<double>(distances->histogram.size());
    QList<QColor> colours;
    for (int bin = 0; bin < count; ++bin) {
      const Rgb colour = distance_colour(((bin + 0.5) / count * 2 - 1) * kRangeInTolerances);
      colours << (std::abs(bin + 0.5 - count / 2) * 2 * kRangeInTolerances < count
                      ? QColor(0x9aa39a)
                      : QColor(colour[0], colour[1], colour[2]));
    }
    histogram_->show_bins(distances->histogram, {"−" + end, "0", "+" + end}, colours);
    note_->setText(tr("%1 within the tolerance; mean %2. Grey points have no surface near them.")
                       .arg(to_text(percent_text(distances->within)),
                            to_text(length_text(distances->mean, metres_per_unit))));
  }
  form_->setRowVisible(note_, !note_->text().isEmpty());
}

}  // namespace backsight

#include "moc_colour_panel.cpp"
