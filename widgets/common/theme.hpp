#pragma once

#include <QIcon>

namespace backsight {

enum class Theme : uint8_t { kDark, kLight };

void apply_theme(Theme theme);

/// One of resources/icons. Line icons take the theme's text colour at every size.
QIcon themed_icon(const QString& name);

}  // namespace backsight
