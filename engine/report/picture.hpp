#pragma once

#include "engine/project/preview.hpp"

namespace backsight {

// The colours of the three roles, as 0xRRGGBB.
inline constexpr uint32_t kTargetColour = 0xff40ff;
inline constexpr uint32_t kSourceColour = 0xffe020;
inline constexpr uint32_t kAlignedColour = 0x30f060;

/// For the lines of a plot, on a light or a dark ground.
inline constexpr std::array<uint32_t, 6> kSeriesColours = {0x3d8bfd, 0xf0a020, 0x2fa84f,
                                                           0xe05050, 0xa070e0, 0x20b0c0};

/// A small PNG of two scans, seen obliquely from above and drawn without a display. The target sets the
/// frame, so that all pictures of one pair can be compared.
std::string picture_of_pair(const Preview& target, const Preview& source, const Pose& target_from_source,
                            uint32_t source_colour);

}  // namespace backsight
