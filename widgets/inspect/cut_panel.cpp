#include "widgets/inspect/cut_panel.hpp"

#include "widgets/common/parts.hpp"

namespace backsight {
namespace {

constexpr int kSliderSteps = 1000;

QSlider* make_slider(const QString& name, const QString& label) {
  auto* const slider = new QSlider(Qt::Horizontal);
  slider->setObjectName(name);
  slider->setAccessibleName(label);
  slider->setToolTip(label);
  slider->setRange(0, kSliderSteps);
  slider->setSingleStep(5);
  slider->setPageStep(100);
  return slider;
}

}  // namespace

CutPanel::CutPanel(const QList<QAction*>& crops, QWidget* parent)
    : QWidget(parent),
      form_(new QFormLayout(this)),
      axis_(new QComboBox),
      slider_(make_slider("slice-slider", tr("Drag the slice through the scans"))),
      position_(number_box("slice-position",
                           tr("Where the middle of the slice lies. Page Up and Page Down step it, and so "
                              "does a drag with Ctrl."),
                           {}, -1e12, 1e12, 3)),
      thickness_(number_box("slice-thickness",
                            tr("A thin slice shows a misalignment; a thick one has more points."), tr(" mm"),
                            0.1, 100'000, 1)),
      heading_(number_box("cut-heading",
                          tr("Rotates vertical slices and the box. It starts along the walls."), "°", -180,
                          180, 1)),
      has_box_(new QCheckBox(tr("Clipping box"))),
      box_sliders_(make_box_sliders(crops)) {
  axis_->setObjectName("slice");
  axis_->setToolTip(plain_tip(tr("Cut through the scans: a good registration shows one wall, not two.")));
  axis_->addItem(tr("None"), -1);
  axis_->addItem(tr("Horizontal"), 2);
  axis_->addItem(tr("Vertical, front"), 1);
  axis_->addItem(tr("Vertical, side"), 0);
  has_box_->setObjectName("clipping-box");
  has_box_->setToolTip(tr("Show only what lies in a box"));
  position_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  thickness_->setStepType(QAbstractSpinBox::AdaptiveDecimalStepType);
  form_->setContentsMargins(0, 0, 0, 0);
  form_->setFieldGrowthPolicy(QFormLayout::AllNonFixedFieldsGrow);
  form_->addRow(tr("Slice"), axis_);
  form_->addRow(slider_);
  form_->addRow(tr("Position"), position_);
  form_->addRow(tr("Thickness"), thickness_);
  form_->addRow(tr("Direction"), heading_);
  form_->addRow(has_box_);
  form_->addRow(box_sliders_);

  connect(axis_, &QComboBox::activated, this, [this] { Q_EMIT axis_chosen(axis_->currentData().toInt()); });
  connect(has_box_, &QCheckBox::clicked, this, &CutPanel::box_switched);
  connect(slider_, &QSlider::valueChanged, this,
          [this] { edit([this](Cut& cut) { cut.position = place_at(*slider_, cut.axis.value_or(2)); }); });
  connect(position_, &QDoubleSpinBox::valueChanged, this, [this](double value) {
    edit([&](Cut& cut) { cut.position = value + zero_[cut.axis.value_or(2)]; });
  });
  connect(thickness_, &QDoubleSpinBox::valueChanged, this,
          [this](double value) { edit([&](Cut& cut) { cut.thickness = value / 1000 / metres_per_unit_; }); });
  connect(heading_, &QDoubleSpinBox::valueChanged, this,
          [this](double value) { edit([&](Cut& cut) { cut.heading = to_radians(value); }); });
}

QWidget* CutPanel::make_box_sliders(const QList<QAction*>& crops) {
  auto* const holder = new QWidget;
  auto* const grid = new QGridLayout(holder);
  grid->setContentsMargins(0, 0, 0, 0);
  grid->addWidget(plain_label(tr("from"), "quiet"), 0, 1, Qt::AlignHCenter);
  grid->addWidget(plain_label(tr("to"), "quiet"), 0, 2, Qt::AlignHCenter);
  for (int side = 0; side < 6; ++side) {
    const int axis = side / 2;
    const QString letter(QChar("XYZ"[axis]));
    const bool is_low = side % 2 == 0;
    sides_[side] = make_slider(QString("box-%1-%2").arg(letter.toLower(), is_low ? "low" : "high"),
                               (is_low ? tr("Low %1 side") : tr("High %1 side")).arg(letter));
    if (is_low) grid->addWidget(plain_label(letter), 1 + axis, 0);
    grid->addWidget(sides_[side], 1 + axis, is_low ? 1 : 2);
    connect(sides_[side], &QSlider::valueChanged, this, [this, side, axis, is_low] {
      edit([&](Cut& cut) {
        if (!cut.box) return;
        const double place = place_at(*sides_[side], axis);
        cut.box->min()[axis] = is_low ? place : std::min(place, cut.box->min()[axis]);
        cut.box->max()[axis] = is_low ? std::max(place, cut.box->max()[axis]) : place;
      });
    });
  }
  grid->addWidget(plain_label(tr("Ignore when registering:"), "quiet"), 4, 0, 1, 3);
  grid->addLayout(button_row(crops), 5, 0, 1, 3);
  return holder;
}

double CutPanel::place_at(const QSlider& slider, int axis) const {
  return range_.min()[axis] + range_.sizes()[axis] * slider.value() / kSliderSteps;
}

void CutPanel::set_slider(QSlider& slider, int axis, double place) const {
  const double share = (place - range_.min()[axis]) / std::max(range_.sizes()[axis], 1e-12);
  slider.setValue(qRound(kSliderSteps * std::clamp(share, 0.0, 1.0)));
}

void CutPanel::edit(const std::function<void(Cut&)>& change) {
  if (signalsBlocked()) return;
  Cut edited = cut_;
  change(edited);
  Q_EMIT cut_edited(edited);
}

void CutPanel::show_cut(const Cut& cut, const Eigen::AlignedBox3d& range, const Eigen::Vector3d& zero,
                        double metres_per_unit) {
  const QSignalBlocker quiet(this);
  cut_ = cut;
  range_ = range;
  zero_ = zero;
  metres_per_unit_ = metres_per_unit;
  setEnabled(!range.isEmpty());
  axis_->setCurrentIndex(axis_->findData(cut.axis.value_or(-1)));
  has_box_->setChecked(cut.box.has_value());
  for (QWidget* part : std::initializer_list<QWidget*>{slider_, position_, thickness_})
    form_->setRowVisible(part, cut.axis.has_value());
  form_->setRowVisible(heading_, cut.box || cut.axis);
  form_->setRowVisible(box_sliders_, cut.box.has_value());
  if (range.isEmpty()) return;
  heading_->setValue(to_degrees(cut.heading));
  thickness_->setValue(1000 * cut.thickness * metres_per_unit);
  position_->setSingleStep(cut.thickness);
  position_->setValue(cut.position - zero[cut.axis.value_or(2)]);
  set_slider(*slider_, cut.axis.value_or(2), cut.position);
  for (int side = 0; cut.box && side < 6; ++side)
    set_slider(*sides_[side], side / 2, (side % 2 == 0 ? cut.box->min() : cut.box->max())[side / 2]);
}

}  // namespace backsight

#include "moc_cut_panel.cpp"
