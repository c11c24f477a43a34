#pragma once

#include "engine/network/assembly/claims.hpp"

namespace backsight {

/// Stations in groups, each of which is a tree of ties.
class Layout {
 public:
  /// Each station alone, but for the locked ones, which are one group in the world's frame.
  explicit Layout(const StationSet& stations);

  size_t size() const { return nodes_.size(); }
  /// A group is known by one of its stations.
  size_t group_of(size_t station) const { return nodes_[station].group; }
  const std::vector<size_t>& members(size_t group) const { return members_[group]; }
  bool is_locked(size_t group) const { return group == locked_group_; }

  /// `group_from_local`, and where that puts the scanner.
  const Pose& pose(size_t station) const { return nodes_[station].pose; }
  const Eigen::Vector3d& position(size_t station) const { return nodes_[station].position; }
  Pose target_from_source(size_t source, size_t target) const {
    return pose(target).inverse() * pose(source);
  }
  /// The motion of the group of `moving`, one of the claim's ends, that makes the claim true.
  Pose motion_for(const Claim& claim, size_t moving) const;

  /// The tie that a station hangs on, and the station at its other end. Null for a root.
  const Claim* tie_of(size_t station) const { return nodes_[station].tie; }
  size_t parent_of(size_t station) const {
    return tie_of(station)->source + tie_of(station)->target - station;
  }
  /// The station and all that hang on it.
  std::vector<size_t> branch_of(size_t station) const;

  /// How far the errors of the ties between them may have moved `station` against `from`, of the same group.
  double drift(size_t from, size_t station) const;
  /// Whether the claim says what the ties do, but for their drift.
  bool bears_out(const Claim& claim) const;

  /// Moves the group of `moving`, one of the tie's ends, into that of the other.
  void join(const Claim& tie, size_t moving);

 private:
  struct Node {
    size_t group = 0;
    Pose pose = Pose::Identity();
    Eigen::Vector3d position = Eigen::Vector3d::Zero();
    const Claim* tie = nullptr;
    size_t depth = 0;
    std::vector<const Claim*> ties{};
  };

  std::vector<Node> nodes_;
  std::vector<std::vector<size_t>> members_;
  std::optional<size_t> locked_group_;
};

}  // namespace backsight
