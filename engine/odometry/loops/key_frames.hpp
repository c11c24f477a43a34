#pragma once

#include <deque>
#include <map>

#include "engine/odometry/sequence.hpp"
#include "engine/odometry/trajectory.hpp"

namespace backsight {

/// A tracked path as frames at even distances. Their points are read again when they are asked for, about the
/// sensor and in the sequence's unit.
class KeyFrames {
 public:
  struct Key {
    size_t frame = 0;
    Pose world_from_key = Pose::Identity();
    /// From the key before, with doubtful steps counted longer.
    double way = 0;
  };

  KeyFrames(const Sequence& sequence, const Trajectory& trajectory);

  size_t size() const { return keys_.size(); }
  const Key& operator[](size_t key) const { return keys_[key]; }
  double voxel() const { return voxel_; }
  /// Of a usual frame's surface.
  double radius() const { return radius_; }
  bool is_planar() const { return sequence_.is_planar; }

  std::shared_ptr<const PreparedScan> scan(size_t key);
  /// From 0 to 1, by how much surface lies at each range and height, whatever the heading.
  double unlikeness(size_t first, size_t second);

 private:
  ScanPtr read(size_t frame) const;
  const Eigen::VectorXf& signature(size_t key);

  const Sequence& sequence_;
  const Trajectory& trajectory_;
  double voxel_;
  double radius_ = 0;
  std::vector<Key> keys_;
  std::deque<std::pair<size_t, std::shared_ptr<const PreparedScan>>> recent_;
  std::map<size_t, Eigen::VectorXf> signatures_;
};

}  // namespace backsight
