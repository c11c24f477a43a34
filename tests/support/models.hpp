#pragma once

#include <string>

#include "engine/geometry/scan.hpp"

namespace backsight::testing {

/// A room of 9 x 6 x 3 m with a stairwell, two columns and a beam, as an OBJ of boxes.
std::string room_model();

/// A scan from inside it with 2 mm of noise, in the scanner's frame. It also shows furniture that the model
/// lacks.
ScanPtr scan_of_room_model(const Pose& model_from_scanner);

}  // namespace backsight::testing
