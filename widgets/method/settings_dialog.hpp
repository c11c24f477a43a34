#pragma once

#include <QWidget>
#include <optional>

#include "engine/method/parameters.hpp"

namespace backsight {

/// A generated form in a dialog of its own. Empty if the user cancels.
std::optional<Settings> ask_for_settings(QWidget* parent, const QString& title, const QString& summary,
                                         const std::vector<Parameter>& parameters,
                                         const Settings& settings = {});

}  // namespace backsight
