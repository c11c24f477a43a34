#include "engine/network/adjustment/control_residuals.hpp"

namespace backsight {
namespace {

Eigen::Vector3d surveyed_axes(const ControlPoint& point) {
  return Eigen::Vector3<bool>(point.has_plan, point.has_plan, point.has_height).cast<double>();
}

}  // namespace

Eigen::Vector3d place_of(const ControlPoint::Pick& pick, const StationSet& stations) {
  if (!pick.instrument_height) return pick.place;
  return stations.scan(pick.station).origin + stations.eye(pick.station) -
         *pick.instrument_height * Eigen::Vector3d::UnitZ();
}

std::vector<ControlResidual> control_residuals(const StationSet& stations,
                                               const std::vector<ControlPoint>& control,
                                               const NetworkOutcome& outcome) {
  std::vector<ControlResidual> residuals;
  for (size_t index = 0; index < control.size(); ++index) {
    const ControlPoint& point = control[index];
    std::vector<ControlResidual> own;
    Eigen::Vector3d sum = Eigen::Vector3d::Zero();
    for (const ControlPoint::Pick& pick : point.picks) {
      const StationOutcome& station = outcome.stations[pick.station];
      if (station.group > 0 && !outcome.groups[station.group].is_on_control &&
          stations.options().placed != Placed::kCheck)
        continue;
      const Eigen::Vector3d place =
          pick.instrument_height
              ? Eigen::Vector3d(station.position - *pick.instrument_height * Eigen::Vector3d::UnitZ())
              : station.placing() * pick.place;
      own.push_back({index, pick.station, place});
      sum += place;
    }
    if (point.is_tie() && own.size() < 2) continue;
    for (ControlResidual& each : own) {
      each.residual = point.is_tie() ? Eigen::Vector3d(each.residual - sum / static_cast<double>(own.size()))
                                     : (each.residual - point.world).cwiseProduct(surveyed_axes(point));
      residuals.push_back(each);
    }
  }
  return residuals;
}

CheckSummary summarise_checks(const std::vector<ControlPoint>& control,
                              std::span<const ControlResidual> residuals, double metres_per_unit,
                              bool of_checks) {
  CheckSummary summary;
  Eigen::Vector3d counts = Eigen::Vector3d::Zero();
  std::map<size_t, std::pair<double, double>> by_station;
  for (const ControlResidual& each : residuals) {
    const ControlPoint& point = control[each.point];
    if (point.is_check != of_checks || point.is_tie() || each.is_set_aside) continue;
    ++summary.points;
    summary.mean_squares += each.residual.cwiseAbs2();
    counts += surveyed_axes(point);
    by_station[each.station].first += each.residual.squaredNorm();
    by_station[each.station].second += 1;
  }
  summary.mean_squares = summary.mean_squares.cwiseQuotient(counts.cwiseMax(1));
  summary.rmse = std::sqrt(summary.mean_squares.sum());
  summary.stations = by_station.size();
  for (const auto& [station, sums] : by_station)
    summary.successes += std::sqrt(sums.first / sums.second) * metres_per_unit < kSuccessMetres ? 1 : 0;
  return summary;
}

}  // namespace backsight
