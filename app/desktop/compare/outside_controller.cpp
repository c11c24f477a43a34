#include "app/desktop/compare/outside_controller.hpp"

#include <QMessageBox>
#include <QPushButton>

#include "app/desktop/shell/paths.hpp"
#include "engine/workflow/plugins/outside_description.hpp"
#include "engine/workflow/plugins/plugin_registry.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {

OutsideController::OutsideController(Workbench& bench)
    : install_action(bench.add_action("install-method", tr("&Install an outside method…"), {}, {},
                                      [this] { install(); })),
      remove_menu(new QMenu(tr("Remo&ve an outside method"), &bench.window)),
      bench_(bench) {
  remove_menu->setObjectName("remove-method");
  // Queued, since the entry that was clicked goes.
  connect(&bench, &Workbench::methods_changed, this, &OutsideController::list_installed,
          Qt::QueuedConnection);
  list_installed();
}

void OutsideController::install() {
  const std::filesystem::path file =
      bench_.ask_for_file(tr("Install an outside method"), tr("Descriptions of methods (*.method)"));
  if (file.empty()) return;
  const OutsideDescription method = read_outside_description(file);
  QStringList command;
  for (const std::string& argument : method.command) command << to_text(argument);
  QMessageBox question(
      QMessageBox::Question, tr("Install an outside method"),
      tr("Whenever you register with %1, it will run this command with your rights:\n\n%2\n\n"
         "in the folder %3")
          .arg(to_text(method.title), command.join(' '), to_qstring(method.folder)),
      QMessageBox::Ok | QMessageBox::Cancel, &bench_.window);
  question.setTextFormat(Qt::PlainText);
  question.button(QMessageBox::Ok)->setText(tr("Install"));
  if (question.exec() != QMessageBox::Ok) return;
  bench_.plugins.install(file);
  Q_EMIT bench_.methods_changed();
  Q_EMIT bench_.news(tr("Installed %1. It is now among the methods.").arg(to_text(method.title)));
}

void OutsideController::list_installed() {
  remove_menu->clear();
  for (const PluginEntry& entry : bench_.plugins.entries()) {
    if (!entry.is_outside) continue;
    remove_menu->addAction(to_text(entry.title).replace('&', "&&"), this, [this, id = entry.id] {
      bench_.attempt([&] { bench_.plugins.remove(id); });
      Q_EMIT bench_.methods_changed();
    });
  }
  remove_menu->setEnabled(!remove_menu->isEmpty());
}

}  // namespace backsight

#include "moc_outside_controller.cpp"
