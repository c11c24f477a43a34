#include "engine/project/trajectory_json.hpp"

namespace backsight {
namespace {

Json frame_to_json(const FrameOutcome& frame) {
  Json reasons = Json::array();
  for (const Reason& reason : frame.reasons)
    reasons.push_back({{"code", reason.code}, {"text", reason.text}});
  return {{"world_from_scan", to_json(frame.world_from_scan)},
          {"verdict", name_of(frame.verdict)},
          {"reasons", reasons},
          {"sweep", std::vector<double>(frame.sweep.begin(), frame.sweep.end())},
          {"sensor", to_json(frame.sensor)}};
}

FrameOutcome frame_from_json(const Json& json) {
  FrameOutcome frame{pose_from_json(json.at("world_from_scan")), Verdict::kFailed};
  for (const Verdict verdict : {Verdict::kAligned, Verdict::kDoubtful}) {
    if (json.at("verdict") == name_of(verdict)) frame.verdict = verdict;
  }
  for (const Json& reason : json.at("reasons"))
    frame.reasons.push_back({reason.at("code"), reason.at("text")});
  for (int i = 0; i < 6; ++i) frame.sweep[i] = json.at("sweep").at(i);
  frame.sensor = vector_from_json(json.at("sensor"));
  return frame;
}

}  // namespace

Json closure_to_json(const Closure& closure) {
  return {{"later", closure.later},
          {"earlier", closure.earlier},
          {"earlier_from_later", to_json(closure.earlier_from_later)},
          {"misclosure", closure.misclosure},
          {"disabled", closure.is_disabled}};
}

Json trajectory_to_json(const Trajectory& trajectory) {
  Json json = {{"seconds", trajectory.seconds},   {"loop_seconds", trajectory.loop_seconds},
               {"points", trajectory.points},     {"kept_points", trajectory.kept_points},
               {"voxel", trajectory.voxel},       {"peak_megabytes", trajectory.peak_megabytes},
               {"problems", trajectory.problems}, {"frames", Json::array()},
               {"closures", Json::array()},       {"tracked", Json::array()}};
  for (const FrameOutcome& frame : trajectory.frames) json["frames"].push_back(frame_to_json(frame));
  for (const Closure& closure : trajectory.closures) json["closures"].push_back(closure_to_json(closure));
  for (const Pose& pose : trajectory.tracked) json["tracked"].push_back(to_json(pose));
  return json;
}

Trajectory trajectory_from_json(const Json& json) {
  Trajectory trajectory{{},
                        json.at("seconds"),
                        json.at("points"),
                        json.at("kept_points"),
                        json.at("voxel"),
                        json.at("peak_megabytes"),
                        json.at("problems"),
                        {},
                        {}};
  trajectory.loop_seconds = json.at("loop_seconds");
  for (const Json& frame : json.at("frames")) trajectory.frames.push_back(frame_from_json(frame));
  for (const Json& closure : json.at("closures"))
    trajectory.closures.push_back({closure.at("later"), closure.at("earlier"),
                                   pose_from_json(closure.at("earlier_from_later")), closure.at("misclosure"),
                                   closure.at("disabled")});
  for (const Json& pose : json.at("tracked")) trajectory.tracked.push_back(pose_from_json(pose));
  return trajectory;
}

bool is_whole(const Trajectory& trajectory, size_t frames) {
  return frames > 1 && trajectory.frames.size() == frames && trajectory.voxel > 0 &&
         trajectory.tracked.size() == (trajectory.closures.empty() ? 0 : frames) &&
         std::ranges::all_of(trajectory.closures, [&](const Closure& closure) {
           return closure.earlier < closure.later && closure.later < frames;
         });
}

}  // namespace backsight
