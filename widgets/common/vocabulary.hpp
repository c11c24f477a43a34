#pragma once

#include <QColor>
#include <QIcon>

#include "engine/project/project.hpp"
#include "engine/report/picture.hpp"

namespace backsight {

// The words, shapes and colours that mean the same everywhere in the window.

struct RoleColours {
  QColor target;
  QColor source;
  QColor aligned;
};

/// The setting that swaps magenta, yellow and green for blue, white and orange.
inline constexpr const char* kSafeColoursSetting = "safe_colours";

RoleColours role_colours();
/// Neighbours in the list differ most.
QColor station_colour(const Project& project, Id scan);
QColor verdict_colour(Verdict verdict);
QString verdict_word(Verdict verdict);
QIcon verdict_icon(Verdict verdict);
/// Empty for no mark.
QString mark_word(Mark mark);
/// The mark's shape if there is one, else the verdict's.
QIcon outcome_icon(const ProjectResult& result);
QIcon swatch_icon(const QColor& colour);
/// "source → target".
QString pair_text(const Project& project, Id source, Id target);

}  // namespace backsight
