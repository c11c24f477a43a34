#pragma once

#include <fmt/format.h>

#include "engine/simulate/sites.hpp"

namespace backsight::testing {

/// A 2D laser's drive through a simulated room, as a CARMEN log with the true poses.
inline std::string simulated_laser_log(int frames) {
  const Site site = make_site("room", 5, 6);
  const Scene scene(site.solids);
  Random random(1);
  std::string log =
      "# message_name [message contents] ipc_timestamp ipc_hostname logger_timestamp\nPARAM robot_width "
      "0.5\n";
  for (int frame = 0; frame < frames; ++frame) {
    const double share = 0.7 * frame / frames;
    Eigen::Vector3d place =
        (1 - share) * site.stations.front().translation() + share * site.stations.back().translation();
    place.z() = 1.4;
    const double heading = 1.2 * std::sin(frame / 5.0);
    log += "FLASER 361";
    for (int beam = 0; beam <= 360; ++beam) {
      const std::optional<Hit> hit = scene.cast(
          place, turn_about_z(heading + to_radians(beam / 2.0 - 90)) * Eigen::Vector3d(1, 0, 0), 50);
      log += fmt::format(" {:.3f}", hit ? hit->range + random.normal(0.005) : 81.91);
    }
    log += fmt::format(" {} {} {} 0 0 0 {} robot 0\nODOM 0 0 0 0 0 0 0 robot 0\n", place.x(), place.y(),
                       heading, frame);
  }
  return log;
}

}  // namespace backsight::testing
