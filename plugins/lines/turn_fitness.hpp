#pragma once

#include "plugins/lines/line.hpp"

namespace backsight::lines {

/// How many lines run alike when the source is turned about z: the logarithm of the paper's product, less its
/// least value, at equal steps over half a turn.
std::vector<double> turn_fitness(const Lines& source, const Lines& target);

}  // namespace backsight::lines
