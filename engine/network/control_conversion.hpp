#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace backsight {

/// What says which of the control's coordinates is the easting.
enum class AxisOrder : uint8_t {
  kStated,     ///< Its headings, its format, its reference system or the user.
  kByLetters,  ///< Only the headings X and Y.
  kByPlace,    ///< Only its being the first column.
};

/// What was done to the control between its file and the project, and what that leaves in doubt.
struct ControlConversion {
  /// For people, each as a clause.
  std::vector<std::string> steps{};
  /// In metres, as EPSG states them for the transformations; zero for none.
  double plan_accuracy = 0;
  double height_accuracy = 0;
  /// Why the plan or the heights are not in the project's system after all; empty if they are.
  std::string plan_fault{};
  std::string height_fault{};
  /// Whether the heights are still those above the ellipsoid.
  bool has_ellipsoidal_heights = false;
  AxisOrder order = AxisOrder::kStated;

  bool operator==(const ControlConversion&) const = default;
};

}  // namespace backsight
