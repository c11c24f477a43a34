#pragma once

#include "engine/method/sampler.hpp"
#include "engine/odometry/sequence.hpp"
#include "engine/odometry/trajectory.hpp"

namespace backsight {

struct OdometryRequest {
  /// An odometry method, or a pair method to be chained.
  const Method* method = nullptr;
  const Sampler* sampler = nullptr;
  /// Of both.
  Settings settings{};
  /// For a pair method: whether a frame is fitted to the last frames as they lie, or to the last one alone.
  bool to_local_map = true;
  /// Searches for a frame that does not fit where it was expected, and for the ends of loops.
  const PairMethod* rescuer = nullptr;
  bool closes_loops = true;
};

/// The id of the method that suits a sequence.
std::string usual_odometry(const Sequence& sequence);

/// Frames that cannot be read are reported, and bridged.
Trajectory run_odometry(const Sequence& sequence, const OdometryRequest& request,
                        const Progress& progress = {});

}  // namespace backsight
