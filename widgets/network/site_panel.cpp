#include "widgets/network/site_panel.hpp"

#include <QDialog>
#include <QMessageBox>
#include <QPushButton>

#include "engine/report/site_tables.hpp"
#include "widgets/common/figures.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {

SitePanel::SitePanel(QAction* register_all, QAction* move_site, const QList<QAction*>& outputs,
                     QWidget* parent)
    : QWidget(parent),
      settings_(new QWidget),
      chain_(new QCheckBox(tr("Chain in scanning order"))),
      targets_(new QCheckBox(tr("Find and use targets"))),
      placed_(new QComboBox),
      tolerance_(number_box("site-tolerance",
                            tr("Residuals and loop misclosures above this are flagged. Once you set it, each "
                               "station must be shown to meet it."),
                            tr(" mm"), 0.1, 10'000, 1)),
      prior_radius_(number_box("prior-radius", tr("How far from its prior a station may really stand."),
                               tr(" m"), 0.01, 1000, 2)),
      control_plan_(number_box("control-plan",
                               tr("The standard deviation in plan of control points that state none: 2 mm "
                                  "for a total station, 10 mm for RTK."),
                               tr(" mm"), 0.01, 100'000, 1)),
      control_height_(number_box("control-height",
                                 tr("The same in height: 2 mm for a total station, 20 mm for RTK."),
                                 tr(" mm"), 0.01, 100'000, 1)),
      form_(new QFormLayout(settings_)),
      card_(make_card(move_site, outputs)) {
  chain_->setObjectName("chain");
  chain_->setToolTip(plain_tip(
      tr("Register each station to the one before it, as Park et al. (2023) do. No loop is closed and "
         "nothing is adjusted.")));
  placed_->setObjectName("placed");
  placed_->addItems({tr("Register anew"), tr("Check only"), tr("Refine only")});
  placed_->setToolTip(
      plain_tip(tr("Checking measures the stations where they lie, and moves nothing. Refining adjusts them "
                   "from there. Registering anew takes their poses for priors.")));
  form_->setContentsMargins(0, 0, 0, 0);
  form_->addRow(tr("Given poses"), placed_);
  form_->addRow(tr("Site tolerance"), tolerance_);
  form_->addRow(tr("Priors good to"), prior_radius_);
  form_->addRow(tr("Control in plan"), control_plan_);
  form_->addRow(tr("Control in height"), control_height_);
  form_->addRow(targets_);
  form_->addRow(chain_);
  targets_->setObjectName("uses-targets");
  targets_->setToolTip(
      plain_tip(tr("Spheres and checkerboards tie stations and find their control. Looking for them reads "
                   "each file once more.")));
  const auto pass_on = [this](const std::function<void(NetworkOptions&)>& change) {
    NetworkOptions edited = options_;
    change(edited);
    if (edited != options_) Q_EMIT options_edited(edited);
  };
  connect(chain_, &QCheckBox::clicked, this,
          [=](bool is_on) { pass_on([=](NetworkOptions& options) { options.is_chain = is_on; }); });
  connect(targets_, &QCheckBox::clicked, this,
          [=](bool is_on) { pass_on([=](NetworkOptions& options) { options.uses_targets = is_on; }); });
  connect(placed_, &QComboBox::activated, this, [=](int index) {
    pass_on([=](NetworkOptions& options) { options.placed = static_cast<Placed>(index); });
  });
  const auto follow = [&](QDoubleSpinBox* box, double NetworkOptions::* metres, double in_metre) {
    connect(box, &QDoubleSpinBox::valueChanged, this, [=](double value) {
      pass_on([=](NetworkOptions& options) {
        options.*metres = value / in_metre;
        options.is_tolerance_given |= metres == &NetworkOptions::tolerance;
      });
    });
  };
  follow(tolerance_, &NetworkOptions::tolerance, 1000);
  follow(prior_radius_, &NetworkOptions::prior_radius, 1);
  follow(control_plan_, &NetworkOptions::control_plan, 1000);
  follow(control_height_, &NetworkOptions::control_height, 1000);
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addWidget(settings_);
  column->addWidget(primary_button("register-all", register_all,
                                   tr("It needs two scans or more, and runs once at a time")));
  column->addWidget(card_);
}

QWidget* SitePanel::make_card(QAction* move_site, const QList<QAction*>& outputs) {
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
  column->addLayout(button_row({move_site}, true));
  column->addLayout(figures_);
  column->addLayout(button_row(outputs));
  return card;
}

void SitePanel::show_project(const Project& project, bool has_poses, bool shows_pair, bool is_busy) {
  const QSignalBlocker quiet(this);
  options_ = project.network;
  targets_->setChecked(options_.uses_targets);
  chain_->setChecked(options_.is_chain);
  chain_->setEnabled(options_.placed == Placed::kNo);
  placed_->setCurrentIndex(static_cast<int>(options_.placed));
  const bool has_whole_priors = std::ranges::all_of(
      project.scans, [](const ProjectScan& scan) { return scan.prior && scan.prior->world_from_scan; });
  form_->setRowVisible(placed_, has_poses || has_whole_priors || options_.placed != Placed::kNo);
  if (!tolerance_->hasFocus()) tolerance_->setValue(1000 * options_.tolerance);
  if (!prior_radius_->hasFocus()) prior_radius_->setValue(options_.prior_radius);
  form_->setRowVisible(prior_radius_,
                       std::any_of(project.scans.begin(), project.scans.end(),
                                   [](const ProjectScan& scan) { return scan.prior.has_value(); }));
  for (const auto& [box, metres] :
       {std::pair(control_plan_, options_.control_plan), {control_height_, options_.control_height}}) {
    if (!box->hasFocus()) box->setValue(1000 * metres);
    form_->setRowVisible(box, std::ranges::any_of(project.control, &ControlPoint::is_control));
  }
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
                 .arg(troubled.mid(0, 3).join(", ") +
                      (troubled.size() > 3 ? tr(" and %1 more").arg(troubled.size() - 3) : ""));
  notes_->setText(notes.join('\n'));
  notes_->setVisible(!notes.empty());
  show_figures_in(*figures_, summarise_site(project), "site-");
}

std::optional<Placed> ask_about_poses(QWidget* parent) {
  QMessageBox question(QMessageBox::Question, SitePanel::tr("The scans come with poses"),
                       SitePanel::tr("These scans seem to be registered already. May they be moved?"),
                       QMessageBox::Cancel, parent);
  question.setInformativeText(
      SitePanel::tr("Checking measures them where they lie, and moves nothing. Refining adjusts them from "
                    "there. Registering anew takes their poses for priors, and may move them far."));
  QPushButton* const check = question.addButton(SitePanel::tr("&Check only"), QMessageBox::AcceptRole);
  QPushButton* const refine = question.addButton(SitePanel::tr("Re&fine only"), QMessageBox::AcceptRole);
  QPushButton* const anew = question.addButton(SitePanel::tr("&Register anew"), QMessageBox::AcceptRole);
  question.setDefaultButton(check);
  question.exec();
  for (const auto& [button, placed] :
       {std::pair(check, Placed::kCheck), std::pair(refine, Placed::kRefine), std::pair(anew, Placed::kNo)}) {
    if (question.clickedButton() == button) return placed;
  }
  return std::nullopt;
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
