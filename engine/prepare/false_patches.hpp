#pragma once

#include "engine/geometry/normals.hpp"

namespace backsight {

/// Far down a corridor the returns lie on thin curves round its cross-section, and a plane fitted to such a
/// curve seems to face the scanner. It would hold the very direction that is free. Clears the normals of
/// sparse patches that face `scanner` while its rays go on far beyond them.
void clear_false_patches(const Point& scanner, PointSpan points, Normals& normals);

}  // namespace backsight
