#pragma once

#include <QStringList>

#include "engine/panorama/station_picture.hpp"

namespace backsight {

/// A JPEG or a PNG, made smaller if it is very wide. If it cannot be read, it is empty, and `faults` gets the
/// cause.
ColourImage photograph_image(const std::string& bytes, QStringList& faults);

}  // namespace backsight
