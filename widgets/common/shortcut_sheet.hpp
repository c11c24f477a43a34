#pragma once

#include <QMenuBar>

namespace backsight {

/// Lists the mouse's gestures and every shortcut of the menus, so that the list cannot fall behind them.
void show_shortcut_sheet(QWidget* parent, const QMenuBar& menus);

}  // namespace backsight
