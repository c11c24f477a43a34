#include "engine/report/sequence_summary.hpp"

#include <fmt/format.h>

#include "engine/core/units.hpp"
#include "engine/odometry/trajectory_error.hpp"

namespace backsight {

Verdict verdict_of(const Trajectory& trajectory) {
  const size_t frames = trajectory.frames.size();
  if (trajectory.count(Verdict::kAligned) == frames) return Verdict::kAligned;
  return trajectory.count(Verdict::kFailed) + 1 == frames ? Verdict::kFailed : Verdict::kDoubtful;
}

std::vector<SummaryRow> summarise_sequence(const Sequence& sequence, const Trajectory& trajectory) {
  const std::vector<FrameOutcome>& frames = trajectory.frames;
  const std::optional<double> unit = sequence.metres_per_unit;
  double path = 0;
  for (size_t i = 1; i < frames.size(); ++i)
    path += pose_error(frames[i].world_from_scan, frames[i - 1].world_from_scan).distance;
  std::vector<SummaryRow> rows = {
      {"Frames",
       fmt::format("{}: {} doubtful, {} failed", frames.size(), trajectory.count(Verdict::kDoubtful),
                   trajectory.count(Verdict::kFailed)),
       "Each frame has the verdict on the step that leads to it."},
      {"Path", length_text(path, unit), "The length of the trajectory."},
      {"Time",
       fmt::format("{}, {:.0f} frames/s", seconds_text(trajectory.seconds), trajectory.frames_per_second()),
       "With reading the frames."},
      {"Points kept", percent_text(trajectory.kept_share()), "What the sampler passed on to the method."},
      {"Memory", fmt::format("{:.0f} MB", trajectory.peak_megabytes),
       "The peak of the whole program, up to the end of the run."}};
  double worst = 0;
  size_t used = 0;
  for (const Closure& closure : trajectory.closures) {
    used += closure.is_disabled ? 0 : 1;
    worst = std::max(worst, closure.is_disabled ? 0 : closure.misclosure);
  }
  if (used > 0)
    rows.push_back({"Loops", fmt::format("{} closed, by up to {}", used, length_text(worst, unit)),
                    "Returns to an earlier place, and the largest drift that they removed."});
  if (sequence.camera_from_lidar)
    rows.push_back({"KITTI poses", "the camera's, by calib.txt",
                    "They are read and written in the camera's frame, as KITTI has them."});
  const std::optional<TrajectoryError> error = trajectory_error(trajectory, sequence);
  if (!error) return rows;
  rows.push_back({"Absolute error", length_text(error->absolute_rmse, unit),
                  "The RMSE of the positions, once the trajectory is fitted to the reference."});
  rows.push_back(
      {"Relative error",
       length_text(error->relative_rmse.distance, unit) + ", " + angle_text(error->relative_rmse.degrees),
       "The RMSE of the steps from frame to frame."});
  rows.push_back({"End error",
                  fmt::format("{}, {} of the way", length_text(error->end_distance, unit),
                              percent_text(error->end_distance / std::max(1e-9, error->path))),
                  "Of the last frame, as seen from the first."});
  rows.push_back({"Step error",
                  length_text(error->step.distance, unit) + ", " + angle_text(error->step.degrees),
                  "The median from frame to frame, against the reference."});
  rows.push_back({"Wrong steps",
                  fmt::format("{}, {} called aligned", error->wrong_steps, error->wrong_aligned_steps),
                  "Over 5 degrees or 0.3 m from the reference."});
  if (error->drift)
    rows.push_back({"Drift", percent_text(*error->drift),
                    "The mean over all stretches of 100 m, against the reference."});
  return rows;
}

std::vector<std::string> problems_of(const Sequence& sequence, const Trajectory& trajectory) {
  std::vector<std::string> problems = sequence.problems;
  std::ranges::copy(trajectory.problems, std::back_inserter(problems));
  return problems;
}

}  // namespace backsight
