#include "engine/geometry/spinning_lidar.hpp"

namespace backsight {

std::vector<SpinningLidar::Ray> SpinningLidar::rays() const {
  std::vector<Eigen::Matrix3d> headings;
  headings.reserve(columns);
  for (uint32_t column = 0; column < columns; ++column)
    headings.emplace_back(sensor_from_lidar.linear() *
                          turn_about_z(to_radians(-360.0 * column / columns)).linear());
  std::vector<Ray> all;
  all.reserve(size_t{rows()} * columns);
  for (uint32_t row = 0; row < rows(); ++row) {
    const double azimuth = -to_radians(azimuths[row]);
    const double altitude = to_radians(altitudes[row]);
    const Eigen::Vector3d direction(std::cos(azimuth) * std::cos(altitude),
                                    std::sin(azimuth) * std::cos(altitude), std::sin(altitude));
    // A range includes the way from the axis to where the beam starts.
    const Eigen::Vector3d origin =
        Eigen::Vector3d(beam_origin.x(), 0, beam_origin.y()) - beam_origin.norm() * direction;
    for (const Eigen::Matrix3d& heading : headings)
      all.push_back({(heading * origin + sensor_from_lidar.translation()).cast<float>(),
                     (heading * direction).cast<float>()});
  }
  return all;
}

void SpinningLidar::derive_shifts() {
  const double least = std::ranges::min(azimuths);
  shifts.clear();
  for (const double azimuth : azimuths)
    shifts.push_back(static_cast<int>(std::lround((azimuth - least) * columns / 360)));
}

LidarFrame SpinningLidar::frame_of(const RawSweep& sweep, std::span<const Ray> rays) const {
  LidarFrame frame;
  frame.grid = ScanGrid{rows(), columns};
  frame.seconds = sweep.seconds;
  frame.sweep_seconds = 1.0 / turns_per_second;
  const auto width = static_cast<int>(columns);
  const auto destagger = [&](auto& values, const auto& value_at) {
    values.resize(rays.size());
    for (size_t row = 0; row < rows(); ++row) {
      const size_t first = row * columns;
      int to = (shifts[row] % width + width) % width;
      for (int from = 0; from < width; ++from, to = to + 1 == width ? 0 : to + 1)
        values[first + to] = value_at(first + from, from);
    }
  };
  destagger(frame.points, [&](size_t i, int /*column*/) -> Point {
    const float range =
        sweep.millimetres[i] == 0 ? std::nanf("") : 0.001F * static_cast<float>(sweep.millimetres[i]);
    return rays[i].origin + range * rays[i].direction;
  });
  const float tick = 1 / static_cast<float>(width);
  destagger(frame.times, [&](size_t /*i*/, int column) { return tick * static_cast<float>(column); });
  const auto copy = [&](const std::vector<uint16_t>& from, std::vector<float>& to) {
    if (!from.empty()) destagger(to, [&](size_t i, int /*column*/) { return static_cast<float>(from[i]); });
  };
  copy(sweep.signal, frame.signal);
  copy(sweep.reflectivity, frame.reflectivity);
  copy(sweep.near_infrared, frame.near_infrared);
  return frame;
}

}  // namespace backsight
