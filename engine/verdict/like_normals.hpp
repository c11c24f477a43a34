#pragma once

namespace backsight {

/// The least cosine of normals that face the same way: those of thinned clutter scatter by up to 37 degrees.
inline constexpr float kLikeNormals = 0.8F;

}  // namespace backsight
