#include "engine/odometry/scan_chain.hpp"

#include <fmt/format.h>

#include "engine/core/statistics.hpp"
#include "engine/solvers/rigid_fit.hpp"
#include "engine/verdict/reasons.hpp"

namespace backsight {

ScanChain::Scale ScanChain::scale_of(const Sequence& sequence, const Settings& settings,
                                     const Progress& progress) {
  constexpr size_t kLookedAt = 30;
  std::vector<float> voxels;
  std::vector<double> radii;
  for (size_t i = 0; i < sequence.size(); i += 1 + sequence.size() / kLookedAt) {
    progress.throw_if_cancelled();
    try {
      const ScanPtr scan = sequence.scan(i);
      if (scan->points.size() < 3) continue;
      voxels.push_back(PreparedScan(scan).natural_voxel());
      radii.push_back(spread_of(scan->points).radius());
    } catch (const InputError&) {
      // It is reported in its turn.
      continue;
    }
  }
  Scale scale = voxels.empty() ? Scale() : Scale{quantile(voxels, 0.5), quantile(radii, 0.5)};
  scale.voxel = common_description().read(settings).resolution.value_or(scale.voxel);
  return scale;
}

ScanChain::ScanChain(const PairMethod& method, ChainOptions options, const Sequence& sequence,
                     const Progress& progress)
    : method_(method),
      options_(std::move(options)),
      common_(common_description().read(options_.settings)),
      scale_(scale_of(sequence, options_.settings, progress)),
      map_(scale_.voxel / 2) {
  // A frame's few noisy points gain nothing from it, and the frame rate would suffer.
  common_.precision_stage &= common_description().is_set(&CommonOptions::precision_stage, options_.settings);
  common_.resolution = scale_.voxel;
}

FrameOutcome ScanChain::add_frame(const ScanPtr& scan, const Progress& progress) {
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

double ScanChain::gate() const {
  constexpr size_t kRemembered = 50;
  double longest = steps_.size() < kRemembered ? scale_.radius / 4 : 0;
  for (const double step : std::span(steps_).last(std::min(steps_.size(), kRemembered)))
    longest = std::max(longest, step);
  return 1.2 * longest + scale_.radius / 10;
}

Judgement ScanChain::propose(const PlacedFrame& frame, const PlacedFrame& earlier, std::vector<Pose>& poses,
                             const Progress& progress) const {
  const Scan& source = frame.scan->scan();
  const Scan& target = earlier.scan->scan();
  const Pose start = to_files(earlier.world_from_local.inverse() * frame.world_from_local, source, target);
  const PairResult result = register_pair(
      *frame.scan, *earlier.scan, method_,
      {options_.settings, start, {}, {StartPrior::Knows::kPosition, gate()}, common_}, progress);
  poses.push_back(earlier.world_from_local *
                  to_local(result.target_from_source.value_or(start), source, target));
  for (const Rival& rival : result.judgement.rivals)
    poses.push_back(earlier.world_from_local * to_local(rival.target_from_source, source, target));
  return result.judgement;
}

FrameOutcome ScanChain::place(PlacedFrame& frame, const Progress& progress) const {
  constexpr size_t kMostAsked = 3;
  std::vector<Pose> poses;
  Judgement judgement = propose(frame, last_, poses, progress);
  Pose judged = poses.front();
  Pose chosen = judged;
  if (options_.to_local_map) {
    const bool is_unsure = judgement.verdict != Verdict::kAligned;
    const std::deque<PlacedFrame>& keys = map_.frames();
    for (size_t back = 1; back <= std::min(keys.size(), kMostAsked) && judgement.verdict != Verdict::kAligned;
         ++back) {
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

double ScanChain::merit_of(const Contender& fit, const PlacedFrame& guess) const {
  constexpr float kLeniency = 3;
  const PoseError jump = pose_error(fit.pose, guess.world_from_local, -guess.scan->scan().origin);
  return fit.evidence.score(kLeniency) /
         (1 + std::pow(jump.distance / gate(), 4) + std::pow(jump.degrees / 70, 4));
}

}  // namespace backsight
