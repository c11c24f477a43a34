#pragma once

#include <deque>

#include "engine/verdict/judge.hpp"

namespace backsight {

/// A frame where it was found. Poses here are of the coordinates of the scan's `points`.
struct PlacedFrame {
  std::shared_ptr<const PreparedScan> scan;
  Pose world_from_local = Pose::Identity();
};

/// The last frames, each with its own normals and its own empty space.
class LocalMap {
 public:
  explicit LocalMap(float voxel) : voxel_(voxel) {}

  /// It is taken once the sensor has moved on from the last that was.
  void offer(const PlacedFrame& frame);
  /// Oldest first.
  const std::deque<PlacedFrame>& frames() const { return frames_; }

  /// Each of the poses `world_from_local`, refined against the map and weighed by its nearest frames.
  std::vector<Contender> fit(const PreparedScan& scan, const std::vector<Pose>& poses,
                             const Progress& progress) const;

  /// For when the method finds nothing: the best poses within `gate` of the guess, over all turns of up to a
  /// right angle. None unless the frames are planar.
  std::vector<Pose> search(const PlacedFrame& guess, double gate, const Progress& progress) const;

 private:
  Surface surface_in(const Pose& frame_from_world) const;
  Evidence evidence_for(const Level& level, const Pose& world_from_local) const;

  float voxel_;
  std::deque<PlacedFrame> frames_;
};

}  // namespace backsight
