#include "widgets/scans/file_dialogs.hpp"

#include <QCheckBox>
#include <QComboBox>
#include <QDialog>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QHeaderView>
#include <QPushButton>
#include <QSettings>
#include <QTableWidget>

#include "widgets/common/parts.hpp"

namespace backsight {
namespace {

QComboBox* column_chooser(size_t place, const TextLayout& layout) {
  auto* const box = new QComboBox;
  box->setObjectName(QString("column-%1").arg(place + 1));
  box->setAccessibleName(QObject::tr("Column %1").arg(place + 1));
  const std::initializer_list<std::pair<QString, const char*>> choices = {
      {QObject::tr("Leave out"), "-"},
      {QObject::tr("X (easting)"), "x"},
      {QObject::tr("Y (northing)"), "y"},
      {QObject::tr("Z (height)"), "z"},
      {QObject::tr("Point number"), "number"},
      {QObject::tr("Intensity"), "intensity"},
      {QObject::tr("Red"), "red"},
      {QObject::tr("Green"), "green"},
      {QObject::tr("Blue"), "blue"},
      {QObject::tr("Normal X"), "nx"},
      {QObject::tr("Normal Y"), "ny"},
      {QObject::tr("Normal Z"), "nz"}};
  for (const auto& [label, name] : choices) box->addItem(label, name);
  for (const Column& column : layout.columns) {
    if (column.place != place) continue;
    if (box->findData(to_text(column.name)) < 0) box->addItem(to_text(column.name), to_text(column.name));
    box->setCurrentIndex(box->findData(to_text(column.name)));
  }
  return box;
}

}  // namespace

std::optional<std::vector<std::string>> ask_for_columns(QWidget* parent, const QString& file_name,
                                                        const TextLayout& layout) {
  QDialog dialog(parent);
  dialog.setWindowTitle(QObject::tr("Which column is which?"));
  auto* const table =
      new QTableWidget(static_cast<int>(layout.first_rows.size()) + 1, static_cast<int>(layout.width));
  table->setAccessibleName(QObject::tr("The first rows"));
  table->setEditTriggers(QAbstractItemView::NoEditTriggers);
  table->setSelectionMode(QAbstractItemView::NoSelection);
  table->horizontalHeader()->hide();
  table->verticalHeader()->hide();
  table->horizontalHeader()->setMinimumSectionSize(17 * dialog.fontMetrics().averageCharWidth());
  table->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
  std::vector<QComboBox*> choosers;
  for (int column = 0; column < table->columnCount(); ++column) {
    table->setCellWidget(0, column, choosers.emplace_back(column_chooser(column, layout)));
    for (int row = 1; row < table->rowCount(); ++row)
      table->setItem(row, column, new QTableWidgetItem(to_text(layout.first_rows[row - 1][column])));
  }
  const auto names = [&] {
    std::vector<std::string> chosen(choosers.size());
    std::transform(choosers.begin(), choosers.end(), chosen.begin(),
                   [](QComboBox* box) { return box->currentData().toString().toStdString(); });
    return chosen;
  };
  auto* const column = new QVBoxLayout(&dialog);
  column->addWidget(wrapped_label(
      layout.doubt.empty() ? file_name : QObject::tr("In %1, %2.").arg(file_name, to_text(layout.doubt))));
  column->addWidget(table);
  column->addWidget(plain_label(QObject::tr("X, Y and Z each need one column."), "quiet"));
  QPushButton* const accept = add_dialog_buttons(dialog, QObject::tr("Open"));
  const auto check = [&] {
    const std::vector<std::string> chosen = names();
    const auto has_one = [&](const char* axis) {
      return std::count(chosen.begin(), chosen.end(), axis) == 1;
    };
    accept->setEnabled(has_one("x") && has_one("y") && has_one("z"));
  };
  for (QComboBox* box : choosers) QObject::connect(box, &QComboBox::currentIndexChanged, &dialog, check);
  dialog.resize(std::min(1000, 60 + table->columnCount() * 18 * dialog.fontMetrics().averageCharWidth()),
                400);
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;
  return names();
}

std::optional<ExportChoice> ask_how_to_export(QWidget* parent, const QString& subject) {
  QDialog dialog(parent);
  dialog.setWindowTitle(QObject::tr("Export scans"));
  auto* const format = new QComboBox;
  format->setObjectName("export-format");
  const std::initializer_list<std::pair<QString, const char*>> formats = {
      {QObject::tr("E57: keeps stations, names, grids and poses"), ".e57"},
      {"LAS", ".las"},
      {QObject::tr("LAZ: compressed LAS"), ".laz"},
      {QObject::tr("PTX: keeps stations, grids and poses"), ".ptx"},
      {"PLY", ".ply"},
      {"PCD", ".pcd"},
      {"PTS", ".pts"},
      {"XYZ", ".xyz"},
      {"CSV", ".csv"}};
  for (const auto& [label, ending] : formats) format->addItem(label, ending);
  auto* const version = new QComboBox;
  version->addItem(QObject::tr("As the source, else 1.4"));
  for (int minor = 4; minor >= 0; --minor) version->addItem(QString("1.%1").arg(minor), minor);
  auto* const files = new QComboBox;
  files->setObjectName("export-files");
  files->addItem(QObject::tr("One file"), false);
  files->addItem(QObject::tr("A file for each station"), true);
  QDoubleSpinBox* const spacing =
      number_box("export-spacing", QObject::tr("Keeps one point in each cube of this size."),
                 QObject::tr(" mm"), 0, 100'000, 1);
  spacing->setSpecialValueText(QObject::tr("Full resolution"));
  spacing->setSingleStep(5);
  auto* const poses = new QCheckBox(QObject::tr("Also write the &poses: a table, and a 4 × 4 matrix each"));
  poses->setObjectName("export-poses");

  auto* const form = new QFormLayout(&dialog);
  form->setSizeConstraint(QLayout::SetFixedSize);
  form->addRow(wrapped_label(subject));
  form->addRow(QObject::tr("&Format"), format);
  form->addRow(QObject::tr("LAS &version"), version);
  form->addRow(QObject::tr("F&iles"), files);
  form->addRow(QObject::tr("&Thin to"), spacing);
  form->addRow(poses);
  add_dialog_buttons(dialog, QObject::tr("Export…"));
  form->setRowVisible(version, false);
  QObject::connect(format, &QComboBox::currentIndexChanged, &dialog,
                   [&] { form->setRowVisible(version, format->currentData().toString().startsWith(".la")); });
  format->setCurrentIndex(std::max(0, format->findData(QSettings().value("export_format"))));
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;

  QSettings().setValue("export_format", format->currentData());
  ExportChoice choice{format->currentData().toString(),
                      {files->currentData().toBool(), {}, {}, poses->isChecked()}};
  if (spacing->value() > 0) choice.options.spacing = spacing->value() / 1000;
  if (version->currentData().isValid()) choice.options.las_version = version->currentData().toInt();
  return choice;
}

}  // namespace backsight
