#pragma once

#include "engine/inspect/sample.hpp"

namespace backsight {

inline constexpr Rgb kNoValueColour = {84, 88, 96};

/// From zero to one: dark blue through green to yellow, in steps that colour-blind eyes see too.
Rgb height_colour(double share);
Rgb intensity_colour(double share);
/// Pale within one tolerance; beyond it blue behind the surface and red before it.
Rgb distance_colour(double tolerances);

}  // namespace backsight
