#pragma once

#include "engine/method/explanation.hpp"
#include "engine/verdict/judge.hpp"
#include "engine/verdict/metrics.hpp"

namespace backsight {

/// The name of the layer that goes with the reason `moved`.
inline constexpr const char* kMovedSurfaceLayer = "Moved surface";

struct StageSeconds {
  double prepare = 0;
  double propose = 0;
  double refine = 0;
  double judge = 0;

  double total() const { return prepare + propose + refine + judge; }
};

/// The pose that the method itself ranked first, before the refinement that all methods share.
struct OwnPose {
  Pose target_from_source = Pose::Identity();
  /// From there to the result's pose, at the centre of the source.
  PoseError refined_by{};
  std::optional<PoseError> error{};
};

/// Counts as failed until shown otherwise. Poses and places are in the files' own coordinates.
struct PairResult {
  /// The best guess, even when doubtful or failed.
  std::optional<Pose> target_from_source;
  Pose start = Pose::Identity();
  Judgement judgement;
  Fit fit;
  /// From the start, at the centre of the source: far from the origin the matrix's last column says nothing.
  PoseError moved;
  /// Against a truth, at the source's scanner.
  std::optional<PoseError> error;
  /// The summed differences of roll, pitch and yaw, as Osipov et al. measure rotation.
  std::optional<double> euler_error_degrees;
  double resolution = 0;
  std::optional<double> metres_per_unit;
  StageSeconds seconds;

  Explanation explanation;
  /// Surface that lies in the other scan's free space.
  Layer contradictions{"Contradicting points", Layer::Kind::kPoints, {}, {}};
  /// What the points of the layers are relative to.
  Eigen::Vector3d source_origin = Eigen::Vector3d::Zero();
  Eigen::Vector3d target_origin = Eigen::Vector3d::Zero();
  /// The scans' `scale`, for `between_numbers`.
  Eigen::Vector3d source_scale = Eigen::Vector3d::Ones();
  Eigen::Vector3d target_scale = Eigen::Vector3d::Ones();

  /// Absent if a direction is free, or the pose has failed.
  std::optional<Accuracy> accuracy{};
  /// The factor that was fitted to the source. It is part of `source_scale`, and the pose is for the source
  /// so scaled.
  double scale = 1;
  /// Absent for a pose that was given, or that targets have settled.
  std::optional<OwnPose> own{};

  /// A pose as users get it: a matrix to apply to the source file as it is.
  Eigen::Affine3d matrix_of(const Pose& pose) const {
    return between_numbers(pose, source_scale, target_scale);
  }
};

}  // namespace backsight
