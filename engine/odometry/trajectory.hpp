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
  /// Where the sensor is in the scan's coordinates.
  Eigen::Vector3d sensor = Eigen::Vector3d::Zero();

  Pose world_from_sensor() const { return world_from_scan * translation_by(sensor); }
};

/// The sensor has come back to where it was at an earlier frame.
struct Closure {
  size_t later = 0;
  size_t earlier = 0;
  /// About their sensors.
  Pose earlier_from_later = Pose::Identity();
  /// How far the tracking had drifted from that.
  double misclosure = 0;
  bool is_disabled = false;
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
  std::vector<Closure> closures;
  /// Each frame's `world_from_scan` before the closures moved it. Empty without closures.
  std::vector<Pose> tracked;
  /// The part of `seconds` that went into closing loops.
  double loop_seconds = 0;

  size_t count(Verdict verdict) const { return std::ranges::count(frames, verdict, &FrameOutcome::verdict); }
  double frames_per_second() const { return static_cast<double>(frames.size()) / seconds; }
  double kept_share() const {
    return static_cast<double>(kept_points) / static_cast<double>(std::max<uint64_t>(1, points));
  }
};

}  // namespace backsight
