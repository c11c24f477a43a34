#include "widgets/network/survey_dialogs.hpp"

#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QHeaderView>
#include <QLineEdit>
#include <QPushButton>
#include <QTreeWidget>

#include "engine/core/units.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/scans/column_table.hpp"

namespace backsight {
namespace {

void list_systems(QTreeWidget& list, const std::vector<SystemEntry>& catalogue, const QString& query) {
  constexpr size_t kMostListed = 200;
  list.clear();
  if (query.trimmed().isEmpty()) return;
  for (const SystemEntry& entry : find_systems(catalogue, query.toStdString(), kMostListed)) {
    auto* const item =
        new QTreeWidgetItem(&list, {to_text(entry.code), to_text(entry.name), to_text(entry.area)});
    item->setToolTip(2, plain_tip(to_text(entry.area)));
  }
  list.setCurrentItem(list.topLevelItem(0));
}

/// Shows the name of `file`, and lets the user change it or do without.
QLayout* file_row(const QString& name, std::filesystem::path& file,
                  const std::function<std::filesystem::path()>& ask) {
  QLabel* const label = plain_label();
  auto* const choose = new QPushButton(QObject::tr("Choose…"));
  choose->setObjectName("choose-" + name);
  auto* const remove = new QPushButton(QObject::tr("Remove"));
  const auto set_file = [=, &file](const std::filesystem::path& chosen) {
    file = chosen;
    label->setText(file.empty() ? QObject::tr("None") : to_text(file.filename().string()));
    remove->setEnabled(!file.empty());
  };
  set_file(file);
  QObject::connect(choose, &QPushButton::clicked, label, [=] {
    if (const std::filesystem::path chosen = ask(); !chosen.empty()) set_file(chosen);
  });
  QObject::connect(remove, &QPushButton::clicked, label, [=] { set_file({}); });
  auto* const row = new QHBoxLayout;
  row->addWidget(label, 1);
  for (QPushButton* button : {choose, remove}) {
    button->setAutoDefault(false);
    row->addWidget(button);
  }
  return row;
}

}  // namespace

std::optional<std::string> ask_for_system(QWidget* parent, const std::vector<SystemEntry>& catalogue,
                                          const std::optional<ReferenceSystem>& current) {
  QDialog dialog(parent);
  dialog.setWindowTitle(QObject::tr("Reference system"));
  auto* const search = new QLineEdit;
  search->setObjectName("system-search");
  search->setAccessibleName(QObject::tr("Search for a reference system"));
  search->setPlaceholderText(QObject::tr("Search by name, country or EPSG code, or paste WKT"));
  search->setClearButtonEnabled(true);
  auto* const list = new QTreeWidget;
  list->setAccessibleName(QObject::tr("Reference systems that match"));
  list->setHeaderLabels({QObject::tr("Code"), QObject::tr("Name"), QObject::tr("Area")});
  list->setRootIsDecorated(false);
  list->setColumnWidth(0, 14 * dialog.fontMetrics().averageCharWidth());
  list->setColumnWidth(1, 55 * dialog.fontMetrics().averageCharWidth());
  auto* const column = new QVBoxLayout(&dialog);
  column->addWidget(
      wrapped_label(QObject::tr("Choose the grid that the control is in. Its scale and the earth's curvature "
                                "are applied, and exports name it.")));
  column->addWidget(search);
  column->addWidget(list, 1);
  QPushButton* const accept = add_dialog_buttons(dialog, QObject::tr("Use this system"));
  std::string chosen;
  auto* const none = qobject_cast<QDialogButtonBox*>(accept->parent())
                         ->addButton(QObject::tr("Use &none"), QDialogButtonBox::ResetRole);
  none->setEnabled(current.has_value());
  QObject::connect(none, &QPushButton::clicked, &dialog, [&] {
    chosen = "none";
    dialog.accept();
  });
  QObject::connect(list, &QTreeWidget::itemDoubleClicked, &dialog, &QDialog::accept);
  QObject::connect(search, &QLineEdit::textChanged, &dialog, [&](const QString& query) {
    list_systems(*list, catalogue, query);
    accept->setEnabled(!query.trimmed().isEmpty());
  });
  accept->setEnabled(false);
  if (current) search->setText(to_text(current->definition));
  search->selectAll();
  dialog.resize(880, 440);
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;
  if (!chosen.empty()) return chosen;
  return (list->currentItem() != nullptr ? list->currentItem()->text(0) : search->text()).toStdString();
}

std::optional<ControlChoice> ask_for_control_columns(QWidget* parent, const QString& doubt,
                                                     const std::vector<std::vector<std::string>>& rows,
                                                     const std::vector<std::string>& guess) {
  QDialog dialog(parent);
  dialog.setWindowTitle(QObject::tr("Which column is which?"));
  auto* const table = new ColumnTable(rows, guess,
                                      {{QObject::tr("Point"), "name"},
                                       {QObject::tr("Easting"), "x"},
                                       {QObject::tr("Northing"), "y"},
                                       {QObject::tr("Height"), "z"},
                                       {QObject::tr("Description"), "description"},
                                       {QObject::tr("Role"), "role"},
                                       {QObject::tr("Longitude"), "longitude"},
                                       {QObject::tr("Latitude"), "latitude"},
                                       {QObject::tr("Deviation"), "sigma"}});
  auto* const unit = new QComboBox;
  unit->setObjectName("control-unit");
  unit->addItem(QObject::tr("As the reference system or the scans"));
  for (const double metres : {1.0, kFoot, kUsSurveyFoot}) unit->addItem(to_text(unit_name(metres)), metres);
  auto* const form = new QFormLayout(&dialog);
  form->addRow(wrapped_label(doubt));
  form->addRow(table);
  form->addRow(QObject::tr("&Unit"), unit);
  form->addRow(
      plain_label(QObject::tr("It takes the point, and its easting and northing or its height."), "quiet"));
  QPushButton* const accept = add_dialog_buttons(dialog, QObject::tr("Import"));
  table->on_change([=] {
    const std::vector<std::string> names = table->names();
    const auto count = [&](const std::string& name) { return std::ranges::count(names, name); };
    accept->setEnabled(
        count("name") == 1 && count("x") == count("y") && count("longitude") == count("latitude") &&
        count("x") + count("longitude") + count("z") > 0 &&
        std::ranges::all_of(names, [&](const std::string& name) { return name == "-" || count(name) == 1; }));
  });
  dialog.resize(table->wanted_width(), 420);
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;
  return ControlChoice{table->names(), unit->currentIndex() == 0
                                           ? std::nullopt
                                           : std::optional(unit->currentData().toDouble())};
}

std::optional<ControlDetails> ask_for_control_details(
    QWidget* parent, const QString& why, ControlDetails details, bool needs_order,
    const std::function<std::filesystem::path()>& ask_for_geoid) {
  QDialog dialog(parent);
  dialog.setWindowTitle(QObject::tr("How to read the control"));
  auto* const order = new QComboBox;
  order->setObjectName("control-x");
  order->addItems({needs_order ? QObject::tr("Choose one") : QObject::tr("As the file or its system says"),
                   QObject::tr("The easting"), QObject::tr("The northing")});
  if (details.is_x_north) order->setCurrentIndex(*details.is_x_north ? 2 : 1);
  auto* const system = new QLineEdit(to_text(details.system));
  system->setObjectName("control-system");
  system->setPlaceholderText(QObject::tr("The project's; or an EPSG code, a name or WKT"));
  auto* const form = new QFormLayout(&dialog);
  form->addRow(wrapped_label(why));
  form->addRow(QObject::tr("&X, or the first coordinate"), order);
  form->addRow(QObject::tr("The file's own &system"), system);
  form->addRow(QObject::tr("Geoid grid"), file_row("geoid", details.geoid, ask_for_geoid));
  form->addRow(
      plain_label(QObject::tr("A geoid grid turns heights above the ellipsoid into elevations."), "quiet"));
  QPushButton* const accept = add_dialog_buttons(dialog, QObject::tr("Import"));
  const auto enable = [=] { accept->setEnabled(!needs_order || order->currentIndex() > 0); };
  QObject::connect(order, &QComboBox::currentIndexChanged, &dialog, enable);
  enable();
  dialog.resize(600, dialog.heightForWidth(600));
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;
  details.is_x_north = order->currentIndex() == 0 ? std::nullopt : std::optional(order->currentIndex() == 2);
  details.system = system->text().trimmed().toStdString();
  return details;
}

std::optional<JobDetails> ask_for_job_details(QWidget* parent, JobDetails details,
                                              const std::function<std::filesystem::path()>& ask_for_logo) {
  QDialog dialog(parent);
  dialog.setWindowTitle(QObject::tr("Job details"));
  auto* const form = new QFormLayout(&dialog);
  form->addRow(plain_label(QObject::tr("These appear on the report's first page.")));
  const auto add_line = [&](const QString& label, const char* name, std::string& value) {
    auto* const line = new QLineEdit(to_text(value));
    line->setObjectName(name);
    form->addRow(label, line);
    QObject::connect(line, &QLineEdit::textChanged, &dialog,
                     [&value](const QString& text) { value = text.trimmed().toStdString(); });
  };
  add_line(QObject::tr("&Job"), "job", details.job);
  add_line(QObject::tr("C&lient"), "client", details.client);
  add_line(QObject::tr("&Operator"), "operator", details.surveyor);
  add_line(QObject::tr("&Instrument"), "instrument", details.instrument);
  form->addRow(QObject::tr("Logo"), file_row("logo", details.logo, ask_for_logo));
  add_dialog_buttons(dialog, QObject::tr("Keep"));
  dialog.resize(480, dialog.sizeHint().height());
  return dialog.exec() == QDialog::Accepted ? std::optional(details) : std::nullopt;
}

std::optional<ControlPoint::Pick> ask_for_set_up(QWidget* parent, const Project& project,
                                                 const QString& point) {
  QDialog dialog(parent);
  dialog.setWindowTitle(QObject::tr("Set-up over a point"));
  auto* const station = new QComboBox;
  station->setObjectName("set-up-station");
  for (const ProjectScan& scan : project.scans) station->addItem(to_text(scan.name), scan.id);
  QDoubleSpinBox* const height =
      number_box("instrument-height", QObject::tr("From the point up to the scanner's axis."),
                 QObject::tr(" m"), -100, 100, 4);
  height->setValue(1.5);
  auto* const form = new QFormLayout(&dialog);
  form->addRow(plain_label(QObject::tr("Which station stood over %1?").arg(point)));
  form->addRow(QObject::tr("&Station"), station);
  form->addRow(QObject::tr("Instrument &height"), height);
  add_dialog_buttons(dialog, QObject::tr("Add"));
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;
  return ControlPoint::Pick{static_cast<size_t>(station->currentData().toInt()), Eigen::Vector3d::Zero(),
                            height->value() / project.metres_per_unit.value_or(1)};
}

}  // namespace backsight
