#pragma once

#include <memory>

#include "engine/workflow/plugins/outside_description.hpp"

namespace backsight {

class PairMethod;

/// Runs the described program for each pair. Whatever becomes of the program, only that run fails.
std::shared_ptr<const PairMethod> outside_method(OutsideDescription description);

}  // namespace backsight
