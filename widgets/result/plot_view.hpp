#pragma once

#include <QWidget>

#include "engine/method/explanation.hpp"

namespace backsight {

/// A chart of a plot, in the theme's colours.
QWidget* make_plot_view(const Plot& plot);

/// Shows plots side by side in a window of their own, which deletes itself when closed.
void show_plots(const QString& title, const std::vector<Plot>& plots, QWidget* parent);

}  // namespace backsight
