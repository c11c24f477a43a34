#include "widgets/common/shortcut_sheet.hpp"

#include <QDialog>
#include <QDialogButtonBox>
#include <QTextBrowser>
#include <QVBoxLayout>

namespace backsight {
namespace {

using ShortcutRows = QList<std::pair<QString, QString>>;

QString shortcut_table(const QString& title, const ShortcutRows& rows) {
  QString html = "<h4>" + title.toHtmlEscaped() + "</h4><table>";
  for (const auto& [keys, what] : rows)
    html += "<tr><td style='white-space: nowrap'><b>" + keys.toHtmlEscaped() + "</b>&nbsp;&nbsp;</td>" +
            "<td style='white-space: nowrap'>" + what.toHtmlEscaped() + "</td></tr>";
  return rows.empty() ? QString() : html + "</table>";
}

}  // namespace

void show_shortcut_sheet(QWidget* parent, const QMenuBar& menus) {
  QStringList tables = {shortcut_table(QObject::tr("In the 3D view"),
                                       {{QObject::tr("Drag, arrows"), QObject::tr("Rotate")},
                                        {QObject::tr("Right drag"), QObject::tr("Pan; or add Shift")},
                                        {QObject::tr("Wheel, + −"), QObject::tr("Zoom")},
                                        {QObject::tr("Double-click"), QObject::tr("Rotate about this point")},
                                        {QObject::tr("Ctrl+drag"), QObject::tr("Move the slice")},
                                        {QObject::tr("Enter"), QObject::tr("Click in the middle")}})};
  for (const QAction* menu : menus.actions()) {
    ShortcutRows rows;
    for (const QAction* action : menu->menu()->actions()) {
      if (!action->shortcut().isEmpty())
        rows.append(
            {action->shortcut().toString(QKeySequence::NativeText), action->text().remove('&').remove("…")});
    }
    tables << shortcut_table(menu->iconText(), rows);
  }
  // Each table goes under the shortest column.
  std::array<QString, 3> columns;
  for (const QString& table : tables)
    *std::min_element(columns.begin(), columns.end(), [](const QString& a, const QString& b) {
      return a.count("<tr>") < b.count("<tr>");
    }) += table;

  QDialog dialog(parent);
  dialog.setWindowTitle(QObject::tr("Keys and mouse"));
  auto* const sheet = new QTextBrowser;
  sheet->setObjectName("shortcuts");
  sheet->setAccessibleName(dialog.windowTitle());
  sheet->setHtml("<table width=100% cellpadding=8><tr><td width=33%>" + columns[0] + "</td><td width=33%>" +
                 columns[1] + "</td><td width=34%>" + columns[2] + "</td></tr></table>");
  auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Close);
  QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
  auto* const column = new QVBoxLayout(&dialog);
  column->addWidget(sheet);
  column->addWidget(buttons);
  dialog.resize(1080, 640);
  dialog.exec();
}

}  // namespace backsight
