#include "engine/odometry/tracker.hpp"

#include "engine/core/statistics.hpp"
#include "engine/geometry/cell_index.hpp"
#include "engine/pipeline/pair_run.hpp"
#include "engine/solvers/rigid_fit.hpp"
#include "engine/verdict/reasons.hpp"

namespace backsight {
namespace {

TrackingScale tracking_scale(const LidarFrame& frame, const TrackingOptions& options) {
  std::vector<float> ranges = {0};
  for (const uint32_t index : frame.returns()) ranges.push_back(frame.points[index].norm());
  const float usual = std::max(1e-3F, quantile(ranges, 0.95) / 35);
  const float voxel = options.voxel.value_or(usual);
  if (voxel < usual / 16)
    throw UsageError(
        fmt::format("a voxel size of {:.3g} would exhaust the memory with these frames; the finest is {:.3g}",
                    voxel, usual / 16));
  const TrackingScale scale{voxel, options.min_range.value_or(2 * voxel),
                            options.max_range.value_or(150 * voxel)};
  if (scale.min_range >= scale.max_range)
    throw UsageError(fmt::format("min_range is {:.3g} m, so max_range must be more than {:.3g} m",
                                 scale.min_range, scale.max_range));
  return scale;
}

ScanPtr scan_round_sensor(const ReadyFrame& ready) {
  auto scan = std::make_shared<Scan>();
  for (const uint32_t index : ready.frame.returns()) scan->points.push_back(ready.frame.points[index]);
  scan->scanner = Eigen::Vector3d::Zero();
  return scan;
}

Reason misfit_reason(const MapFit& fit) {
  if (fit.is_hopeless()) return {"no_overlap", "The frame shares next to no surface with the map."};
  return {"poor_fit", "The frame does not lie well on the map."};
}

}  // namespace

Tracker::Tracker(const OdometryMethod& method, Settings settings, const LidarFrame& first,
                 const PairMethod* rescuer)
    : method_(method),
      settings_(std::move(settings)),
      options_(tracking_description().read(settings_)),
      scale_(tracking_scale(first, options_)),
      rescuer_(rescuer) {}

ReadyFrame Tracker::make_ready(LidarFrame frame, SampledPoints sample) const {
  ReadyFrame ready{std::move(frame), {}, std::move(sample.landmarks)};
  const bool is_timed = options_.deskew && !ready.frame.times.empty();
  CellIndex cells(sample.kept.size() / 16);
  Cell last_cell{1 << 30};
  for (const uint32_t index : sample.kept) {
    const Point& point = ready.frame.points[index];
    const Cell cell = cell_of(point, 2 / scale_.voxel);
    if (cell == std::exchange(last_cell, cell)) continue;
    const uint32_t count = cells.size();
    if (cells.add(cell) <= count || point.norm() < scale_.min_range || point.norm() > scale_.max_range)
      continue;
    ready.thinned.points.push_back(point);
    if (is_timed) ready.thinned.times.push_back(ready.frame.times[index]);
  }
  if (options_.images == TrackingOptions::Images::kAlways && !ready.landmarks)
    ready.landmarks = find_landmarks(LidarImage(ready.frame));
  return ready;
}

Pose Tracker::skip() {
  ++periods_;
  return pose_ * pose_after(periods_ * sweep_.value_or(Vector6d::Zero()));
}

void Tracker::start_map(const ReadyFrame& first) {
  odometer_ = method_.start(scale_, settings_);
  surfaces_ = GaussianMap(1.5F * scale_.voxel);
  add_to_map(first, pose_);
}

void Tracker::add_to_map(const ReadyFrame& frame, const Pose& predicted) {
  const Points points = frame.thinned.deskewed(sweep_.value_or(Vector6d::Zero()));
  odometer_->add(points, pose_, predicted);
  surfaces_.add(moved(pose_, points));
  surfaces_.follow(pose_.translation().cast<float>(), scale_.max_range);
}

Tracker::Placement Tracker::settle(const ReadyFrame& now, const Pose& guess, const Progress& progress) const {
  // Until the motion is known the map is skewed, and the frame fits it best as it is.
  const auto deskewed_for = [&](const Pose& pose) {
    return sweep_ ? now.thinned.deskewed(sweep_to(pose)) : now.thinned.points;
  };
  Points points = deskewed_for(guess);
  Pose pose = odometer_->place(points, guess, progress);
  const PoseError surprise = pose_error(pose, guess);
  if (sweep_ && !now.thinned.times.empty() &&
      (surprise.distance > 0.1 * scale_.voxel || surprise.degrees > 0.3)) {
    points = deskewed_for(pose);
    pose = odometer_->place(points, pose, progress);
  }
  return {pose, fit_to_map(surfaces_, points, pose)};
}

std::optional<ImageMotion> Tracker::motion_in_images(ReadyFrame& now) {
  for (ReadyFrame* each : {&*last_, &now}) {
    if (!each->landmarks) each->landmarks = find_landmarks(LidarImage(each->frame));
  }
  return motion_from_matches(match_landmarks(*now.landmarks, *last_->landmarks),
                             options_.deskew && sweep_ ? *sweep_ : Vector6d::Zero());
}

std::optional<Pose> Tracker::search_for(const ReadyFrame& now, const Progress& progress) const {
  if (rescuer_ == nullptr) return std::nullopt;
  const PairResult result =
      register_pair(PreparedScan(scan_round_sensor(now)), PreparedScan(scan_round_sensor(*last_)), *rescuer_,
                    {.common = without_precision_stage()}, progress);
  if (result.judgement.verdict != Verdict::kAligned) return std::nullopt;
  return pose_ * *result.target_from_source;
}

/// False if the images cannot be trusted to.
bool Tracker::hold_by_images(const ImageMotion& motion, Placement& placement) const {
  const Pose last_from_world = pose_.inverse();
  std::vector<Vector6d> steps;
  for (const Vector6d& step : placement.fit.free_steps())
    steps.emplace_back(
        (Vector6d() << last_from_world.linear() * step.head<3>(), last_from_world.linear() * step.tail<3>())
            .finished());
  const Vector6d sweep = options_.deskew ? sweep_to(pose_ * motion.before_from_now) : Vector6d::Zero();
  const Eigen::Vector3d centre = last_from_world * placement.fit.constraint.centre;
  // From the images' own pose to the geometry's, but for what the geometry leaves free.
  Pose step = last_from_world * placement.pose;
  for (const Vector6d& free : steps) {
    const Eigen::Vector3d slide = free.tail<3>();
    step.translation() += slide * slide.dot(motion.before_from_now.translation() - step.translation());
  }
  step = slide_to_matches(step, motion.inliers, sweep, steps, centre);
  const PoseError disagreement = pose_error(step, motion.before_from_now);
  if (disagreement.distance > scale_.voxel / 4 || disagreement.degrees > 1) return false;
  placement.pose = pose_ * step;
  // Shading and the staircase along edges travel with the sensor, so on bare walls the images always say
  // "still".
  std::vector<float> footprints;
  for (const LandmarkMatch& match : motion.inliers) footprints.push_back(match.now.footprint);
  const double travelled =
      std::ranges::max(steps, {},
                       [&](const Vector6d& free) { return std::abs(free.tail<3>().dot(step.translation())); })
          .tail<3>()
          .dot(step.translation());
  return std::abs(travelled) > quantile(footprints, 0.25) / 2;
}

FrameOutcome Tracker::locate(ReadyFrame& now, const Pose& predicted, const Progress& progress) {
  const bool may_look = options_.images != TrackingOptions::Images::kNever;
  const bool looks_first = may_look && (now.landmarks || was_loose_);
  std::optional<ImageMotion> motion = looks_first ? motion_in_images(now) : std::nullopt;
  Placement best = settle(now, motion ? pose_ * motion->before_from_now : predicted, progress);
  const auto is_unsure = [&] { return best.fit.is_poor() || !best.fit.free_steps().empty(); };
  const auto try_from = [&](const Pose& guess) {
    if (const Placement other = settle(now, guess, progress); other.fit.merit() > best.fit.merit())
      best = other;
  };
  if (motion && best.fit.is_poor()) try_from(predicted);
  if (may_look && !looks_first && is_unsure()) {
    motion = motion_in_images(now);
    if (motion) try_from(pose_ * motion->before_from_now);
  }
  // A frame that has slid along a street still fits road and fronts, but less well than the last one did; or
  // it is loose, since what would hold it has nothing to lie on.
  bool has_dropped = best.fit.merit() < 0.88 * usual_merit_;
  bool is_confirmed = false;
  if (best.fit.is_poor() || has_dropped || (is_unsure() && !was_loose_ && !motion)) {
    if (const std::optional<Pose> found = search_for(now, progress)) {
      try_from(*found);
      const PoseError apart = pose_error(best.pose, *found);
      has_dropped = apart.distance > scale_.voxel / 2;
      // A jolt within the sweep spoils the fit to the map, and not the step.
      is_confirmed = apart.distance < scale_.voxel / 5 && apart.degrees < 1 && !best.fit.is_hopeless();
    }
  }
  usual_merit_ = (usual_merit_ + best.fit.merit()) / 2;
  was_loose_ = !best.fit.free_steps().empty();
  if ((best.fit.is_poor() && !is_confirmed) || has_dropped)
    return {
        best.pose, best.fit.is_hopeless() ? Verdict::kFailed : Verdict::kDoubtful, {misfit_reason(best.fit)}};
  if (!was_loose_) return {best.pose};
  if (motion && hold_by_images(*motion, best))
    return {best.pose,
            Verdict::kAligned,
            {{"held_by_images", "Image matches constrain what the geometry leaves free."}}};
  return {best.pose, Verdict::kDoubtful, {Wording::loose(best.fit.constraint)}};
}

/// A recording may start in motion. One frame is too sparse a map for planes, and ICP clings to its rings.
FrameOutcome Tracker::take_first_step(ReadyFrame& now, const Progress& progress) {
  const std::optional<Pose> found = search_for(now, progress);
  FrameOutcome outcome = locate(now, found.value_or(pose_), progress);
  if (!now.thinned.times.empty()) {
    sweep_ = sweep_to(found.value_or(outcome.world_from_scan));
    start_map(*last_);
    outcome = locate(now, outcome.world_from_scan, progress);
  }
  if (!found || pose_error(outcome.world_from_scan, *found).distance < scale_.voxel / 30) return outcome;
  // Rings can pass for a hold in the search too, so a direction that the map leaves free stays doubtful.
  if (!was_loose_) return {*found};
  if (outcome.verdict != Verdict::kAligned) outcome.world_from_scan = *found;
  return outcome;
}

FrameOutcome Tracker::add(ReadyFrame now, const Progress& progress) {
  constexpr size_t kFewestPoints = 30;
  if (last_ && last_->frame.seconds && now.frame.seconds) {
    // Whole frames may be lost; a clock that was set meanwhile says nothing.
    const double by_clock = (*now.frame.seconds - *last_->frame.seconds) / now.frame.sweep_seconds;
    if (by_clock > 0.5 && by_clock < 100) periods_ = by_clock - 1;
  }
  const Pose predicted = skip();
  if (now.thinned.points.size() < kFewestPoints)
    return {predicted, Verdict::kFailed, {{"no_surface", "The frame has too few points within range."}}};
  FrameOutcome outcome;
  if (last_) {
    outcome = sweep_ ? locate(now, predicted, progress) : take_first_step(now, progress);
    // Or rounding would build up in it, step by step.
    outcome.world_from_scan.linear() = nearest_rotation(outcome.world_from_scan.linear());
    sweep_ = sweep_to(outcome.world_from_scan);
    if (!now.thinned.times.empty()) outcome.sweep = *sweep_;
    pose_ = outcome.world_from_scan;
    add_to_map(now, predicted);
  } else {
    start_map(now);
  }
  last_ = std::move(now);
  periods_ = 0;
  return outcome;
}

}  // namespace backsight
