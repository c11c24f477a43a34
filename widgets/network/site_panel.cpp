#include "widgets/network/site_panel.hpp"

#include <QComboBox>
#include <QDialog>
#include <QPushButton>

#include "engine/report/site_tables.hpp"
#include "widgets/common/figures.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {

SitePanel::SitePanel(QAction* register_all, const QList<QAction*>& outputs, QWidget* parent)
    : QWidget(parent),
      settings_(new QWidget),
      chain_(new QCheckBox(tr("Chain in scanning order"))),
      tolerance_(number_box("site-tolerance", tr("Residuals and loop misclosures above this are flagged."),
                            tr(" mm"), 0.1, 10'000, 1)),
      prior_radius_(number_box("prior-radius", tr("How far from its prior a station may really stand."),
                               tr(" m"), 0.01, 1000, 2)),
      form_(new QFormLayout(settings_)),
      card_(make_card(outputs)) {
  chain_->setObjectName("chain");
  chain_->setToolTip(
      plain_tip(tr("Register each station to the one before it, as Park et al. do. No loop is closed and "
                   "nothing is adjusted.")));
  form_->setContentsMargins(0, 0, 0, 0);
  form_->addRow(tr("Tolerance"), tolerance_);
  form_->addRow(tr("Priors good to"), prior_radius_);
  form_->addRow(chain_);
  const auto pass_on = [this] {
    const NetworkOptions edited{options_.keep_level, chain_->isChecked(), prior_radius_->value(),
                                tolerance_->value() / 1000};
    if (edited != options_) Q_EMIT options_edited(edited);
  };
  connect(chain_, &QCheckBox::clicked, this, pass_on);
  for (QDoubleSpinBox* box : {tolerance_, prior_radius_})
    connect(box, &QDoubleSpinBox::valueChanged, this, pass_on);
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addWidget(settings_);
  column->addWidget(primary_button("register-all", register_all,
                                   tr("It needs two scans or more, and runs once at a time")));
  column->addWidget(card_);
}

QWidget* SitePanel::make_card(const QList<QAction*>& outputs) {
  auto* const card = new QFrame;
  card->setProperty("role", "card");
  icon_ = plain_label();
  verdict_ = wrapped_label({}, "verdict");
  verdict_->setObjectName("site-verdict");
  notes_ = wrapped_label();
  notes_->setObjectName("site-notes");
  figures_ = new QGridLayout;
  figures_->setColumnStretch(1, 1);
  figures_->setVerticalSpacing(3);
  auto* const headline = new QHBoxLayout;
  headline->addWidget(icon_);
  headline->addWidget(verdict_, 1);
  auto* const column = new QVBoxLayout(card);
  column->addLayout(headline);
  column->addWidget(notes_);
  column->addLayout(figures_);
  column->addLayout(button_row(outputs));
  return card;
}

void SitePanel::show_project(const Project& project, bool shows_pair, bool is_busy) {
  const QSignalBlocker quiet(this);
  options_ = project.network;
  chain_->setChecked(options_.is_chain);
  if (!tolerance_->hasFocus()) tolerance_->setValue(1000 * options_.tolerance);
  if (!prior_radius_->hasFocus()) prior_radius_->setValue(options_.prior_radius);
  form_->setRowVisible(prior_radius_,
                       std::any_of(project.scans.begin(), project.scans.end(),
                                   [](const ProjectScan& scan) { return scan.prior.has_value(); }));
  settings_->setVisible(!shows_pair);
  card_->setVisible(project.solution && !shows_pair);
  if (!project.solution) return;

  const Verdict verdict =
      std::max(site_verdict(project), project.is_solved() ? Verdict::kAligned : Verdict::kDoubtful);
  const std::array headlines = {tr("All aligned"), tr("Needs attention"), tr("Nothing tied")};
  icon_->setPixmap(verdict_icon(verdict).pixmap(24));
  verdict_->setText(project.is_solved() ? headlines.at(static_cast<size_t>(verdict))
                                        : (is_busy ? tr("Adjusting…") : tr("Out of date")));
  QStringList notes;
  if (!project.is_solved() && !is_busy)
    notes << tr("The set has changed. Press Register all; finished links are kept.");
  for (const std::string& note : project.solution->outcome.notes) notes << to_text(note);
  QStringList troubled;
  for (const ProjectScan& scan : project.scans) {
    const StationOutcome* const station = project.outcome_of_station(scan.id);
    if (station != nullptr && station->verdict != Verdict::kAligned) troubled << to_text(scan.name);
  }
  if (!troubled.empty())
    notes << tr("Not aligned: %1. The Stations table says why.")
                 .arg(troubled.mid(0, 5).join(", ") + (troubled.size() > 5 ? ", …" : ""));
  notes_->setText(notes.join('\n'));
  notes_->setVisible(!notes.empty());
  show_figures_in(*figures_, summarise_site(project), "site-");
}

std::optional<std::pair<Id, Id>> ask_for_link(QWidget* parent, const Project& project, Id suggested) {
  QDialog dialog(parent);
  dialog.setWindowTitle(SitePanel::tr("Add a link"));
  auto* const form = new QFormLayout(&dialog);
  form->addRow(plain_label(SitePanel::tr("The pair is registered with the chosen method.")));
  std::array<QComboBox*, 2> ends{};
  for (size_t i = 0; i < 2; ++i) {
    ends[i] = new QComboBox;
    ends[i]->setObjectName(i == 0 ? "link-source" : "link-target");
    for (const ProjectScan& scan : project.scans) {
      if (scan.loaded) ends[i]->addItem(to_text(scan.name), scan.id);
    }
    form->addRow(i == 0 ? SitePanel::tr("&Source") : SitePanel::tr("&Target"), ends[i]);
  }
  ends[0]->setCurrentIndex(std::max(0, ends[0]->findData(suggested)));
  ends[1]->setCurrentIndex(ends[0]->currentIndex() == 0 ? 1 : ends[0]->currentIndex() - 1);
  QPushButton* const accept = add_dialog_buttons(dialog, SitePanel::tr("Register"));
  for (QComboBox* end : ends)
    QObject::connect(end, &QComboBox::currentIndexChanged, accept,
                     [=] { accept->setEnabled(ends[0]->currentIndex() != ends[1]->currentIndex()); });
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;
  return std::pair(ends[0]->currentData().toInt(), ends[1]->currentData().toInt());
}

}  // namespace backsight

#include "moc_site_panel.cpp"
