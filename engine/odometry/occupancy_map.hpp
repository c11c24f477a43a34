#pragma once

#include "engine/io/grey_image.hpp"
#include "engine/odometry/sequence.hpp"
#include "engine/odometry/trajectory.hpp"

namespace backsight {

/// What the beams of a sequence hit and crossed, from above.
struct OccupancyMap {
  // The greys of ROS.
  static constexpr uint8_t kOccupied = 0;
  static constexpr uint8_t kUnknown = 205;
  static constexpr uint8_t kFree = 254;

  GreyImage image;
  double cell = 1;
  /// The world at the image's lower left corner.
  Eigen::Vector2d corner = Eigen::Vector2d::Zero();
  double metres_per_unit = 1;

  /// From the upper left corner.
  Eigen::Vector2d pixel_of(const Eigen::Vector3d& place) const {
    return {(place.x() - corner.x()) / cell,
            static_cast<double>(image.height) - (place.y() - corner.y()) / cell};
  }
};

/// Cells are 5 cm, or as much larger as a vast site needs. Of a 3D frame, only the beams near level count.
OccupancyMap make_occupancy_map(const Sequence& sequence, const Trajectory& trajectory,
                                const Progress& progress = {});

/// A picture, or a ROS map's image and its notes. None for another ending.
std::vector<std::filesystem::path> files_of_occupancy_map(const std::filesystem::path& file);

/// A .png shows the trajectory too. A .pgm or .yaml is written with the other of the two, as a ROS map.
/// Returns the files.
std::vector<std::filesystem::path> write_map(const OccupancyMap& map, const Trajectory& trajectory,
                                             const std::filesystem::path& file);

}  // namespace backsight
