#include "engine/network/adjustment/datum.hpp"

#include <fmt/format.h>
#include <numeric>

#include "engine/network/adjustment/point_fit.hpp"

namespace backsight {
namespace {

using Places = std::vector<Eigen::Vector3d>;

bool is_upside_down(const PointFit& fit) {
  return fit.motion(2, 2) < -0.5;
}

/// Swapped axes are a mirror. Points in one plane then fit well upside down, and others not at all.
bool seems_swapped(const Places& picked, Places surveyed, const PointFit& fit, bool keep_level,
                   double tolerance) {
  for (Eigen::Vector3d& place : surveyed) std::swap(place.x(), place.y());
  const std::optional<PointFit> swapped = fit_points(picked, surveyed, keep_level);
  if (!swapped || is_upside_down(*swapped)) return false;
  return is_upside_down(fit) ? swapped->rmse < 3 * fit.rmse + tolerance
                             : 5 * swapped->rmse + tolerance < fit.rmse;
}

/// Finds `world_from_group` for one group.
class GroupDatum {
 public:
  GroupDatum(const StationSet& stations, const Assembly& assembly, size_t group, GroupOutcome& outcome)
      : stations_(stations),
        assembly_(assembly),
        group_(group),
        members_(assembly.groups[group]),
        outcome_(outcome) {}

  Pose find(const std::vector<ControlPoint>& control) {
    std::vector<std::string> locked;
    for (const size_t member : members_) {
      if (stations_[member].locked) locked.push_back(stations_[member].name);
    }
    if (!locked.empty()) {
      outcome_.held = fmt::format("the locked stations {}", fmt::join(locked, ", "));
      return Pose::Identity();
    }
    if (const std::optional<Pose> pose = by_control(control)) return *pose;
    if (const std::optional<Pose> pose = by_prior_positions()) return *pose;
    outcome_.held = fmt::format("{}, {}", stations_[anchor()].name,
                                has_own_prior(anchor()) ? "at its prior" : "as it lies in its file");
    return world_from_anchor() * group_from_file(anchor()).inverse();
  }

  size_t anchor() const {
    // A georeferenced scan has a frame worth keeping.
    const auto merit = [&](size_t i) {
      return std::pair(stations_.expected_world_from_scan(i).has_value(),
                       stations_.scan(i).origin.norm() > 1e4);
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

  bool rests_on_anchor() const { return rests_on_anchor_; }

 private:
  bool has_own_prior(size_t i) const { return stations_[i].prior && !stations_.has_file_priors(); }

  Pose group_from_file(size_t i) const {
    return assembly_.group_from_local[i] * translation_by(-stations_.scan(i).origin);
  }

  /// The group's frame with z up as in its anchor, which is what "level" means for it.
  Pose upright_from_group() const { return assembly_.group_from_local[anchor()].inverse(); }

  std::optional<Pose> by_control(const std::vector<ControlPoint>& control) {
    Places picked;
    Places surveyed;
    std::vector<std::string> names;
    for (const ControlPoint& point : control) {
      Places picks;
      for (const ControlPoint::Pick& pick : point.picks) {
        if (assembly_.group_of[pick.station] == group_)
          picks.push_back(upright_from_group() * (group_from_file(pick.station) * pick.place));
      }
      if (point.is_check || picks.empty()) continue;
      picked.emplace_back(std::accumulate(picks.begin(), picks.end(), Eigen::Vector3d(0, 0, 0)) /
                          static_cast<double>(picks.size()));
      surveyed.push_back(point.world);
      names.push_back(point.name);
    }
    const NetworkOptions& options = stations_.options();
    std::optional<PointFit> fit = fit_points(picked, surveyed, options.keep_level);
    if (!fit) return std::nullopt;
    outcome_.seems_swapped = seems_swapped(picked, surveyed, *fit, options.keep_level,
                                           options.tolerance / stations_.metres_per_unit());
    if (outcome_.seems_swapped) fit = fit_points(picked, surveyed, true);
    if (!fit) return std::nullopt;
    outcome_.is_on_control = true;
    outcome_.held =
        fmt::format("{} control points ({}{}) and the scale{}", names.size(),
                    fmt::join(std::span(names).first(std::min<size_t>(names.size(), 8)), ", "),
                    names.size() > 8 ? ", …" : "",
                    fit->is_level ? "; level, so only the heading and the position were fitted" : "");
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
    rests_on_anchor_ = !fit;
    if (!fit) return std::nullopt;
    outcome_.held = fmt::format("the priors of {} stations, on average; level as {} is", found.size(),
                                stations_[anchor()].name);
    return fit->motion * upright_from_group();
  }

  const StationSet& stations_;
  const Assembly& assembly_;
  size_t group_;
  const std::vector<size_t>& members_;
  GroupOutcome& outcome_;
  bool rests_on_anchor_ = false;
};

}  // namespace

void fix_datum(const StationSet& stations, const Assembly& assembly, const std::vector<ControlPoint>& control,
               NetworkOutcome& outcome) {
  outcome.stations.resize(stations.size());
  outcome.groups.resize(assembly.groups.size());
  for (size_t group = 0; group < assembly.groups.size(); ++group) {
    const std::vector<size_t>& members = assembly.groups[group];
    outcome.groups[group].name = group == 0
                                     ? "Main group"
                                     : fmt::format("Group {} ({}{})", group + 1, stations[members[0]].name,
                                                   members.size() > 1 ? ", …" : "");
    GroupDatum datum(stations, assembly, group, outcome.groups[group]);
    const Pose world_from_group = datum.find(control);
    for (const size_t i : members) {
      StationOutcome& station = outcome.stations[i];
      station.group = group;
      station.world_from_scan = stations[i].locked.value_or(world_from_group * assembly.group_from_local[i] *
                                                            translation_by(-stations.scan(i).origin));
      if (datum.rests_on_anchor() && i == datum.anchor()) station.world_from_scan = datum.world_from_anchor();
      station.position = station.world_from_scan * (stations.scan(i).origin + stations.eye(i)).eval();
    }
  }
  for (size_t point = 0; point < control.size(); ++point) {
    for (const ControlPoint::Pick& pick : control[point].picks) {
      const StationOutcome& station = outcome.stations[pick.station];
      if (station.group == 0 || outcome.groups[station.group].is_on_control)
        outcome.residuals.push_back(
            {point, pick.station, station.world_from_scan * pick.place - control[point].world});
    }
  }
}

CheckSummary summarise_checks(const std::vector<ControlPoint>& control,
                              std::span<const ControlResidual> residuals, double metres_per_unit,
                              bool of_checks) {
  CheckSummary summary;
  std::map<size_t, std::pair<double, double>> by_station;
  for (const ControlResidual& each : residuals) {
    if (control[each.point].is_check != of_checks) continue;
    ++summary.points;
    summary.rmse += each.residual.squaredNorm();
    by_station[each.station].first += each.residual.squaredNorm();
    by_station[each.station].second += 1;
  }
  summary.rmse = std::sqrt(summary.rmse / static_cast<double>(std::max<size_t>(1, summary.points)));
  summary.stations = by_station.size();
  for (const auto& [station, sums] : by_station)
    summary.successes += std::sqrt(sums.first / sums.second) * metres_per_unit < kSuccessMetres ? 1 : 0;
  return summary;
}

}  // namespace backsight
