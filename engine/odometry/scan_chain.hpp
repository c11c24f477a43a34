#pragma once

#include "engine/odometry/local_map.hpp"
#include "engine/odometry/sequence.hpp"
#include "engine/odometry/trajectory.hpp"
#include "engine/pipeline/pair_run.hpp"

namespace backsight {

struct ChainOptions {
  /// What each frame is registered to: the last frames as they lie, or as in the paper the last one alone.
  bool to_local_map = true;
  /// The pair method's.
  Settings settings{};
};

/// Odometry by any pair method.
class ScanChain {
 public:
  /// It looks at a few of the sequence's frames for their scale.
  ScanChain(const PairMethod& method, ChainOptions options, const Sequence& sequence,
            const Progress& progress);

  float voxel() const { return scale_.voxel; }
  FrameOutcome add_frame(const ScanPtr& scan, const Progress& progress);

 private:
  /// What is usual for the sequence, so that a frame in a cupboard is looked at like any other.
  struct Scale {
    float voxel = 1;
    double radius = 1;
  };

  static Scale scale_of(const Sequence& sequence, const Settings& settings, const Progress& progress);
  /// How far from its guess the sensor may be.
  double gate() const;
  /// Adds the poses that the method finds against one earlier frame, its best first.
  Judgement propose(const PlacedFrame& frame, const PlacedFrame& earlier, std::vector<Pose>& poses,
                    const Progress& progress) const;
  /// Moves the frame from its guess to where it belongs.
  FrameOutcome place(PlacedFrame& frame, const Progress& progress) const;
  /// A sensor seldom leaps, or turns right round, between two frames.
  double merit_of(const Contender& fit, const PlacedFrame& guess) const;

  const PairMethod& method_;
  ChainOptions options_;
  CommonOptions common_;
  Scale scale_;
  LocalMap map_;
  /// The last frame that had points.
  PlacedFrame last_;
  Pose world_from_last_ = Pose::Identity();
  Pose last_step_ = Pose::Identity();
  /// The lengths of those that were aligned.
  std::vector<double> steps_;
};

}  // namespace backsight
