#pragma once

#include "engine/io/point_stream.hpp"

// A Gaussian splat is a point with a shape: a quaternion from rot_0 (w) to rot_3, and the logarithms of three
// sizes from scale_0 to scale_2. Its colour may vary with the view, by the spherical harmonics f_rest_N.

namespace backsight {

bool is_splat_shape(std::string_view field);
bool has_splat_harmonics(const ScanHeader& header);

/// Turns and scales the shapes, if the points are splats.
void move_splats(const Eigen::Matrix3d& rotation, double scale, const ScanHeader& header, PointBlock& block);

}  // namespace backsight
