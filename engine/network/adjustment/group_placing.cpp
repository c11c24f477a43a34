#include "engine/network/adjustment/group_placing.hpp"

#include <fmt/format.h>

#include "engine/network/adjustment/control_residuals.hpp"
#include "engine/verdict/reason_codes.hpp"

namespace backsight {
namespace {

class GroupPlacer {
 public:
  GroupPlacer(const StationSet& stations, const Assembly& assembly, size_t group, const Datum& datum,
              NetworkOutcome& outcome)
      : stations_(stations),
        assembly_(assembly),
        group_(group),
        members_(assembly.groups[group]),
        datum_(datum),
        outcome_(outcome) {}

  GroupPlacing place(std::span<const ControlPoint> control, const std::optional<ReferenceSystem>& system) && {
    gather_marks(control);
    const bool is_locked = datum_.kind == Datum::Kind::kLocked;
    const bool is_pinned = datum_.kind == Datum::Kind::kPinned;
    const auto has_plan = [](const ControlMark& mark) { return mark.point->has_plan; };
    const bool has_any_plan = std::ranges::any_of(placing_.marks, has_plan);
    if (has_any_plan && is_locked) check_against_locks();
    if (has_any_plan && !is_locked) fit_in(SiteFrame(Eigen::Vector3d::Zero()));
    if (!placing_.fit.fault.empty()) placing_.marks.clear();
    placing_.holds_plan = has_any_plan && !placing_.marks.empty();

    const Eigen::Vector3d middle = placing_.fit.surveyed_from_picked * middle_of_group();
    placing_.frame = SiteFrame(middle);
    const bool lies_in_world = placing_.holds_plan ||
                               (is_pinned && stations_[datum_.anchor].saved->grid_scale) ||
                               (is_locked && middle.norm() * stations_.metres_per_unit() > 1e4);
    if (system && system->is_grid && lies_in_world && !placing_.fit.seems_swapped)
      enter_grid(*system, middle);
    const bool is_fitted = placing_.holds_plan && !is_locked;
    if (is_fitted) fit_in(placing_.frame);
    for (const size_t i : members_) {
      const Pose scanner =
          (is_pinned && std::ranges::binary_search(datum_.fixed, i)
               ? Pose(stations_[i].saved->world_from_scan * stations_.scan(i).file_from_local())
               : Pose(datum_.world_from_group * assembly_.group_from_local[i])) *
          translation_by(stations_.eye(i));
      placing_.site_from_local.push_back(
          (is_fitted ? placing_.fit.surveyed_from_picked * scanner : placing_.frame.pose_in_site(scanner)) *
          translation_by(-stations_.eye(i)));
    }
    return std::move(placing_);
  }

 private:
  Eigen::Vector3d middle_of_group() const {
    Eigen::AlignedBox3d box;
    for (const size_t i : members_)
      box.extend(datum_.world_from_group * assembly_.group_from_local[i] * stations_.eye(i));
    return box.center();
  }

  void gather_marks(std::span<const ControlPoint> control) {
    for (const ControlPoint& point : control) {
      Eigen::Vector3d sum = Eigen::Vector3d::Zero();
      double count = 0;
      for (const ControlPoint::Pick& pick : point.picks) {
        if (assembly_.group_of[pick.station] != group_) continue;
        sum += assembly_.group_from_local[pick.station] *
               (place_of(pick, stations_) - stations_.scan(pick.station).origin).eval();
        ++count;
      }
      if (point.is_control() && count > 0)
        placing_.marks.push_back({&point, datum_.world_from_group * (sum / count).eval(), point.world});
    }
  }

  void fit_in(const SiteFrame& frame) {
    for (ControlMark& mark : placing_.marks) {
      Eigen::Vector3d world = mark.point->world;
      if (!mark.point->has_height) world.z() = frame.to_world(Eigen::Vector3d::Zero()).z();
      mark.surveyed = frame.to_site(world);
    }
    const double unit = stations_.metres_per_unit();
    placing_.fit = fit_control(placing_.marks, stations_.options().keep_level,
                               stations_.options().tolerance / unit, unit);
    // Without a height the group keeps its own.
    const auto has_both = [](const ControlMark& mark) {
      return mark.point->has_plan && mark.point->has_height;
    };
    if (std::ranges::none_of(placing_.marks, has_both))
      placing_.fit.surveyed_from_picked.translation().z() = -frame.to_world(Eigen::Vector3d::Zero()).z();
  }

  void check_against_locks() {
    for (const ControlMark& mark : placing_.marks) {
      const double apart = (mark.picked - middle_of_group()).norm();
      if (mark.point->has_plan &&
          (mark.picked - mark.point->world).head<2>().norm() >
              kSurveyLimits.gross / stations_.metres_per_unit() + kSurveyLimits.gross_share * apart)
        placing_.fit.gross.push_back(mark.point);
    }
    if (2 * placing_.fit.gross.size() >= placing_.marks.size())
      placing_.fit.fault = "it does not lie where the locked stations have it";
  }

  void enter_grid(const ReferenceSystem& grid, const Eigen::Vector3d& middle) {
    // Scans that come in a grid have its scale already. One that joins a saved job must not take the job's
    // away.
    const bool was_scaled = std::ranges::any_of(
        members_, [&](size_t i) { return stations_[i].saved && stations_[i].saved->grid_scale; });
    if (!was_scaled &&
        std::ranges::any_of(members_, [&](size_t i) { return is_georeferenced(stations_.scan(i)); }))
      return;
    try {
      placing_.frame = SiteFrame(middle, grid, stations_.metres_per_unit());
      placing_.is_in_grid = true;
    } catch (const InputError& error) {
      outcome_.object(
          {reason_code::kWrongSystem,
           fmt::format("{} Check the reference system, and the order and unit of the control's columns.",
                       error.what())});
    }
  }

  const StationSet& stations_;
  const Assembly& assembly_;
  size_t group_;
  const std::vector<size_t>& members_;
  const Datum& datum_;
  NetworkOutcome& outcome_;
  GroupPlacing placing_;
};

}  // namespace

GroupPlacing place_group(const StationSet& stations, const Assembly& assembly, size_t group,
                         const Datum& datum, std::span<const ControlPoint> control,
                         const std::optional<ReferenceSystem>& system, NetworkOutcome& outcome) {
  return GroupPlacer(stations, assembly, group, datum, outcome).place(control, system);
}

}  // namespace backsight
