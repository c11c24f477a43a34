#pragma once

#include <QWidget>

#include "engine/io/export/export.hpp"
#include "engine/io/formats/text_layout.hpp"

namespace backsight {

// Each is empty if the user cancels.

/// Shows a table's first rows, and lets the user say what each column is.
std::optional<std::vector<std::string>> ask_for_columns(QWidget* parent, const QString& file_name,
                                                        const TextLayout& layout);

struct ExportChoice {
  /// With the dot.
  QString ending;
  /// Here the spacing is in metres.
  ExportOptions options;
  bool removes_moving = false;
};

/// `subject` says what is going to be exported.
std::optional<ExportChoice> ask_how_to_export(QWidget* parent, const QString& subject, bool is_site);

}  // namespace backsight
