#pragma once

#include <string>

#include "engine/geometry/pose.hpp"

namespace backsight {

struct PoseGraph {
  struct Node {
    Pose frame_from_local = Pose::Identity();
    bool is_fixed = false;
  };

  struct Edge {
    size_t source = 0;
    size_t target = 0;
    Pose target_from_source = Pose::Identity();
    /// For a `motion_about(centre)` of that pose, in the target's frame.
    Matrix6d information = Matrix6d::Zero();
    Eigen::Vector3d centre = Eigen::Vector3d::Zero();
    /// The weighted residual beyond which the edge loses its pull.
    double trusted = 1;
  };

  std::vector<Node> nodes;
  std::vector<Edge> edges;
  /// Nodes turn about z only.
  bool keep_level = false;
  /// Why the solve has failed; else empty.
  std::string failure{};
};

/// Moves the free nodes to where the edges agree best. It lives in a module of its own, since Ceres and its
/// libraries would slow every start of the program.
extern "C" void backsight_solve_pose_graph(PoseGraph& graph);

}  // namespace backsight
