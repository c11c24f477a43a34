#include "engine/search/other_places.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"
#include "engine/search/limits.hpp"
#include "engine/search/plan_search.hpp"
#include "engine/search/shortlist.hpp"
#include "engine/search/up_directions.hpp"

namespace backsight {
namespace {

/// The surface of two scans that faces along one axis, to find the shifts along it at which they meet.
class FacingSurface {
 public:
  /// Each scan has the axis in its own frame.
  FacingSurface(const LevelPair& levels, const Point& source_axis, const Point& target_axis)
      : axis_(target_axis),
        across_(target_axis.unitOrthogonal()),
        along_(axis_.cross(across_)),
        voxel_(levels.voxel()),
        has_sides_(levels.has_signed_normals()) {
    constexpr size_t kMostAsking = 300;
    constexpr float kFacing = 0.9F;
    const SurfaceSpan source = levels.source.sample(8000);
    for (size_t i = 0; i < source.size() && asking_.size() < kMostAsking; ++i) {
      if (std::abs(source.normals[i].dot(source_axis)) > kFacing)
        asking_.add(source.points[i], source.normals[i]);
    }
    const SurfaceSpan target = levels.target.surface();
    for (size_t i = 0; i < target.size(); ++i) {
      if (std::abs(target.normals[i].dot(axis_)) > kFacing)
        columns_[column_of(target.points[i], target.normals[i])].push_back(target.points[i].dot(axis_));
    }
  }

  /// What to add to `pose` along the axis, best first.
  std::vector<float> meeting_shifts(const Pose& pose, size_t count) const {
    const FastPose target_from_source(pose);
    std::vector<float> gaps;
    for (size_t i = 0; i < asking_.size(); ++i) {
      const Point point = target_from_source * asking_.points[i];
      const auto column = columns_.find(column_of(point, target_from_source.turn(asking_.normals[i])));
      if (column == columns_.end()) continue;
      for (const float offset : column->second) gaps.push_back(offset - point.dot(axis_));
    }
    std::ranges::sort(gaps);
    std::vector<float> shifts;
    std::vector<size_t> votes;
    for (size_t begin = 0, end = 0; begin < gaps.size(); begin = end) {
      while (end < gaps.size() && gaps[end] < gaps[begin] + voxel_ &&
             (end == begin || gaps[end] < gaps[end - 1] + voxel_ / 3))
        ++end;
      if (end - begin < 3) continue;
      shifts.push_back(gaps[(begin + end) / 2]);
      votes.push_back(end - begin);
    }
    return pick(shifts, highest(votes, count));
  }

 private:
  Cell column_of(const Point& point, const Point& normal) const {
    return {floor_to_int(point.dot(across_) / voxel_), floor_to_int(point.dot(along_) / voxel_),
            static_cast<int>(has_sides_ && normal.dot(axis_) > 0)};
  }

  Point axis_;
  Point across_;
  Point along_;
  float voxel_;
  bool has_sides_;
  Surface asking_;
  CellMap<std::vector<float>> columns_;
};

}  // namespace

std::vector<Pose> shifted_poses(const LevelPair& levels, const Pose& pose, size_t shifts_each_way) {
  std::vector<Pose> poses;
  for (const PlaneFamily& family : plane_families(levels.target.sample(2000).normals, 3)) {
    const Eigen::Vector3d& axis = family.normal;
    const FacingSurface facing(levels, (pose.linear().transpose() * axis).cast<float>(), axis.cast<float>());
    for (const float shift : facing.meeting_shifts(pose, shifts_each_way + 1)) {
      if (std::abs(shift) > 2 * levels.voxel()) poses.push_back(translation_by(shift * axis) * pose);
    }
  }
  return poses;
}

std::vector<Contender> search_within(const PreparedPair& pair, const Ring& ring, bool keep_level,
                                     const Progress& progress) {
  const OtherPlaceLimits& limits = kOtherPlaceLimits;
  const LevelPair& coarse = pair.coarse();
  const auto plan_of = [&](const Level& level) {
    return PlanView(level, floor_near_z(level.surface().normals).value_or(Eigen::Vector3d::UnitZ()),
                    coarse.has_signed_normals(), kProposalLimits.most_walls);
  };
  const PlanView source = plan_of(coarse.source);
  const PlanView target = plan_of(coarse.target);
  const Eigen::Vector3d up = target.plan_from_scan().row(2);
  const FacingSurface floors(coarse, source.plan_from_scan().row(2).cast<float>(), up.cast<float>());
  const auto way_at = [&](const Pose& pose) {
    return (target.plan_from_scan() *
            (FastPose(pose) * coarse.source.viewpoint().position - coarse.target.viewpoint().position)
                .cast<double>())
        .eval();
  };
  const std::vector<double> headings = likely_headings(source, target, kProposalLimits.wide.headings);
  std::vector<std::vector<Pose>> by_heading(headings.size());
  for_each_index(headings.size(), 1, [&](size_t i) {
    size_t places = 0;
    for (const Eigen::Vector2f& shift :
         likely_shifts(source, target, headings[i], coarse.voxel(), limits.peaks)) {
      const Pose level = pose_between(source, target, headings[i], {shift.x(), shift.y(), 0});
      const Eigen::Vector3d eye = level * coarse.source.viewpoint().position.cast<double>().eval();
      if (!ring.spans(way_at(level).head<2>().norm()) ||
          (ring.near && (eye - ring.near->first).cross(up).norm() > ring.near->second))
        continue;
      // The best places in plan are tried at several heights, as in a stairwell.
      size_t left = places < limits.places_at_all_heights ? limits.heights : 1;
      for (const float height : floors.meeting_shifts(level, 2 * limits.heights)) {
        const Pose pose = translation_by(height * up) * level;
        if (left == 0 || !ring.contains(way_at(pose))) continue;
        by_heading[i].push_back(pose);
        --left;
      }
      if (++places == limits.places) break;
    }
  });
  std::vector<Pose> rough;
  for (const std::vector<Pose>& some : by_heading) rough.insert(rough.end(), some.begin(), some.end());
  Shortlist shortlist(pair, keep_level);
  shortlist.consider(std::move(rough), limits.settled, progress);
  return shortlist.contenders();
}

}  // namespace backsight
