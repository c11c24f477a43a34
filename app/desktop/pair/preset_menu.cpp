#include "app/desktop/pair/preset_menu.hpp"

#include <QInputDialog>
#include <QMessageBox>

#include "engine/compare/presets.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {

PresetMenu::PresetMenu(Workbench& bench) : QMenu(tr("&Presets"), &bench.window), bench_(bench) {
  setObjectName("presets");
  connect(this, &QMenu::aboutToShow, this, [this] { bench_.attempt([this] { fill(); }); });
}

void PresetMenu::fill() {
  clear();
  qDeleteAll(findChildren<QMenu*>(Qt::FindDirectChildrenOnly));
  addAction(tr("Save these settings as…"), this, [this] { bench_.attempt([this] { save(); }); });
  const Presets presets = read_presets(user_presets_file());
  if (presets.empty()) return;
  QMenu* const deletions = addMenu(tr("Delete"));
  addSeparator();
  for (const auto& preset : presets) {
    const QString text = to_text(preset.first).replace('&', "&&");
    deletions->addAction(text, this, [this, name = preset.first] {
      bench_.attempt([&] { delete_preset(user_presets_file(), name); });
    });
    addAction(text, this, [this, entrant = preset.second] {
      bench_.document.edit(tr("apply preset"), [&](Project& project) {
        project.method = entrant.method;
        project.settings_by_method[entrant.method] = entrant.settings;
      });
    });
  }
}

void PresetMenu::save() {
  const std::string name =
      QInputDialog::getText(&bench_.window, tr("Save preset"), tr("Name")).trimmed().toStdString();
  if (name.empty()) return;
  if (read_presets(user_presets_file()).contains(name) &&
      QMessageBox::question(&bench_.window, tr("Save preset"),
                            tr("A preset of this name exists. Replace it?")) != QMessageBox::Yes) {
    return;
  }
  save_preset(user_presets_file(), name, {bench_.project().method, bench_.project().settings()});
  Q_EMIT bench_.news(tr("Saved the preset %1").arg(to_text(name)));
}

}  // namespace backsight

#include "moc_preset_menu.cpp"
