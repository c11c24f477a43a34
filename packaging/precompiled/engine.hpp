#pragma once

// What nearly every unit includes, and what seldom changes.

#include <fmt/format.h>
#include <tbb/parallel_invoke.h>

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <complex>
#include <numeric>
#include <set>
#include <variant>

#include "engine/core/lazy.hpp"
#include "engine/core/parallel.hpp"
#include "engine/core/progress.hpp"
#include "engine/geometry/lidar_frame.hpp"
#include "engine/geometry/nearest_map.hpp"
