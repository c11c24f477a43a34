#include "engine/odometry/loops/key_frames.hpp"

#include "engine/core/statistics.hpp"
#include "engine/geometry/voxel_grid.hpp"
#include "engine/odometry/cloud_map.hpp"
#include "engine/odometry/loops/limits.hpp"

namespace backsight {

KeyFrames::KeyFrames(const Sequence& sequence, const Trajectory& trajectory)
    : sequence_(sequence),
      trajectory_(trajectory),
      voxel_(trajectory.voxel / sequence.metres_per_unit.value_or(1)) {
  const std::vector<FrameOutcome>& frames = trajectory.frames;
  const size_t looked_at = sequence.is_planar ? 30 : 3;
  std::vector<double> radii = {voxel_};
  for (size_t i = 0; i < frames.size(); i += 1 + frames.size() / looked_at) {
    while (i + 1 < frames.size() && frames[i].verdict == Verdict::kFailed) ++i;
    if (frames[i].verdict == Verdict::kFailed) break;
    if (const ScanPtr scan = read(i); scan->points.size() > 2)
      radii.push_back(spread_of(first_in_each_voxel(scan->points, static_cast<float>(voxel_))).radius());
  }
  radius_ = std::max(voxel_, quantile(radii, 0.5));
  double way = 0;
  for (size_t i = 0; i < frames.size(); ++i) {
    const Pose pose = frames[i].world_from_sensor();
    const double step = i == 0 ? 0 : pose_error(pose, frames[i - 1].world_from_sensor()).distance;
    way += frames[i].verdict == Verdict::kAligned ? step : kLoopLimits.doubtful_way * step;
    const bool is_due =
        keys_.empty() || i + 1 == frames.size() ||
        pose_error(pose, keys_.back().world_from_key).distance > kLoopLimits.key_spacing * radius_;
    if (is_due && frames[i].verdict != Verdict::kFailed) keys_.push_back({i, pose, std::exchange(way, 0)});
  }
}

ScanPtr KeyFrames::read(size_t frame) const {
  const FrameOutcome& outcome = trajectory_.frames[frame];
  const LidarFrame lidar = sequence_.frame(frame);
  auto scan = std::make_shared<Scan>();
  scan->points =
      pick(placed_points(lidar, {.sweep = outcome.sweep}, sequence_, outcome.sensor), lidar.returns());
  if (!sequence_.is_planar) scan->points = first_in_each_voxel(scan->points, static_cast<float>(voxel_ / 6));
  scan->scanner = Eigen::Vector3d::Zero();
  scan->metres_per_unit = sequence_.metres_per_unit;
  return scan;
}

std::shared_ptr<const PreparedScan> KeyFrames::scan(size_t key) {
  constexpr size_t kMostKept = 12;
  for (const auto& [index, scan] : recent_) {
    if (index == key) return scan;
  }
  if (recent_.size() == kMostKept) recent_.pop_front();
  return recent_.emplace_back(key, std::make_shared<PreparedScan>(read(keys_[key].frame))).second;
}

const Eigen::VectorXf& KeyFrames::signature(size_t key) {
  constexpr int kRings = 12;
  constexpr int kBands = 8;
  const auto [entry, is_new] = signatures_.try_emplace(key, Eigen::VectorXf::Zero(kRings * kBands));
  if (!is_new) return entry->second;
  const auto radius = static_cast<float>(radius_);
  for (const Point& point : first_in_each_voxel(scan(key)->scan().points, static_cast<float>(voxel_))) {
    const auto ring = static_cast<int>(std::min(kRings - 1.0F, 5 * point.head<2>().norm() / radius));
    const auto band = static_cast<int>(std::clamp(3 + 12 * point.z() / radius, 0.0F, kBands - 1.0F));
    entry->second[ring * kBands + band] += 1;
  }
  return entry->second = entry->second.cwiseSqrt().normalized();
}

double KeyFrames::unlikeness(size_t first, size_t second) {
  return (signature(first) - signature(second)).norm() / std::numbers::sqrt2;
}

}  // namespace backsight
