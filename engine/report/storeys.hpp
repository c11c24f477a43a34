#pragma once

#include <vector>

#include "engine/geometry/pose.hpp"

namespace backsight {

/// The heights of a building's storeys, lowest first, from where its scanners stand. None unless some stand
/// above others: a hillside has no storeys.
std::vector<double> find_storeys(const std::vector<Eigen::Vector3d>& scanners, double metres_per_unit);

/// A landing between two storeys goes with the nearer one. There must be some.
size_t storey_at(const std::vector<double>& storeys, double height);

}  // namespace backsight
