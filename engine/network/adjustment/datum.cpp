#include "engine/network/adjustment/datum.hpp"

#include <fmt/format.h>

#include "engine/solvers/point_fit.hpp"

namespace backsight {
namespace {

using Places = std::vector<Eigen::Vector3d>;

/// Finds `world_from_group` for one group.
class GroupDatum {
 public:
  GroupDatum(const StationSet& stations, const Assembly& assembly, size_t group)
      : stations_(stations), assembly_(assembly), members_(assembly.groups[group]) {}

  Datum find() {
    const auto datum = [&](Datum::Kind kind, const Pose& pose) {
      return Datum{kind, pose, anchor(), world_from_anchor(), held_};
    };
    if (stations_.options().placed == Placed::kCheck) {
      held_ = "every station, where it was given";
      return datum(Datum::Kind::kGiven, Pose::Identity());
    }
    std::vector<std::string> locked;
    for (const size_t member : members_) {
      if (stations_[member].locked) locked.push_back(stations_[member].name);
    }
    if (!locked.empty()) {
      held_ = fmt::format("the locked stations {}", fmt::join(locked, ", "));
      return datum(Datum::Kind::kLocked, Pose::Identity());
    }
    if (const std::optional<Pose> pose = by_given_poses()) return datum(Datum::Kind::kAverage, *pose);
    if (const std::optional<Pose> pose = by_prior_positions()) return datum(Datum::Kind::kAverage, *pose);
    held_ = fmt::format("{}, {}", stations_[anchor()].name,
                        has_own_prior(anchor()) ? "at its prior" : "as it lies in its file");
    return datum(Datum::Kind::kAnchor, world_from_anchor() * group_from_file(anchor()).inverse());
  }

 private:
  size_t anchor() const {
    // A georeferenced scan has a frame worth keeping.
    const auto merit = [&](size_t i) {
      return std::tuple(assembly_.doubts[i].empty(), stations_.expected_world_from_scan(i).has_value(),
                        is_georeferenced(stations_.scan(i)));
    };
    return *std::max_element(members_.begin(), members_.end(),
                             [&](size_t a, size_t b) { return merit(a) < merit(b); });
  }

  Pose world_from_anchor() const {
    const size_t i = anchor();
    if (const std::optional<Pose> pose = stations_.expected_world_from_scan(i)) return *pose;
    return stations_[i].prior
               ? translation_by(stations_[i].prior->position - stations_.scan(i).origin - stations_.eye(i))
               : Pose::Identity();
  }

  bool has_own_prior(size_t i) const {
    return stations_[i].prior && !stations_.has_file_priors() && !assembly_.overruled[i];
  }

  Pose group_from_file(size_t i) const {
    return assembly_.group_from_local[i] * translation_by(-stations_.scan(i).origin);
  }

  /// The group's frame with z up as in its anchor, which is what "level" means for it.
  Pose upright_from_group() const { return assembly_.group_from_local[anchor()].inverse(); }

  /// Refining leaves a group where it was on average.
  std::optional<Pose> by_given_poses() {
    if (stations_.options().placed != Placed::kRefine || members_.size() == 1) return std::nullopt;
    Places found;
    Places given;
    for (const size_t i : members_) {
      const Pose world_from_local =
          *stations_.expected_world_from_scan(i) * stations_.scan(i).file_from_local();
      for (int corner = 0; corner < 6; ++corner) {
        const Eigen::Vector3d place = stations_.eye(i) + (corner < 3 ? 1 : -1) *
                                                             stations_.spread(i).radius() *
                                                             Eigen::Vector3d::Unit(corner % 3);
        found.push_back(upright_from_group() * (assembly_.group_from_local[i] * place));
        given.push_back(world_from_local * place);
      }
    }
    const std::optional<PointFit> fit = fit_points(found, given, false);
    if (!fit) return std::nullopt;
    held_ = fmt::format("the given poses of {} stations, on average", members_.size());
    return fit->motion * upright_from_group();
  }

  std::optional<Pose> by_prior_positions() {
    Places found;
    Places expected;
    for (const size_t member : members_) {
      if (!has_own_prior(member)) continue;
      found.push_back(upright_from_group() * (assembly_.group_from_local[member] * stations_.eye(member)));
      expected.push_back(*stations_.expected_position(member));
    }
    // A whole pose is usually exact at the first station, and drifts from there.
    const bool has_pose = has_own_prior(anchor()) && stations_[anchor()].prior->world_from_scan;
    const std::optional<PointFit> fit = has_pose ? std::nullopt : fit_points(found, expected, true);
    if (!fit) return std::nullopt;
    held_ = fmt::format("the priors of {} stations, on average; level as {} is", found.size(),
                        stations_[anchor()].name);
    return fit->motion * upright_from_group();
  }

  const StationSet& stations_;
  const Assembly& assembly_;
  const std::vector<size_t>& members_;
  std::string held_;
};

}  // namespace

Datum datum_of(const StationSet& stations, const Assembly& assembly, size_t group) {
  return GroupDatum(stations, assembly, group).find();
}

}  // namespace backsight
