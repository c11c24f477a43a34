#pragma once

#include "engine/geometry/scan.hpp"

namespace backsight {

enum class Channel : uint8_t { kRange, kSignal, kReflectivity, kNearInfrared };
inline constexpr std::array<const char*, 4> kChannelNames = {"range", "signal", "reflectivity",
                                                             "near-infrared"};

/// One sweep of a lidar with all that it measured. Each list has a value for every point, or is empty.
struct LidarFrame {
  /// In metres, in the sensor's frame. With a grid they lie by rows, and those without a return are not
  /// finite.
  Points points;
  std::optional<ScanGrid> grid;
  std::vector<float> signal;
  std::vector<float> reflectivity;
  std::vector<float> near_infrared;
  /// When each was measured, from 0 at the start of the sweep to 1 at its end.
  std::vector<float> times;

  /// The sensor's clock in the middle of the sweep, and how long a sweep takes.
  std::optional<double> seconds;
  double sweep_seconds = 0.1;
  /// Also in metres.
  Pose file_from_sensor = Pose::Identity();
  double metres_per_unit = 1;

  const std::vector<float>& values_of(Channel channel) const {
    if (channel == Channel::kSignal) return signal;
    return channel == Channel::kReflectivity ? reflectivity : near_infrared;
  }
  bool has(Channel channel) const { return channel == Channel::kRange || !values_of(channel).empty(); }
  /// The channel that shows paint and print best.
  Channel texture() const {
    if (has(Channel::kSignal)) return Channel::kSignal;
    return has(Channel::kReflectivity) ? Channel::kReflectivity : Channel::kRange;
  }
  bool has_return(size_t point) const { return std::isfinite(points[point].x()); }
  float time_of(size_t point) const { return times.empty() ? 0.5F : times[point]; }
  /// In the file's own unit.
  Eigen::Vector3d in_file(size_t point) const {
    return file_from_sensor * points[point].cast<double>().eval() / metres_per_unit;
  }
  std::vector<uint32_t> returns() const {
    std::vector<uint32_t> indices;
    indices.reserve(points.size());
    for (uint32_t i = 0; i < points.size(); ++i) {
      if (has_return(i)) indices.push_back(i);
    }
    return indices;
  }
};

}  // namespace backsight
