#pragma once

#include <optional>
#include <string>

namespace backsight {

/// A length for people, in mm or m with sensible digits. A file that states no unit is taken to be in metres.
std::string length_text(double length, std::optional<double> metres_per_unit = {});
std::string angle_text(double degrees);
std::string percent_text(double share);
std::string seconds_text(double seconds);

}  // namespace backsight
