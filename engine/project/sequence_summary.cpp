#include "engine/project/sequence_summary.hpp"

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
  const std::optional<double> unit = sequence.frames.front()->metres_per_unit;
  double path = 0;
  for (size_t i = 1; i < frames.size(); ++i)
    path += pose_error(frames[i].world_from_scan, frames[i - 1].world_from_scan).distance;
  std::vector<SummaryRow> rows = {
      {"Frames",
       fmt::format("{}: {} doubtful, {} failed", frames.size(), trajectory.count(Verdict::kDoubtful),
                   trajectory.count(Verdict::kFailed)),
       "By the verdict on the step to each."},
      {"Path", length_text(path, unit), "The length of the trajectory."},
      {"Time",
       fmt::format("{}, {:.0f} frames/s", seconds_text(trajectory.seconds),
                   static_cast<double>(frames.size()) / trajectory.seconds),
       ""}};
  const std::optional<TrajectoryError> error = trajectory_error(trajectory, sequence);
  if (!error) return rows;
  rows.push_back({"Step error",
                  length_text(error->step.distance, unit) + ", " + angle_text(error->step.degrees),
                  "The median from frame to frame, against the poses in the log."});
  rows.push_back({"Wrong steps",
                  fmt::format("{}, {} called aligned", error->wrong_steps, error->wrong_aligned_steps),
                  "Over 5 degrees or 0.3 m from the poses in the log."});
  if (error->drift)
    rows.push_back({"Drift", percent_text(*error->drift),
                    "The mean over all stretches of 100 m, against the poses in the log."});
  return rows;
}

}  // namespace backsight
