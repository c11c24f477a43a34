#pragma once

#include "engine/geodesy/reference_system.hpp"

namespace backsight {

// What `convert_places`, `convert_heights` and `subtract_geoid` do.

Transformation transform_places(const std::string& from, const std::string& to,
                                std::span<Eigen::Vector2d> places);
Transformation transform_heights(const std::string& from, const std::string& to,
                                 std::span<Eigen::Vector3d> places);
void shift_by_geoid(const std::filesystem::path& grid, std::span<Eigen::Vector3d> places);

}  // namespace backsight
