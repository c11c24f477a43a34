#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/geometry/pose.hpp"

namespace backsight {

/// Standard deviations of a surveyed place: along each axis of the plan, and in height.
struct PlaceDeviations {
  std::optional<double> plan{};
  std::optional<double> height{};

  bool operator==(const PlaceDeviations&) const = default;
};

/// A marked point, and where it was picked in the scans. One that has no coordinates is a tie point.
struct ControlPoint {
  struct Pick {
    size_t station = 0;
    Eigen::Vector3d place = Eigen::Vector3d::Zero();
    /// Set if the scanner stood over the point, this far above it. `place` is then not used.
    std::optional<double> instrument_height{};
    /// Clicked in the cloud, and so no better than the spacing of its points.
    bool is_by_hand = false;
    /// If it is one of the station's targets: which, and the deviation of its centre.
    std::optional<size_t> target{};
    std::optional<double> sigma{};
  };

  std::string name;
  Eigen::Vector3d world = Eigen::Vector3d::Zero();
  /// A check point is measured against the adjustment, and takes no part in it.
  bool is_check = false;
  std::vector<Pick> picks{};
  bool has_plan = true;
  bool has_height = true;
  PlaceDeviations deviations{};
  std::string description{};
  /// A station that its table picks it in, and that the project does not have.
  std::string unknown_station{};

  bool is_tie() const { return !has_plan && !has_height; }
  bool is_control() const { return !is_check && !is_tie(); }
  /// "control", "plan", "height", "tie" or "check".
  const char* role() const {
    if (is_tie()) return "tie";
    if (is_check) return "check";
    return has_plan ? (has_height ? "control" : "plan") : "height";
  }
};

/// A levelled difference in height between two points, which are known by their names.
struct Rise {
  std::string from;
  std::string to;
  double height = 0;
  std::optional<double> deviation{};
};

}  // namespace backsight
