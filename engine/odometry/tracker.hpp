#pragma once

#include "engine/method/odometry_method.hpp"
#include "engine/method/sampler.hpp"
#include "engine/odometry/map_fit.hpp"
#include "engine/odometry/trajectory.hpp"

namespace backsight {

/// A frame after all that can be done without knowing the one before.
struct ReadyFrame {
  LidarFrame frame;
  TimedPoints thinned;
  std::optional<Landmarks> landmarks;
};

/// What every odometry method shares: the prediction, deskewing, image matches and the verdict. Poses are
/// `world_from_sensor`, in metres.
class Tracker {
 public:
  /// `first` sets the scale. `rescuer` may be null; it searches for a frame that does not fit where it was
  /// expected.
  Tracker(const OdometryMethod& method, Settings settings, const LidarFrame& first,
          const PairMethod* rescuer);

  const TrackingScale& scale() const { return scale_; }

  /// Safe from any thread.
  ReadyFrame make_ready(LidarFrame frame, SampledPoints sample) const;
  FrameOutcome add(ReadyFrame now, const Progress& progress);
  /// For a frame that is missing: where the sensor should be by now.
  Pose skip();

 private:
  struct Placement {
    Pose pose;
    MapFit fit;
  };

  void start_map(const ReadyFrame& first);
  void add_to_map(const ReadyFrame& frame, const Pose& predicted);
  Vector6d sweep_to(const Pose& pose) const { return twist_to(pose_.inverse() * pose) / periods_; }
  Placement settle(const ReadyFrame& now, const Pose& guess, const Progress& progress) const;
  std::optional<ImageMotion> motion_in_images(ReadyFrame& now);
  std::optional<Pose> search_for(const ReadyFrame& now, const Progress& progress) const;
  bool hold_by_images(const ImageMotion& motion, Placement& placement) const;
  FrameOutcome take_first_step(ReadyFrame& now, const Progress& progress);
  FrameOutcome locate(ReadyFrame& now, const Pose& predicted, const Progress& progress);

  const OdometryMethod& method_;
  Settings settings_;
  TrackingOptions options_;
  TrackingScale scale_;
  const PairMethod* rescuer_;

  std::unique_ptr<Odometer> odometer_;
  GaussianMap surfaces_{1};
  /// The last frame that was placed.
  std::optional<ReadyFrame> last_;
  Pose pose_ = Pose::Identity();
  bool was_loose_ = false;
  /// Of the last few frames' fits.
  double usual_merit_ = 0.8;
  /// The motion in the time of one sweep, once it is known.
  std::optional<Vector6d> sweep_;
  /// How many sweeps the last frame lies behind the one at hand.
  double periods_ = 0;
};

}  // namespace backsight
