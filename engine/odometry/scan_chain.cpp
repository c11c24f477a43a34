#include "engine/odometry/scan_chain.hpp"

#include <fmt/format.h>

#include "engine/core/statistics.hpp"
#include "engine/core/stopwatch.hpp"
#include "engine/odometry/local_map.hpp"
#include "engine/solvers/rigid_fit.hpp"
#include "engine/verdict/reasons.hpp"

namespace backsight {
namespace {

/// What is usual for the sequence, so that a frame in a cupboard is looked at like any other.
struct SequenceScale {
  float voxel = 1;
  double radius = 1;
};

SequenceScale scale_of(const Sequence& sequence) {
  constexpr size_t kLookedAt = 30;
  std::vector<float> voxels;
  std::vector<double> radii;
  for (size_t i = 0; i < sequence.frames.size(); i += 1 + sequence.frames.size() / kLookedAt) {
    if (sequence.frames[i]->points.size() < 3) continue;
    voxels.push_back(PreparedScan(sequence.frames[i]).natural_voxel());
    radii.push_back(spread_of(sequence.frames[i]->points).radius());
  }
  return voxels.empty() ? SequenceScale() : SequenceScale{quantile(voxels, 0.5), quantile(radii, 0.5)};
}

class ScanChain {
 public:
  ScanChain(const PairMethod& method, ChainOptions options, const SequenceScale& scale)
      : method_(method), options_(std::move(options)), scale_(scale), map_(scale.voxel / 2) {
    options_.settings["resolution"] = fmt::to_string(scale.voxel);
  }

  FrameOutcome add_frame(const ScanPtr& scan, const Progress& progress) {
    constexpr size_t kFewestPoints = 10;
    // Half the last step is as little off for a stop as for going on.
    const Pose guess = world_from_last_ * translation_by(last_step_.translation() / 2);
    PlacedFrame frame{std::make_shared<PreparedScan>(scan),
                      last_.scan ? guess * scan->file_from_local() : scan->file_from_local()};
    const bool is_blind = scan->points.size() < kFewestPoints;
    FrameOutcome outcome;
    if (is_blind) {
      outcome = {guess, Verdict::kFailed, {Wording::no_surface(*scan)}};
    } else if (last_.scan) {
      outcome = place(frame, progress);
    }
    outcome.world_from_scan = frame.world_from_local * scan->file_from_local().inverse();
    // Or rounding would build up in it, step by step.
    outcome.world_from_scan.linear() = nearest_rotation(outcome.world_from_scan.linear());
    frame.world_from_local = outcome.world_from_scan * scan->file_from_local();
    last_step_ = std::exchange(world_from_last_, outcome.world_from_scan).inverse() * outcome.world_from_scan;
    if (outcome.verdict == Verdict::kAligned && last_.scan) steps_.push_back(last_step_.translation().norm());
    if (!is_blind) map_.offer(last_ = frame);
    return outcome;
  }

 private:
  /// How far from its guess the sensor may be.
  double gate() const {
    constexpr size_t kRemembered = 50;
    double longest = steps_.size() < kRemembered ? scale_.radius / 4 : 0;
    for (const double step : std::span(steps_).last(std::min(steps_.size(), kRemembered)))
      longest = std::max(longest, step);
    return 1.2 * longest + scale_.radius / 10;
  }

  /// Adds the poses that the method finds against one earlier frame, its best first.
  Judgement propose(const PlacedFrame& frame, const PlacedFrame& earlier, std::vector<Pose>& poses,
                    const Progress& progress) const {
    const Scan& source = frame.scan->scan();
    const Scan& target = earlier.scan->scan();
    const Pose start = to_files(earlier.world_from_local.inverse() * frame.world_from_local, source, target);
    const PairResult result =
        register_pair(*frame.scan, *earlier.scan, method_,
                      {options_.settings, start, {}, {StartPrior::Knows::kPosition, gate()}}, progress);
    poses.push_back(earlier.world_from_local *
                    to_local(result.target_from_source.value_or(start), source, target));
    for (const Rival& rival : result.judgement.rivals)
      poses.push_back(earlier.world_from_local * to_local(rival.target_from_source, source, target));
    return result.judgement;
  }

  /// Moves the frame from its guess to where it belongs.
  FrameOutcome place(PlacedFrame& frame, const Progress& progress) const {
    constexpr size_t kMostAsked = 3;
    std::vector<Pose> poses;
    Judgement judgement = propose(frame, last_, poses, progress);
    Pose judged = poses.front();
    Pose chosen = judged;
    if (options_.to_local_map) {
      const bool is_unsure = judgement.verdict != Verdict::kAligned;
      const std::deque<PlacedFrame>& keys = map_.frames();
      for (size_t back = 1;
           back <= std::min(keys.size(), kMostAsked) && judgement.verdict != Verdict::kAligned; ++back) {
        if (keys[keys.size() - back].scan == last_.scan) continue;
        const size_t first = poses.size();
        const Judgement other = propose(frame, keys[keys.size() - back], poses, progress);
        if (other.verdict < judgement.verdict) std::tie(judgement, judged) = std::pair(other, poses[first]);
      }
      poses.push_back(frame.world_from_local);
      if (is_unsure) std::ranges::copy(map_.search(frame, gate(), progress), std::back_inserter(poses));
      chosen = std::ranges::max(map_.fit(*frame.scan, poses, progress), {}, [&](const Contender& each) {
                 return merit_of(each, frame);
               }).pose;
    }
    frame.world_from_local = chosen;
    if (separation(chosen, judged, frame.scan->level(scale_.voxel).spread()) > 2 * scale_.voxel)
      return {chosen,
              Verdict::kDoubtful,
              {{"by_map", "The local map puts it elsewhere than the scan before it does."}}};
    return {chosen, judgement.verdict,
            judgement.verdict == Verdict::kAligned ? std::vector<Reason>() : judgement.reasons};
  }

  /// A sensor seldom leaps, or turns right round, between two frames.
  double merit_of(const Contender& fit, const PlacedFrame& guess) const {
    constexpr float kLeniency = 3;
    const PoseError jump = pose_error(fit.pose, guess.world_from_local, -guess.scan->scan().origin);
    return fit.evidence.score(kLeniency) /
           (1 + std::pow(jump.distance / gate(), 4) + std::pow(jump.degrees / 70, 4));
  }

  const PairMethod& method_;
  ChainOptions options_;
  SequenceScale scale_;
  LocalMap map_;
  /// The last frame that had points.
  PlacedFrame last_;
  Pose world_from_last_ = Pose::Identity();
  Pose last_step_ = Pose::Identity();
  /// The lengths of those that were aligned.
  std::vector<double> steps_;
};

}  // namespace

Trajectory chain_scans(const Sequence& sequence, const PairMethod& method, const ChainOptions& options,
                       const Progress& progress) {
  validate(options.settings, method.parameters());
  const Stopwatch watch;
  SequenceScale scale = scale_of(sequence);
  scale.voxel = common_description().read(options.settings).resolution.value_or(scale.voxel);
  ScanChain chain(method, options, scale);
  Trajectory trajectory;
  const size_t count = sequence.frames.size();
  for (size_t i = 0; i < count; ++i) {
    progress.step(i, count).report(0, fmt::format("Frame {} of {}", i + 1, count));
    trajectory.frames.push_back(chain.add_frame(sequence.frames[i], progress.silent()));
  }
  trajectory.seconds = watch.seconds();
  return trajectory;
}

}  // namespace backsight
