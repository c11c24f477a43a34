#pragma once

#include "engine/method/method.hpp"
#include "engine/pipeline/pair_result.hpp"
#include "engine/precision/accuracy.hpp"
#include "engine/precision/precise_fit.hpp"
#include "engine/precision/scale_fit.hpp"

namespace backsight {

/// The precision stage's part in a pair run. Poses are between the coordinates of the scans' `points`.
class Measurement {
 public:
  /// Finds the pose that the scans' own points ask for, near that of `voxel_fit`. The stage is left out if it
  /// is switched off, for planar scans, and where too little smooth surface is shared.
  Measurement(const PairInput& input, const Contender& voxel_fit);

  bool has_run() const { return fit_.has_value(); }
  /// That of the voxels, if the stage has not run.
  const Pose& pose() const { return pose_; }
  /// A correction within the noise is none.
  bool is_no_better_than(const Pose& other) const;
  const ScaleFit& scale() const { return scale_; }

  /// Puts the residuals at `published`, its deviations and accuracy, and ground that has moved into a result
  /// that has its verdict and the fit of the voxels.
  void describe(const Pose& published, PairResult& result);

 private:
  PoseCovariance covariance_for(const Fit& voxel_fit, const InstrumentFloor& floor) const;
  /// A scale error makes the pose doubtful where it moves the points far beyond their noise.
  void report_scale(Judgement& judgement) const;
  void describe_moved_ground(const Pose& published, PairResult& result) const;

  const PairInput& input_;
  Pose pose_;
  bool is_tight_;
  std::optional<ContactFinder> finder_;
  std::optional<PreciseFit> fit_;
  ScaleFit scale_;
};

/// Makes an aligned result doubtful if its accuracy is not within the user's tolerance.
void hold_to_tolerance(const CommonOptions& common, PairResult& result);

}  // namespace backsight
