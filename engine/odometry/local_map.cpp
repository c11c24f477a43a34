#include "engine/odometry/local_map.hpp"

#include "engine/core/parallel.hpp"
#include "engine/planar/shift_search.hpp"
#include "engine/prepare/planar.hpp"
#include "engine/solvers/icp.hpp"

namespace backsight {
namespace {

constexpr size_t kPointsOfFrame = 2000;

}  // namespace

void LocalMap::offer(const PlacedFrame& frame) {
  constexpr size_t kMostFrames = 20;
  if (!frames_.empty()) {
    const PoseError moved = pose_error(frame.world_from_local, frames_.back().world_from_local);
    if (moved.distance < 4 * voxel_ && moved.degrees < 10) return;
  }
  frames_.push_back(frame);
  if (frames_.size() > kMostFrames) frames_.pop_front();
}

Evidence LocalMap::evidence_for(const Level& level, const Pose& world_from_local) const {
  constexpr size_t kWitnesses = 4;
  Evidence sum;
  for (size_t i = frames_.size() - std::min(frames_.size(), kWitnesses); i < frames_.size(); ++i) {
    const LevelPair levels{level, frames_[i].scan->level(voxel_)};
    const Evidence each =
        weigh_evidence(levels, levels, frames_[i].world_from_local.inverse() * world_from_local, {500, 0.7F});
    sum = {sum.agreeing + each.agreeing, sum.contradicting + each.contradicting, sum.missing + each.missing,
           sum.support + each.support};
  }
  return sum;
}

std::vector<Contender> LocalMap::fit(const PreparedScan& scan, const std::vector<Pose>& poses,
                                     const Progress& progress) const {
  const Pose world_from_map = frames_.back().world_from_local;
  const Surface surface = surface_in(world_from_map.inverse());
  const KdTree tree(surface.points);
  const Level& level = scan.level(voxel_, progress);
  const IcpOptions options{.reach = 6 * voxel_,
                           .first_width = 3 * voxel_,
                           .last_width = 0.8F * voxel_,
                           .least_cosine = 0.8F,
                           .signed_normals = level.viewpoint().basis != Viewpoint::Basis::kNone,
                           .keep_level = is_planar(level),
                           .max_iterations = 15,
                           .tolerance = 0.02F};
  std::vector<Contender> fits(poses.size());
  for_each_index(poses.size(), 1, [&](size_t i) {
    fits[i].pose = world_from_map * run_icp(level.sample(kPointsOfFrame), surface.span(), tree,
                                            world_from_map.inverse() * poses[i], options, progress)
                                        .target_from_source;
    fits[i].evidence = evidence_for(level, fits[i].pose);
  });
  return fits;
}

Surface LocalMap::surface_in(const Pose& frame_from_world) const {
  Surface surface;
  for (const PlacedFrame& frame : frames_) {
    const FastPose pose(frame_from_world * frame.world_from_local);
    const SurfaceSpan own = frame.scan->level(voxel_).sample(kPointsOfFrame);
    for (size_t i = 0; i < own.size(); ++i) surface.add(pose * own.points[i], pose.turn(own.normals[i]));
  }
  return surface;
}

std::vector<Pose> LocalMap::search(const PlacedFrame& guess, double gate, const Progress& progress) const {
  constexpr int kDegreesApart = 3;
  constexpr size_t kMostPoses = 40;
  const Level& level = guess.scan->level(voxel_);
  if (!is_planar(level)) return {};
  PlanPoints map;
  for (const Point& point : surface_in(guess.world_from_local.inverse()).points)
    map.emplace_back(point.head<2>());
  std::vector<double> turns;
  for (int degrees = -90; degrees <= 90; degrees += kDegreesApart) turns.push_back(to_radians(degrees));
  const PlanPoint eye = level.viewpoint().position.head<2>();
  const PlanPoint radius = PlanPoint::Constant(static_cast<float>(gate));
  const auto tolerance =
      static_cast<float>(std::max<double>(voxel_, to_radians(kDegreesApart / 2.0) * level.spread().radius()));
  std::vector<Pose> poses =
      best_shifts(plan_points(*guess.scan, level, voxel_), map, turns,
                  {tolerance, kMostPoses, Eigen::AlignedBox2f(eye - radius, eye + radius), eye}, progress)
          .poses;
  for (Pose& pose : poses) pose = guess.world_from_local * pose;
  return poses;
}

}  // namespace backsight
