#include "widgets/scans/file_dialogs.hpp"

#include <QCheckBox>
#include <QComboBox>
#include <QDialog>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QPushButton>
#include <QSettings>

#include "widgets/common/parts.hpp"
#include "widgets/scans/column_table.hpp"

namespace backsight {

std::optional<std::vector<std::string>> ask_for_columns(QWidget* parent, const QString& file_name,
                                                        const TextLayout& layout) {
  QDialog dialog(parent);
  dialog.setWindowTitle(QObject::tr("Which column is which?"));
  std::vector<std::string> guess(layout.width, "-");
  for (const Column& column : layout.columns) guess.at(column.place) = column.name;
  auto* const table = new ColumnTable(layout.first_rows, guess,
                                      {{QObject::tr("X (easting)"), "x"},
                                       {QObject::tr("Y (northing)"), "y"},
                                       {QObject::tr("Z (height)"), "z"},
                                       {QObject::tr("Point number"), "number"},
                                       {QObject::tr("Time"), "time"},
                                       {QObject::tr("Row"), "row"},
                                       {QObject::tr("Column"), "column"},
                                       {QObject::tr("Intensity"), "intensity"},
                                       {QObject::tr("Red"), "red"},
                                       {QObject::tr("Green"), "green"},
                                       {QObject::tr("Blue"), "blue"},
                                       {QObject::tr("Normal X"), "nx"},
                                       {QObject::tr("Normal Y"), "ny"},
                                       {QObject::tr("Normal Z"), "nz"}});
  auto* const column = new QVBoxLayout(&dialog);
  column->addWidget(wrapped_label(
      layout.doubt.empty() ? file_name : QObject::tr("In %1, %2.").arg(file_name, to_text(layout.doubt))));
  column->addWidget(table);
  column->addWidget(plain_label(QObject::tr("X, Y and Z each need one column."), "quiet"));
  QPushButton* const accept = add_dialog_buttons(dialog, QObject::tr("Open"));
  const auto check = [&] {
    const std::vector<std::string> chosen = table->names();
    const auto has_one = [&](const char* axis) {
      return std::count(chosen.begin(), chosen.end(), axis) == 1;
    };
    accept->setEnabled(has_one("x") && has_one("y") && has_one("z"));
  };
  table->on_change(check);
  dialog.resize(table->wanted_width(), 400);
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;
  return table->names();
}

std::optional<ExportChoice> ask_how_to_export(QWidget* parent, const QString& subject, bool is_site) {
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
  for (int minor = 5; minor >= 0; --minor) version->addItem(QString("1.%1").arg(minor), minor);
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
  auto* const moving = new QCheckBox(QObject::tr("Leave out what has &moved: people, cars, mixed pixels"));
  moving->setObjectName("export-clean");
  form->addRow(moving);
  form->setRowVisible(moving, is_site);
  add_dialog_buttons(dialog, QObject::tr("Export…"));
  form->setRowVisible(version, false);
  QObject::connect(format, &QComboBox::currentIndexChanged, &dialog,
                   [&] { form->setRowVisible(version, format->currentData().toString().startsWith(".la")); });
  format->setCurrentIndex(std::max(0, format->findData(QSettings().value("export_format"))));
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;

  QSettings().setValue("export_format", format->currentData());
  ExportChoice choice{format->currentData().toString(),
                      {files->currentData().toBool(), {}, {}, poses->isChecked()},
                      moving->isChecked()};
  if (spacing->value() > 0) choice.options.spacing = spacing->value() / 1000;
  if (version->currentData().isValid()) choice.options.las_version = version->currentData().toInt();
  return choice;
}

}  // namespace backsight
