#include "engine/core/units.hpp"

#include <fmt/format.h>

#include <cmath>

namespace backsight {

std::string length_text(double length, std::optional<double> metres_per_unit) {
  const double metres = length * metres_per_unit.value_or(1);
  if (std::abs(metres) >= 1) return fmt::format("{:.3f} m", metres);
  return fmt::format("{:.{}f} mm", 1000 * metres, std::abs(metres) < 0.001 ? 2 : 1);
}

std::string angle_text(double degrees) {
  const double size = std::abs(degrees);
  return fmt::format("{:.{}f}°", degrees, size < 0.1 ? 4 : (size < 10 ? 2 : 1));
}

std::string percent_text(double share) {
  return fmt::format("{:.{}f}%", 100 * share, share < 0.1 ? 1 : 0);
}

std::string seconds_text(double seconds) {
  return seconds < 1 ? fmt::format("{:.0f} ms", 1000 * seconds) : fmt::format("{:.2f} s", seconds);
}

}  // namespace backsight
