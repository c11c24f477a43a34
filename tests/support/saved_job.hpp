#pragma once

#include <fmt/format.h>

#include "engine/io/atomic_file.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/project/project_file.hpp"
#include "engine/simulate/sites.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"
#include "tests/support/cloud_files.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

/// A room's scans with their tables, a copy of its first scan in a national grid, and control 1 km away.
struct JobFolder : Scratch {
  explicit JobFolder(size_t stations = 4, size_t rays = 40'000)
      : site(make_site("room", 6, static_cast<int>(stations))),
        scans(write_survey(site, {.rays = rays}, folder())) {
    export_scan(source_at(scans[0]), grid_from_site * site.stations[0], in_grid);
    std::string table = "name,x,y,z,role,station,scan_x,scan_y,scan_z\n";
    const std::array<Eigen::Vector3d, 4> marks = {{{1, 1, 0}, {7, 1, 1}, {4, 5, 2}, {1, 4, 1}}};
    for (size_t i = 0; i < marks.size(); ++i) {
      const size_t station = 1 + i % 2;
      const Eigen::Vector3d world = control_from_site * marks[i];
      const Eigen::Vector3d picked = site.stations[station].inverse() * marks[i];
      table += fmt::format("P{},{},{},{},control,station-0{},{},{},{}\n", i, world.x(), world.y(), world.z(),
                           station + 1, picked.x(), picked.y(), picked.z());
    }
    write_atomically(control, table);
  }

  Site site;
  std::vector<std::filesystem::path> scans;
  Pose grid_from_site = translation_by({512'000, 5'403'000, 250}) * turn_about_z(0.7);
  Pose control_from_site = translation_by({1000, 200, 50}) * turn_about_z(2);
  std::filesystem::path in_grid = *this / "a-grid.ply";
  std::filesystem::path control = *this / "far-control.csv";
  std::filesystem::path project = *this / "job.backsight";
};

using StationPoses = std::map<std::string, Pose>;

inline StationPoses poses_in(const Project& project) {
  StationPoses poses;
  for (const ProjectScan& scan : project.scans) {
    if (const StationOutcome* const station = project.outcome_of_station(scan.id))
      poses[scan.name] =
          station->world_from_scan * translation_by(station->world_from_scan.inverse() * station->position);
  }
  return poses;
}

/// The farthest that a point 3 m from its scanner has moved, among the stations that both have.
inline double largest_move(const StationPoses& before, const StationPoses& after) {
  double largest = 0;
  for (const auto& [name, pose] : before) {
    for (int axis = 0; axis < 3 && after.contains(name); ++axis) {
      const Eigen::Vector3d place = 3 * Eigen::Vector3d::Unit(axis);
      largest = std::max(largest, (pose * place - after.at(name) * place).norm());
    }
  }
  return largest;
}

}  // namespace backsight::testing
