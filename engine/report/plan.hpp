#pragma once

#include "engine/project/project.hpp"
#include "engine/survey/distributions.hpp"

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
    double height = 0;
    /// Absent if it is parked, or the site has no storeys.
    std::optional<size_t> storey{};
    std::vector<Eigen::Vector2d> walls{};
    /// Of its position, at 95%.
    std::optional<Ellipse> ellipse{};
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
    std::optional<size_t> storey{};
    /// A sphere or a checkerboard that is no control point.
    bool is_tie = false;
  };

  std::vector<Stand> stands;
  std::vector<Line> lines;
  std::vector<Target> targets;
  Eigen::AlignedBox2d bounds;
  /// The height of the scanners on each, lowest first. Empty for a site on one level.
  std::vector<double> storeys;

  /// A round length of about the largest ellipse's major axis, for their scale. Zero if there are none.
  double ellipse_scale() const;
};

/// In file coordinates: as the file states, else its origin if that lies among the points, else their middle.
Eigen::Vector3d scanner_in(const LoadedScan& loaded);

/// Where each loaded scan stands. Groups that are not tied to the main one are parked beside it.
std::vector<Plan::Stand> stands_of(const Project& project);
Plan make_plan(const Project& project, size_t most_wall_points = 16'000);

/// The stations that go along when this one is moved: its group if that is not the main one, else those whose
/// place hangs on its own.
std::vector<Id> moving_with(const Project& project, Id scan);

/// How a placement of an unsure join would look in the plan.
struct PlacementSketch {
  /// Of the join's stations, and of the others that are on the storey where they would stand.
  std::array<std::vector<Eigen::Vector2d>, 2> walls;
  std::vector<Eigen::Vector2d> scanners;
  /// The scanner that the placement's link ties.
  Eigen::Vector2d middle = Eigen::Vector2d::Zero();
  std::optional<size_t> storey;
};

PlacementSketch sketch_of(const Project& project, const Plan& plan, const OpenJoin& join,
                          const OpenJoin::Choice& choice);

/// Gives a station the prior of standing at `place`. Stations of the main group get theirs from the solution,
/// so that it has something to be near to.
void place_station(Id scan, const Eigen::Vector2d& place, std::optional<double> storey_height,
                   Project& project);

/// The length of 1, 2 or 5 times a power of ten that is nearest below `length`, for scale bars.
double round_length(double length);

/// Of one storey, or of all.
std::string plan_svg(const Plan& plan, std::optional<double> metres_per_unit,
                     std::optional<size_t> storey = {});

}  // namespace backsight
