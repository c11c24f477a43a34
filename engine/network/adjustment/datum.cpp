#include "engine/network/adjustment/datum.hpp"

#include <fmt/format.h>

#include "engine/solvers/point_fit.hpp"

namespace backsight {
namespace {

using Places = std::vector<Eigen::Vector3d>;

/// Finds `world_from_group` for one group.
class GroupDatum {
 public:
  GroupDatum(const StationSet& stations, const Assembly& assembly, size_t group, const DatumChoice& choice)
      : stations_(stations), assembly_(assembly), members_(assembly.groups[group]), choice_(choice) {}

  Datum find() {
    const auto datum = [&](Datum::Kind kind, const Pose& pose) {
      return Datum{kind, pose, anchor(), world_from_anchor(), held_};
    };
    if (stations_.options().placed == Placed::kCheck) {
      held_ = "every station, where it was given";
      return datum(Datum::Kind::kGiven, Pose::Identity());
    }
    if (std::ranges::any_of(members_, [&](size_t i) { return stations_[i].locked.has_value(); }))
      return by_locks();
    if (!choice_.keepers.empty()) return by_saved_poses();
    if (const auto named = std::ranges::find_if(members_, [&](size_t i) { return stations_[i].is_datum; });
        named != members_.end())
      return at_anchor(*named, Pose::Identity(), stations_[*named].name + ", as it lies in its file");
    if (const std::optional<Pose> pose = by_given_poses()) return datum(Datum::Kind::kAverage, *pose);
    if (const std::optional<Pose> pose = by_prior_positions()) return datum(Datum::Kind::kAverage, *pose);
    return at_anchor(anchor(), world_from_anchor(),
                     fmt::format("{}, {}", stations_[anchor()].name,
                                 has_own_prior(anchor()) ? "at its prior" : "as it lies in its file"));
  }

 private:
  Datum at_anchor(size_t station, const Pose& world_from_scan, const std::string& held) const {
    return {Datum::Kind::kAnchor, world_from_scan * group_from_file(station).inverse(), station,
            world_from_scan, held};
  }

  Datum by_locks() const {
    Datum datum{Datum::Kind::kLocked, Pose::Identity(), anchor(), world_from_anchor()};
    std::vector<std::string> names;
    for (const size_t i : members_) {
      if (!stations_[i].locked) continue;
      datum.fixed.push_back(i);
      names.push_back(stations_[i].name);
    }
    datum.held = fmt::format("the locked stations {}", fmt::join(names, ", "));
    return datum;
  }

  /// The station that held the frame holds it still. Without one, all that are left hold it together.
  Datum by_saved_poses() const {
    const std::vector<size_t>& keepers = choice_.keepers;
    const size_t first =
        std::ranges::max(keepers, {}, [&](size_t i) { return stations_[i].saved->was_anchor; });
    const SavedPose& saved = *stations_[first].saved;
    Datum datum = at_anchor(first, saved.world_from_scan,
                            saved.was_anchor && !saved.was_tied_to_control
                                ? saved.held
                                : stations_[first].name + ", where it was saved");
    datum.is_saved = true;
    if (saved.was_tied_to_control && !saved.has_changed && !choice_.uses_control) {
      datum.kind = Datum::Kind::kPinned;
      datum.fixed = keepers;
      datum.held = fmt::format("{} saved station{}, where the control had put {}", keepers.size(),
                               keepers.size() == 1 ? "" : "s", keepers.size() == 1 ? "it" : "them");
    } else if (!saved.was_anchor && keepers.size() > 1) {
      datum.kind = Datum::Kind::kAverage;
      datum.world_from_group = fitted_to(keepers, [&](size_t i) {
                                 return stations_[i].saved->world_from_scan;
                               }).value_or(datum.world_from_group);
      datum.held = fmt::format("the saved poses of {} stations, on average", keepers.size());
    }
    return datum;
  }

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

  /// The `world_from_group` that brings some members nearest to poses of theirs.
  std::optional<Pose> fitted_to(std::span<const size_t> some,
                                const std::function<Pose(size_t)>& world_from_scan) const {
    Places found;
    Places given;
    for (const size_t i : some) {
      const Pose world_from_local = world_from_scan(i) * stations_.scan(i).file_from_local();
      for (int corner = 0; corner < 6; ++corner) {
        const Eigen::Vector3d place = stations_.eye(i) + (corner < 3 ? 1 : -1) *
                                                             stations_.spread(i).radius() *
                                                             Eigen::Vector3d::Unit(corner % 3);
        found.push_back(upright_from_group() * (assembly_.group_from_local[i] * place));
        given.push_back(world_from_local * place);
      }
    }
    const std::optional<PointFit> fit = fit_points(found, given, false);
    return fit ? std::optional<Pose>(fit->motion * upright_from_group()) : std::nullopt;
  }

  /// Refining leaves a group where it was on average.
  std::optional<Pose> by_given_poses() {
    if (stations_.options().placed != Placed::kRefine || members_.size() == 1) return std::nullopt;
    held_ = fmt::format("the given poses of {} stations, on average", members_.size());
    return fitted_to(members_, [&](size_t i) { return *stations_.expected_world_from_scan(i); });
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
  const DatumChoice& choice_;
  std::string held_;
};

}  // namespace

Datum datum_of(const StationSet& stations, const Assembly& assembly, size_t group,
               const DatumChoice& choice) {
  return GroupDatum(stations, assembly, group, choice).find();
}

}  // namespace backsight
