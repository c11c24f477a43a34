#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace backsight {

inline constexpr double kFoot = 0.3048;
inline constexpr double kUsSurveyFoot = 1200.0 / 3937;

struct LengthUnit {
  const char* symbol;
  const char* name;
  double metres;
};

inline constexpr std::array<LengthUnit, 6> kLengthUnits = {{{"m", "metre", 1},
                                                            {"cm", "centimetre", 0.01},
                                                            {"mm", "millimetre", 0.001},
                                                            {"ft", "foot", kFoot},
                                                            {"us-ft", "US survey foot", kUsSurveyFoot},
                                                            {"in", "inch", 0.0254}}};

/// The metres in a unit, from its symbol, its name or that number itself.
std::optional<double> unit_named(std::string_view text);
/// For a unit without a name, both give the number.
std::string unit_symbol(double metres_per_unit);
std::string unit_name(double metres_per_unit);

/// "metre, heights in US survey foot", "degrees", "not stated".
std::string units_text(std::optional<double> metres_per_unit, std::optional<double> metres_per_height_unit,
                       bool is_in_degrees);

/// A length for people, in mm or m with sensible digits. A file that states no unit is taken to be in metres.
std::string length_text(double length, std::optional<double> metres_per_unit = {});
std::string angle_text(double degrees);
std::string percent_text(double share);
std::string seconds_text(double seconds);

}  // namespace backsight
