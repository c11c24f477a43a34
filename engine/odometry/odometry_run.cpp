#include "engine/odometry/odometry_run.hpp"

#include <sys/resource.h>

#include "engine/core/stopwatch.hpp"
#include "engine/odometry/in_order.hpp"
#include "engine/odometry/loops/closures.hpp"
#include "engine/odometry/scan_chain.hpp"
#include "engine/odometry/tracker.hpp"

namespace backsight {
namespace {

/// A frame on its way to a method, or why there is none.
template <class Frame>
struct Arrival {
  std::optional<Frame> frame{};
  size_t points = 0;
  size_t kept_points = 0;
  std::string problem{};
};

/// `read(index, arrival)` fills an arrival, and `place(frame)` is given what came of it, if anything.
template <class Frame, class Read, class Place>
Trajectory follow_frames(const Sequence& sequence, const Read& read, const Place& place,
                         const Progress& progress) {
  Trajectory trajectory;
  const auto arrive = [&](size_t index) {
    progress.throw_if_cancelled();
    Arrival<Frame> arrival;
    read(index, arrival);
    return arrival;
  };
  stream_in_order(sequence.size(), arrive, [&](size_t index, Arrival<Frame> arrival) {
    progress.step(index, sequence.size())
        .report(0, fmt::format("Frame {} of {}", index + 1, sequence.size()));
    trajectory.points += arrival.points;
    trajectory.kept_points += arrival.kept_points;
    FrameOutcome& outcome = trajectory.frames.emplace_back(place(std::move(arrival.frame)));
    if (arrival.problem.empty()) return;
    trajectory.problems.push_back(arrival.problem);
    outcome.verdict = Verdict::kFailed;
    outcome.reasons = {{"unreadable", arrival.problem}};
  });
  return trajectory;
}

/// Only reading is forgiven: a sampler's error would be the same for every frame.
template <class Frame>
std::optional<std::pair<LidarFrame, SampledPoints>> read_and_sample(const Sequence& sequence, size_t index,
                                                                    const SampleFunction& sampler,
                                                                    Arrival<Frame>& arrival) {
  LidarFrame frame;
  try {
    frame = sequence.frame(index);
  } catch (const InputError& error) {
    arrival.problem = error.what();
    return std::nullopt;
  }
  SampledPoints sample{frame.returns()};
  arrival.points = sample.kept.size();
  if (sampler) sample = sampler(frame);
  arrival.kept_points = sample.kept.size();
  return std::pair(std::move(frame), std::move(sample));
}

Trajectory track_frames(const Sequence& sequence, const OdometryMethod& method,
                        const OdometryRequest& request, const SampleFunction& sampler,
                        const Progress& progress) {
  if (sequence.is_planar)
    throw UsageError(sequence.name + " has 2D scans, which take a pair method such as ars");
  const LidarFrame first = sequence.frame(sequence.first_readable);
  Tracker tracker(method, request.settings, first, request.rescuer);
  const auto read = [&](size_t index, Arrival<ReadyFrame>& arrival) {
    if (auto read_frame = read_and_sample(sequence, index, sampler, arrival))
      arrival.frame = tracker.make_ready(std::move(read_frame->first), std::move(read_frame->second));
  };
  const auto place = [&](std::optional<ReadyFrame> ready) {
    const Pose file_from_sensor = ready ? ready->frame.file_from_sensor : first.file_from_sensor;
    FrameOutcome outcome =
        ready ? tracker.add(std::move(*ready), progress.silent()) : FrameOutcome{tracker.skip()};
    outcome.world_from_scan = first.file_from_sensor * outcome.world_from_scan * file_from_sensor.inverse();
    outcome.world_from_scan.translation() /= sequence.metres_per_unit.value_or(1);
    outcome.sensor = file_from_sensor.translation() / sequence.metres_per_unit.value_or(1);
    return outcome;
  };
  Trajectory trajectory = follow_frames<ReadyFrame>(sequence, read, place, progress);
  trajectory.frames[0].sweep = trajectory.frames[1].sweep;
  trajectory.voxel = tracker.scale().voxel;
  return trajectory;
}

Trajectory chain_frames(const Sequence& sequence, const PairMethod& method, const OdometryRequest& request,
                        const SampleFunction& sampler, const Progress& progress) {
  Settings own;
  for (const Parameter& parameter : method.parameters()) {
    if (request.settings.contains(parameter.key)) own[parameter.key] = request.settings.at(parameter.key);
  }
  ScanChain chain(method, {request.to_local_map, own}, sequence, progress.silent());
  const auto read = [&](size_t index, Arrival<ScanPtr>& arrival) {
    if (sampler) {
      if (const auto sampled = read_and_sample(sequence, index, sampler, arrival))
        arrival.frame = sequence.scan_of(index, sampled->first, sampled->second.kept);
      return;
    }
    try {
      arrival.frame = sequence.scan(index);
      arrival.points = arrival.kept_points = (*arrival.frame)->points.size();
    } catch (const InputError& error) {
      arrival.problem = error.what();
    }
  };
  Eigen::Vector3d sensor = Eigen::Vector3d::Zero();
  const auto place = [&](const std::optional<ScanPtr>& scan) {
    FrameOutcome outcome = chain.add_frame(scan.value_or(std::make_shared<Scan>()), progress.silent());
    if (scan) sensor = (*scan)->scanner.value_or(Eigen::Vector3d::Zero());
    outcome.sensor = sensor;
    return outcome;
  };
  Trajectory trajectory = follow_frames<ScanPtr>(sequence, read, place, progress);
  trajectory.voxel = chain.voxel() * sequence.metres_per_unit.value_or(1);
  return trajectory;
}

}  // namespace

std::string usual_odometry(const Sequence& sequence) {
  return sequence.is_planar ? "ars" : "kiss-icp";
}

Trajectory run_odometry(const Sequence& sequence, const OdometryRequest& request, const Progress& progress) {
  validate(request.settings, joint_parameters(*request.method, request.sampler));
  if (sequence.size() < 2) throw InputError(sequence.name + ": a sequence needs two scans or more");
  const Stopwatch watch;
  const SampleFunction sampler =
      request.sampler != nullptr ? request.sampler->prepare(request.settings) : nullptr;
  const auto* const odometry = dynamic_cast<const OdometryMethod*>(request.method);
  const auto* const pair = dynamic_cast<const PairMethod*>(request.method);
  if (odometry == nullptr && pair == nullptr)
    throw UsageError("a sampler cannot follow a sequence by itself; give it with --sampler");
  const Progress tracking = progress.part(0, 0.9);
  Trajectory trajectory = odometry != nullptr ? track_frames(sequence, *odometry, request, sampler, tracking)
                                              : chain_frames(sequence, *pair, request, sampler, tracking);
  if (sequence.size() - trajectory.problems.size() < 2) throw InputError(trajectory.problems.front());
  std::ranges::copy(sequence.steps_back_in_time(), std::back_inserter(trajectory.problems));
  if (request.closes_loops && request.rescuer != nullptr) {
    const Stopwatch closing;
    trajectory.closures = find_closures(sequence, trajectory, *request.rescuer, progress.part(0.9, 1));
    adjust_to_closures(sequence, trajectory);
    trajectory.loop_seconds = closing.seconds();
  }
  trajectory.seconds = watch.seconds();
  rusage usage{};
  ::getrusage(RUSAGE_SELF, &usage);
  trajectory.peak_megabytes = static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
  return trajectory;
}

}  // namespace backsight
