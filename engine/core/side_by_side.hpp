#pragma once

#include <functional>

#include "engine/core/progress.hpp"

namespace backsight {

/// Runs `count` jobs on all threads, in about their order, and reports "`step` 3 of 18". Each job gets a
/// progress that only hears of a cancel.
void side_by_side(size_t count, std::string_view step, const Progress& progress,
                  const std::function<void(size_t index, const Progress& quiet)>& job);

}  // namespace backsight
