#pragma once

#include "engine/project/project.hpp"

namespace backsight {

/// A station set from above, for the window and the report. Places are the world's x and y.
struct Plan {
  struct Stand {
    Id scan = 0;
    std::string name;
    Eigen::Vector2d place = Eigen::Vector2d::Zero();
    /// Absent before registration.
    std::optional<Verdict> verdict{};
    bool is_locked = false;
    /// Set aside, since nothing says where it belongs.
    bool is_parked = false;
    /// Where its scan is drawn.
    std::optional<Pose> world_from_scan{};
    bool has_heading = true;
  };
  struct Line {
    Id link = 0;
    size_t from = 0;
    size_t to = 0;
    Verdict verdict = Verdict::kFailed;
    LinkState state = LinkState::kUnused;
  };
  struct Target {
    std::string name;
    Eigen::Vector2d place;
    bool is_check = false;
  };

  std::vector<Stand> stands;
  std::vector<Line> lines;
  std::vector<Target> targets;
  std::vector<Eigen::Vector2d> walls;
  Eigen::AlignedBox2d bounds;
};

/// In file coordinates: as the file states, else its origin if that lies among the points, else their middle.
Eigen::Vector3d scanner_in(const LoadedScan& loaded);

/// Where each loaded scan stands. Groups that are not tied to the main one are parked beside it.
std::vector<Plan::Stand> stands_of(const Project& project);
Plan make_plan(const Project& project);

/// Gives a station the prior of standing at `place`. Stations of the main group get theirs from the solution,
/// so that it has something to be near to.
void place_station(Id scan, const Eigen::Vector2d& place, Project& project);

/// The length of 1, 2 or 5 times a power of ten that is nearest below `length`, for scale bars.
double round_length(double length);

std::string plan_svg(const Plan& plan, std::optional<double> metres_per_unit);

}  // namespace backsight
