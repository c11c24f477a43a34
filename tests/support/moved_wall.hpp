#pragma once

#include "engine/simulate/sites.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"

namespace backsight::testing {

/// Two stations of a furnished room, between which the wall of least x moved inwards.
struct MovedWall {
  MovedWall(const std::filesystem::path& folder, double by, size_t rays) {
    Site before = site;
    before.stations.resize(1);
    Site after = site;
    after.stations.erase(after.stations.begin());
    for (Solid& solid : after.solids) {
      if (solid.centre.x() == 0) solid.centre.x() += by;
    }
    std::filesystem::rename(write_survey(before, {.rays = rays, .range_noise = 0.0003}, folder).front(),
                            target = folder / "before.ply");
    std::filesystem::rename(write_survey(after, {.rays = rays, .range_noise = 0.0003}, folder).front(),
                            source = folder / "after.ply");
  }

  Site site = make_site("room", 8, 2);
  Pose truth = site.stations[0].inverse() * site.stations[1];
  std::filesystem::path source;
  std::filesystem::path target;
};

}  // namespace backsight::testing
