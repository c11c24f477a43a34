#pragma once

#include "engine/verdict/judge.hpp"

namespace backsight {

struct FrameOutcome {
  /// In the middle of the sweep. The world is the first frame's.
  Pose world_from_scan = Pose::Identity();
  /// Of the step to this frame.
  Verdict verdict = Verdict::kAligned;
  std::vector<Reason> reasons{};
  /// The twist that its points were deskewed by, in metres.
  Vector6d sweep = Vector6d::Zero();
};

struct Trajectory {
  std::vector<FrameOutcome> frames;
  /// With reading.
  double seconds = 0;
  /// Over all frames: the returns, and those of them that the sampler kept.
  uint64_t points = 0;
  uint64_t kept_points = 0;
  /// The size that the method worked at, in metres.
  double voxel = 1;
  /// Of the whole program, by the end of the run.
  double peak_megabytes = 0;
  /// A message for each frame that could not be read.
  std::vector<std::string> problems;

  size_t count(Verdict verdict) const { return std::ranges::count(frames, verdict, &FrameOutcome::verdict); }
  double frames_per_second() const { return static_cast<double>(frames.size()) / seconds; }
  double kept_share() const {
    return static_cast<double>(kept_points) / static_cast<double>(std::max<uint64_t>(1, points));
  }
};

}  // namespace backsight
