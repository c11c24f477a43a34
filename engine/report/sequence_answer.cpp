#include "engine/report/sequence_answer.hpp"

#include "engine/odometry/trajectory_error.hpp"
#include "engine/project/trajectory_json.hpp"
#include "engine/report/sequence_summary.hpp"

namespace backsight {
namespace {

Json trajectory_error_json(const TrajectoryError& error) {
  return {{"median_degrees", error.step.degrees},
          {"median_distance", error.step.distance},
          {"wrong_steps", error.wrong_steps},
          {"wrong_aligned_steps", error.wrong_aligned_steps},
          {"drift", or_null(error.drift)},
          {"absolute_rmse", error.absolute_rmse},
          {"relative_rmse", error.relative_rmse.distance},
          {"relative_rmse_degrees", error.relative_rmse.degrees},
          {"end_distance", error.end_distance},
          {"path", error.path}};
}

}  // namespace

Json sequence_answer(const Sequence& sequence, const Trajectory& trajectory) {
  const std::optional<TrajectoryError> error = trajectory_error(trajectory, sequence);
  Json answer = {{"verdict", name_of(verdict_of(trajectory))},
                 {"frames", Json::array()},
                 {"loops", Json::array()},
                 {"seconds", trajectory.seconds},
                 {"loop_seconds", trajectory.loop_seconds},
                 {"frames_per_second", trajectory.frames_per_second()},
                 {"kept_share", trajectory.kept_share()},
                 {"peak_megabytes", trajectory.peak_megabytes},
                 {"voxel", trajectory.voxel},
                 {"problems", problems_of(sequence, trajectory)},
                 {"reference_error", error ? trajectory_error_json(*error) : Json()}};
  for (const FrameOutcome& frame : trajectory.frames) {
    Json codes = Json::array();
    for (const Reason& reason : frame.reasons) codes.push_back(reason.code);
    answer["frames"].push_back({{"world_from_scan", to_json(frame.world_from_scan)},
                                {"verdict", name_of(frame.verdict)},
                                {"reason_codes", codes}});
  }
  for (const Closure& closure : trajectory.closures) answer["loops"].push_back(closure_to_json(closure));
  return answer;
}

}  // namespace backsight
