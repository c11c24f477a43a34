#pragma once

#include "engine/odometry/sequence.hpp"
#include "engine/pipeline/pair_run.hpp"

namespace backsight {

struct ChainOptions {
  /// What each frame is registered to: the last frames as they lie, or as in the paper the last one alone.
  bool to_local_map = true;
  /// The pair method's.
  Settings settings{};
};

struct FrameOutcome {
  Pose world_from_scan = Pose::Identity();
  /// Of the step to this frame.
  Verdict verdict = Verdict::kAligned;
  std::vector<Reason> reasons{};
};

struct Trajectory {
  std::vector<FrameOutcome> frames;
  double seconds = 0;

  size_t count(Verdict verdict) const { return std::ranges::count(frames, verdict, &FrameOutcome::verdict); }
};

/// Odometry by any pair method. The world is the first frame's.
Trajectory chain_scans(const Sequence& sequence, const PairMethod& method, const ChainOptions& options,
                       const Progress& progress = {});

}  // namespace backsight
