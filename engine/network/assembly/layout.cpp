#include "engine/network/assembly/layout.hpp"

namespace backsight {

Layout::Layout(const StationSet& stations) : nodes_(stations.size()), members_(stations.size()) {
  for (size_t i = 0; i < stations.size(); ++i) {
    Node& node = nodes_[i];
    if (stations[i].locked) {
      locked_group_ = locked_group_.value_or(i);
      node.pose = *stations[i].locked * stations.scan(i).file_from_local();
    }
    node.group = stations[i].locked ? *locked_group_ : i;
    node.position = node.pose * stations.eye(i);
    members_[node.group].push_back(i);
  }
}

Pose Layout::motion_for(const Claim& claim, size_t moving) const {
  const Pose of_source = pose(claim.target) * claim.target_from_source * pose(claim.source).inverse();
  return moving == claim.source ? of_source : of_source.inverse();
}

std::vector<size_t> Layout::branch_of(size_t station) const {
  std::vector<size_t> branch = {station};
  for (size_t next = 0; next < branch.size(); ++next) {
    const size_t here = branch[next];
    for (const Claim* tie : nodes_[here].ties) {
      if (tie != tie_of(here)) branch.push_back(tie->source + tie->target - here);
    }
  }
  return branch;
}

double Layout::drift(size_t from, size_t station) const {
  // A scanner that is out of calibration bends a traverse the same way at every step.
  constexpr double kSharedError = 0.5;
  double sum = 0;
  double squares = 0;
  for (std::array ends = {from, station}; ends[0] != ends[1];) {
    size_t& deeper = ends[nodes_[ends[0]].depth < nodes_[ends[1]].depth ? 1 : 0];
    const Claim* const tie = tie_of(deeper);
    if (tie == nullptr) break;
    const double error =
        tie->error.distance + to_radians(tie->error.degrees) * (position(deeper) - position(station)).norm();
    sum += error;
    squares += error * error;
    deeper = parent_of(deeper);
  }
  return std::max(std::sqrt(squares), kSharedError * sum);
}

bool Layout::bears_out(const Claim& claim) const {
  if (group_of(claim.source) != group_of(claim.target)) return false;
  const Pose pose = target_from_source(claim.source, claim.target);
  return claim.agrees_with(pose) || claim.agrees_with(pose, drift(claim.target, claim.source));
}

void Layout::join(const Claim& tie, size_t moving) {
  const size_t fixed = tie.source + tie.target - moving;
  const Pose motion = motion_for(tie, moving);
  members_[group_of(moving)].clear();
  for (const size_t end : {moving, fixed}) nodes_[end].ties.push_back(&tie);
  nodes_[moving].tie = &tie;
  for (std::vector<size_t> open = {moving}; !open.empty();) {
    const size_t here = open.back();
    open.pop_back();
    Node& node = nodes_[here];
    node.group = group_of(fixed);
    node.pose = motion * node.pose;
    // Rounding would else grow with each product of a pose and an inverse.
    node.pose.linear() = Eigen::Quaterniond(node.pose.linear()).normalized().toRotationMatrix();
    node.position = motion * node.position;
    node.depth = nodes_[parent_of(here)].depth + 1;
    members_[node.group].push_back(here);
    for (const Claim* other : node.ties) {
      if (other != node.tie) nodes_[open.emplace_back(other->source + other->target - here)].tie = other;
    }
  }
}

}  // namespace backsight
