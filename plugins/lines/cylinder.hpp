#pragma once

#include "engine/core/progress.hpp"
#include "engine/method/explanation.hpp"
#include "plugins/lines/line.hpp"

namespace backsight::lines {

/// The surface z = height - (k y)^2. Where a line meets it tells y and z whatever the shift in x, which is
/// why the published search can take one axis at a time.
struct ParabolicCylinder {
  double k = 1;
  double height = 1;

  double width() const { return 2 * std::sqrt(height) / k; }
  /// How far along the line, shifted by `shift_y`, it leaves the surface.
  std::optional<double> meeting(const Line& line, double shift_y) const;
  /// From the crest, with the sign of y.
  double arc_length(double y) const;
};

struct CylinderResult {
  std::optional<Pose> target_from_source;
  /// The fitness over y and over x, for that pose's turn.
  std::vector<Plot> plots;
};

/// The paper's search: for each turn the best five shifts in y, and for each of those the best in x. It takes
/// the lowest lines of the two scans to be on one floor.
CylinderResult search_on_cylinder(const Lines& source, const Lines& target, std::span<const double> turns,
                                  double sigma, const Progress& progress = {});

}  // namespace backsight::lines
