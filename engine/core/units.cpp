#include "engine/core/units.hpp"

#include <fmt/format.h>

#include <cmath>

#include "engine/core/text.hpp"

namespace backsight {
namespace {

const LengthUnit* known_unit(double metres) {
  for (const LengthUnit& unit : kLengthUnits) {
    if (std::abs(metres / unit.metres - 1) < 1e-8) return &unit;
  }
  return nullptr;
}

}  // namespace

std::optional<double> unit_named(std::string_view text) {
  if (const std::optional<double> metres = parse_number(text)) {
    if (!(*metres >= 1e-9 && *metres <= 1e9)) return std::nullopt;
    return known_unit(*metres) != nullptr ? known_unit(*metres)->metres : *metres;
  }
  std::string name = lower_case(text);
  for (const auto& [spelling, ours] : {std::pair("meter", "metre"),
                                       {"feet", "foot"},
                                       {"ftus", "us-ft"},
                                       {"usft", "us-ft"},
                                       {"us ft", "us-ft"},
                                       {"us foot", "us-ft"},
                                       {"foot_us", "us-ft"},
                                       {"ussurveyfoot", "us-ft"},
                                       {"inches", "inch"}}) {
    if (const size_t place = name.find(spelling); place != std::string::npos)
      name.replace(place, std::string_view(spelling).size(), ours);
  }
  if (name.ends_with("metres")) name.pop_back();
  for (const LengthUnit& unit : kLengthUnits) {
    if (name == unit.symbol || name == lower_case(unit.name)) return unit.metres;
  }
  return std::nullopt;
}

std::string unit_symbol(double metres_per_unit) {
  const LengthUnit* const unit = known_unit(metres_per_unit);
  return unit != nullptr ? unit->symbol : fmt::to_string(metres_per_unit);
}

std::string unit_name(double metres_per_unit) {
  const LengthUnit* const unit = known_unit(metres_per_unit);
  return unit != nullptr ? unit->name : fmt::format("{} m", metres_per_unit);
}

std::string units_text(std::optional<double> metres_per_unit, std::optional<double> metres_per_height_unit,
                       bool is_in_degrees) {
  if (is_in_degrees) return "degrees";
  if (!metres_per_unit) return "not stated";
  return unit_name(*metres_per_unit) +
         (metres_per_height_unit ? ", heights in " + unit_name(*metres_per_height_unit) : "");
}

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
