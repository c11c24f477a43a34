#include "engine/network/assembly/pair_looks.hpp"

#include "engine/geometry/cell.hpp"
#include "engine/search/up_directions.hpp"
#include "engine/verdict/like_normals.hpp"

namespace backsight {

PairLooks::Contents PairLooks::contents_of(size_t station) const {
  constexpr size_t kMostPoints = 400;
  const HeldPair pair = stations_.pair(station, station);
  const Level& level = pair.fine().source;
  const SurfaceSpan surface = level.surface();
  const auto area = static_cast<float>(std::pow(level.voxel() * stations_.metres_per_unit(), 2));
  std::vector<bool> is_built(surface.size());
  for (const PlaneFamily& family : plane_families(surface.normals, 3)) {
    const Point axis = family.normal.cast<float>();
    const auto layer_of = [&](size_t i) { return floor_to_int(surface.points[i].dot(axis) / level.voxel()); };
    tsl::robin_map<int32_t, float> areas;
    for (size_t i = 0; i < surface.size(); ++i)
      areas[layer_of(i)] += std::abs(surface.normals[i].dot(axis)) > 0.95F ? area : 0;
    for (size_t i = 0; i < surface.size(); ++i) {
      for (const int32_t layer : {layer_of(i) - 1, layer_of(i), layer_of(i) + 1})
        is_built[i] = is_built[i] || areas[layer] > kClaimLimits.large_plane;
    }
  }
  const size_t stride = static_cast<size_t>(std::ranges::count(is_built, false)) / kMostPoints + 1;
  Contents contents{{}, area * static_cast<float>(stride)};
  for (size_t i = 0, found = 0; i < surface.size(); ++i) {
    if (!is_built[i] && found++ % stride == 0) contents.surface.add(surface.points[i], surface.normals[i]);
  }
  return contents;
}

PairLook PairLooks::look(size_t source, size_t target, const Pose& target_from_source) const {
  const HeldPair pair = stations_.pair(source, target);
  PairLook found;
  found.evidence = weigh_evidence(pair.fine(), pair.fine(), target_from_source, kClaimLimits.scrutiny);
  const double apart = (target_from_source * stations_.eye(source) - stations_.eye(target)).norm();
  const auto farness =
      static_cast<float>(std::min(1.0, apart / std::max(stations_.reach(source), stations_.reach(target))));
  found.excess = found.evidence.contradicting /
                 (kClaimLimits.stray * (1 + farness) +
                  tolerated_contradiction(found.evidence, kClaimLimits.allowance) * found.evidence.agreeing);
  found.changes = find_changes(pair.source(), pair.target(), target_from_source);

  const Contents& contents = contents_[source].get([&] { return contents_of(source); });
  const Level& other = pair.fine().target;
  const FastPose pose(target_from_source);
  for (size_t i = 0; i < contents.surface.size(); ++i) {
    const Point point = pose * contents.surface.points[i];
    const uint32_t partner = other.map().nearest(point);
    if (partner == kNoPoint) continue;
    const Point normal = other.surface().normals[partner];
    if (normal.dot(pose.turn(contents.surface.normals[i])) > kLikeNormals &&
        std::abs(normal.dot(point - other.surface().points[partner])) < other.voxel() / 4)
      found.contents += contents.area_of_each;
  }
  return found;
}

const PairLook& PairLooks::at(size_t source, size_t target, const Pose& target_from_source) const {
  // Steps that move no point by more than a few hundredths of a voxel.
  const double shift_step = stations_.natural_voxel(source) / 25;
  const double turn_step = shift_step / std::max(stations_.reach(source), shift_step);
  const Eigen::AngleAxisd turn(target_from_source.linear());
  const Eigen::Vector3d turns = (turn.angle() * turn.axis() / turn_step).array().round();
  const Eigen::Vector3d shifts = (target_from_source * stations_.eye(source) / shift_step).array().round();
  std::array<int64_t, 8> key = {static_cast<int64_t>(source), static_cast<int64_t>(target)};
  for (int axis = 0; axis < 3; ++axis) {
    key[2 + axis] = std::llround(turns[axis]);
    key[5 + axis] = std::llround(shifts[axis]);
  }
  return looks_.get(key, [&] {
    Vector6d step;
    step << turn_step * turns, shift_step * shifts - stations_.eye(source);
    return look(source, target, motion_about(stations_.eye(source), step));
  });
}

}  // namespace backsight
