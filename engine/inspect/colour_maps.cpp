#include "engine/inspect/colour_maps.hpp"

#include "engine/inspect/distance.hpp"

namespace backsight {
namespace {

Rgb along_ramp(std::initializer_list<Rgb> stops, double share) {
  if (std::isnan(share)) return kNoValueColour;
  const double place = std::clamp(share, 0.0, 0.99999) * static_cast<double>(stops.size() - 1);
  const Rgb* const low = stops.begin() + static_cast<size_t>(place);
  const double past = place - std::floor(place);
  Rgb colour;
  for (size_t i = 0; i < 3; ++i) colour[i] = static_cast<uint8_t>(low[0][i] + past * (low[1][i] - low[0][i]));
  return colour;
}

}  // namespace

Rgb height_colour(double share) {
  return along_ramp({{80, 60, 170}, {50, 120, 200}, {30, 175, 160}, {130, 210, 80}, {255, 235, 60}}, share);
}

Rgb intensity_colour(double share) {
  return along_ramp({{50, 50, 50}, {255, 255, 255}}, share);
}

Rgb distance_colour(double tolerances) {
  if (std::abs(tolerances) <= 1) return {215, 222, 215};
  const double beyond = (std::abs(tolerances) - 1) / (kRangeInTolerances - 1);
  return tolerances < 0 ? along_ramp({{110, 190, 255}, {30, 70, 255}}, beyond)
                        : along_ramp({{255, 190, 80}, {255, 40, 20}}, beyond);
}

}  // namespace backsight
