#include "engine/network/adjustment/group_net.hpp"

#include "engine/core/statistics.hpp"

namespace backsight {
namespace {

using ObservationModel = Observation::Model;
constexpr size_t kNoNode = Observation::kNoNode;

constexpr double radians_of_seconds(double seconds) {
  return to_radians(seconds / 3600);
}

InstrumentFloor median_floor(std::span<const MeasuredLink> links, double metres_per_unit) {
  std::vector<InstrumentFloor> floors;
  for (const MeasuredLink& link : links) {
    if (link.floor.distance > 0 || link.is_measured) floors.push_back(link.floor);
  }
  if (floors.empty())
    return {kSurveyLimits.centring / metres_per_unit, radians_of_seconds(kSurveyLimits.plumb_seconds)};
  std::ranges::sort(floors, {}, &InstrumentFloor::distance);
  return floors[floors.size() / 2];
}

/// The deviation of a place that is one of the scan's own points, or is clicked among them; else zero.
double deviation_by_spacing(const Scan& scan, const ControlPoint::Pick& pick) {
  constexpr double kSamePointMetres = 1e-4;
  const Point place = (pick.place - scan.origin).cast<float>();
  std::array<float, 5> nearest{};
  nearest.fill(std::numeric_limits<float>::infinity());
  for (const Point& point : scan.points) {
    const float square = (point - place).squaredNorm();
    if (square >= nearest.back()) continue;
    nearest.back() = square;
    std::ranges::sort(nearest);
  }
  const bool is_a_point = std::sqrt(nearest[0]) * scan.metres_per_unit.value_or(1) < kSamePointMetres;
  return (pick.is_by_hand || is_a_point) && std::isfinite(nearest.back()) ? std::sqrt(nearest.back()) / 2 : 0;
}

}  // namespace

GroupNet::GroupNet(const StationSet& stations, std::span<const size_t> members,
                   std::span<const Pose> site_from_local, std::span<const MeasuredLink> links,
                   SiteFrame frame)
    : stations_(stations),
      members_(members),
      frame_(std::move(frame)),
      floor_(median_floor(links, stations.metres_per_unit())) {
  for (size_t i = 0; i < members.size(); ++i)
    net.add_node({site_from_local[i] * translation_by(stations.eye(members[i])),
                  stations.options().keep_level ? SurveyNode::kAll << 2 : SurveyNode::kAll, true});
  add_calibration(links);
  for (const MeasuredLink& link : links) add_link(link);
  if (!stations.options().keep_level) add_levels(links);
}

void GroupNet::add(Observation observation, ObservedThing thing) {
  // A point's coordinates are one subject, and all else is its own.
  const bool is_coordinate = thing.point != nullptr && observation.kind != Observed::kPick;
  observation.subject = is_coordinate ? 2 * points_.at(thing.point->name) : 2 * things.size() + 1;
  net.observations.push_back(std::move(observation));
  things.push_back(std::move(thing));
}

/// The calibration bends every link alike, so no loop shows it, and it adds up along a traverse.
void GroupNet::add_calibration(std::span<const MeasuredLink> links) {
  const Eigen::Vector3d deviations = calibration_deviations(floor_);
  if (deviations.minCoeff() <= 0 ||
      std::ranges::none_of(links, [](const MeasuredLink& link) { return link.calibration.has_value(); }))
    return;
  Eigen::Matrix3d information = deviations.cwiseAbs2().cwiseInverse().asDiagonal();
  Eigen::Vector3d gradient = Eigen::Vector3d::Zero();
  for (const MeasuredLink& link : links) {
    information += link.calibration.value_or(CalibrationEffect()).information;
    gradient += link.calibration.value_or(CalibrationEffect()).gradient;
  }
  const Eigen::Matrix3d formal = information.inverse();
  const Eigen::Vector3d shown = formal * gradient;
  Eigen::Matrix3d covariance = formal;
  covariance.diagonal() += (kSurveyLimits.calibration_doubt * shown).cwiseAbs2();
  for (const MeasuredLink& link : links) {
    if (!link.calibration) continue;
    const Eigen::Vector3d pull =
        formal * (link.calibration->gradient - link.calibration->information * shown);
    covariance += pull * pull.transpose();
  }
  // Rough surfaces show errors that the scanner does not have, so one within its own scatter is not applied.
  const Eigen::Array3d scatter =
      covariance.diagonal().array() - (kSurveyLimits.calibration_doubt * shown).array().square();
  const Eigen::Vector3d errors = (shown.array().square() > 4 * scatter).select(shown, 0);
  covariance.diagonal() += (shown - errors).cwiseAbs2() / 4;
  calibration_ = net.add_node({translation_by(errors), SurveyNode::kPlace});
  Observation observation =
      vector_observation(Observed::kCalibration, ObservationModel::kOffset, {*calibration_, kNoNode}, errors,
                         Eigen::Matrix3d::Identity(), 0);
  observation.covariance = covariance;
  observation.is_tested = false;
  add(observation, {"the scanner's calibration"});
}

void GroupNet::add_link(const MeasuredLink& link) {
  const bool is_calibrated = calibration_ && link.calibration;
  const Eigen::Index count = stations_.options().keep_level ? 4 : 6;
  Observation observation{
      link.is_measured ? Observed::kLink : Observed::kHeldLink,
      ObservationModel::kRelativePose,
      {index_of(link.source), index_of(link.target), is_calibrated ? *calibration_ : kNoNode}};
  observation.rows = Matrix6d::Identity().bottomRows(count);
  observation.covariance = link.covariance.matrix.bottomRightCorner(count, count);
  // The floor is for the lengths of a shift and a turn, and so a third of its variance falls on each axis.
  Vector6d floor;
  floor << Eigen::Vector3d::Constant(link.floor.radians), Eigen::Vector3d::Constant(link.floor.distance);
  observation.floor = (floor.cwiseAbs2() / 3).tail(count).asDiagonal();
  if (is_calibrated) {
    observation.sensitivity = link.calibration->sensitivity;
  } else {
    observation.covariance += std::exchange(observation.floor, {});
  }
  observation.is_tested = link.is_measured;
  observation.measured = translation_by(-stations_.eye(link.target)) * link.target_from_source *
                         translation_by(stations_.eye(link.source));
  observation.centre = link.covariance.centre - stations_.eye(link.target);
  observation.lever = stations_.spread(link.source).radius();
  add(observation, {stations_[link.source].name + " → " + stations_[link.target].name,
                    {link.source, link.target},
                    link.link});
}

void GroupNet::add_levels(std::span<const MeasuredLink> links) {
  // The median of the squared angle between two verticals, in variances of one along one axis.
  constexpr double kMedianSquare = 2.773;
  std::vector<double> tilts;
  std::vector<double> turns;
  for (const MeasuredLink& link : links) {
    if (!link.is_measured) continue;
    const Eigen::Matrix3d turn = link.target_from_source.linear();
    tilts.push_back(std::atan2(turn.col(2).head<2>().norm(), turn(2, 2)));
    turns.push_back(rotation_degrees(turn));
  }
  if (tilts.empty() || quantile(turns, 0.5) < kSurveyLimits.least_turn) return;
  const double scatter = quantile(tilts, 0.5) / std::sqrt(kMedianSquare);
  const bool stand_upright = net.nodes[0].pose(2, 2) > 0.9;
  if (scatter > radians_of_seconds(kSurveyLimits.levelled_seconds) || !stand_upright) return;
  level_deviation_ = std::max(scatter, radians_of_seconds(kSurveyLimits.best_level_seconds)) *
                     (members_.size() < kSurveyLimits.stations_for_level ? 2 : 1);
  plumb_ = net.add_node({Pose::Identity(), {0b011000}});
  for (size_t i = 0; i < members_.size(); ++i) {
    Observation observation =
        vector_observation(Observed::kLevel, ObservationModel::kDirection, {i, *plumb_},
                           Eigen::Vector3d::UnitZ(), axes_at(i).leftCols<2>(), level_deviation_);
    observation.floor = observation.covariance;
    observation.covariance.setZero();
    add(observation, {stations_[members_[i]].name, {members_[i]}});
  }
}

Observation GroupNet::observation_of(const ControlPoint::Pick& pick, size_t point_node) const {
  const double unit = stations_.metres_per_unit();
  const size_t station = index_of(pick.station);
  if (pick.instrument_height) {
    const Eigen::Matrix3d axes = axes_at(station);
    Observation set_up =
        vector_observation(Observed::kPick, ObservationModel::kOffset, {station, point_node},
                           *pick.instrument_height * axes.col(2), axes, kSurveyLimits.centring / unit);
    set_up.covariance(2, 2) = std::pow(kSurveyLimits.instrument_height / unit, 2);
    return set_up;
  }
  const Scan& scan = stations_.scan(pick.station);
  const Eigen::Vector3d ray = pick.place - scan.origin - stations_.eye(pick.station);
  if (pick.sigma)
    return vector_observation(Observed::kPick, ObservationModel::kSighting, {station, point_node}, ray,
                              Eigen::Matrix3d::Identity(), *pick.sigma);
  const double spacing = deviation_by_spacing(scan, pick);
  const double across = std::hypot(kSurveyLimits.pick_across / unit,
                                   ray.norm() * radians_of_seconds(kSurveyLimits.pick_seconds), spacing);
  const double along = std::hypot(std::max(floor_.distance, kSurveyLimits.pick_across / unit), spacing);
  Observation sighting = vector_observation(Observed::kPick, ObservationModel::kSighting,
                                            {station, point_node}, ray, Eigen::Matrix3d::Identity(), across);
  sighting.covariance += (along * along - across * across) * ray.normalized() * ray.normalized().transpose();
  return sighting;
}

void GroupNet::add_picks(const ControlPoint& point) {
  std::vector<ControlPoint::Pick> picks = point.picks;
  std::erase_if(picks, [&](const ControlPoint::Pick& pick) {
    return !std::ranges::binary_search(members_, pick.station);
  });
  if (picks.empty() || !points_.emplace(point.name, net.nodes.size()).second) return;
  const size_t node = net.add_node({Pose::Identity(), SurveyNode::kPlace});
  for (const ControlPoint::Pick& pick : picks) {
    Observation observation = observation_of(pick, node);
    const Pose station = node_of(pick.station).pose;
    net.nodes[node].pose.translation() = pick.instrument_height
                                             ? Eigen::Vector3d(station.translation() - observation.value)
                                             : station * observation.value;
    // A lone pick cannot be told from the point's coordinates, and is tested with them.
    observation.is_tested = picks.size() > 1;
    add(observation,
        {point.name + (pick.instrument_height ? " under " : " in ") + stations_[pick.station].name,
         {},
         {},
         &point,
         pick.station});
  }
}

void GroupNet::add_control(const ControlPoint& point, bool with_plan, bool is_gross) {
  add_picks(point);
  const size_t node = points_.at(point.name);
  const NetworkOptions& options = stations_.options();
  const double unit = stations_.metres_per_unit();
  const Eigen::Vector3d found = frame_.to_world(net.nodes[node].pose.translation());
  const Eigen::Matrix3d axes = axes_at(node);
  const auto observe = [&](Observed kind, const Eigen::Vector3d& world, const SmallMatrix& directions,
                           double deviation) {
    Observation observation = vector_observation(kind, ObservationModel::kOffset, {node, kNoNode},
                                                 frame_.to_site(world), directions, deviation);
    if (is_gross) observation.standing = Treatment::kSetAside;
    // A place beyond the grid's reach is as far off as any.
    if (!observation.value.allFinite())
      observation.value = net.nodes[node].pose.translation() + (world - found);
    add(observation, {point.name, {}, {}, &point});
  };
  if (point.has_plan && with_plan)
    observe(Observed::kPlan, {point.world.x(), point.world.y(), found.z()}, axes.leftCols<2>(),
            point.deviations.plan.value_or(options.control_plan / unit));
  if (point.has_height)
    observe(Observed::kHeight, {found.x(), found.y(), point.world.z()}, axes.col(2),
            point.deviations.height.value_or(options.control_height / unit));
}

void GroupNet::add_levelling(std::span<const Rise> levelling, std::span<const ControlPoint> control) {
  std::vector<const Rise*> waiting;
  for (const Rise& rise : levelling) {
    const auto is_check = [&](const ControlPoint& point) {
      return point.is_check && (point.name == rise.from || point.name == rise.to);
    };
    if (std::ranges::any_of(control, is_check)) continue;
    waiting.push_back(&rise);
    for (const ControlPoint& point : control) {
      if (point.name == rise.from || point.name == rise.to) add_picks(point);
    }
  }
  const auto is_reached = [&](const Rise* rise) {
    return points_.contains(rise->from) || points_.contains(rise->to);
  };
  while (std::ranges::any_of(waiting, is_reached)) {
    const Rise& rise = **std::ranges::find_if(waiting, is_reached);
    std::erase(waiting, &rise);
    for (const auto& [name, other] : {std::pair(rise.from, rise.to), {rise.to, rise.from}}) {
      if (points_.contains(name)) continue;
      // Only its height is unknown, so it may as well stand where its neighbour does.
      points_[name] = net.add_node({net.nodes[points_.at(other)].pose, {0b100000}});
      const auto mark = std::ranges::find(control, name, &ControlPoint::name);
      if (mark != control.end()) add_control(*mark, false, false);
    }
    const std::array nodes = {points_.at(rise.to), points_.at(rise.from)};
    const Eigen::Vector3d up = (axes_at(nodes[0]).col(2) + axes_at(nodes[1]).col(2)).normalized();
    add(vector_observation(Observed::kRise, ObservationModel::kOffset, nodes, rise.height * up, up,
                           rise.deviation.value_or(kSurveyLimits.rise / stations_.metres_per_unit())),
        {rise.from + " → " + rise.to});
  }
}

void GroupNet::add_plumb(size_t anchor, double radians) {
  if (plumb_) {
    add(vector_observation(Observed::kPlumb, ObservationModel::kOffset, {*plumb_, kNoNode},
                           Eigen::Vector3d::Zero(), Eigen::Matrix3d::Identity().leftCols<2>(),
                           radians_of_seconds(kSurveyLimits.plumb_seconds)),
        {"the scanners' level"});
    return;
  }
  const Eigen::Matrix3d axes = axes_at(index_of(anchor));
  Observation assumed = vector_observation(
      Observed::kDatum, ObservationModel::kDirection, {index_of(anchor), kNoNode},
      node_of(anchor).pose.linear().transpose() * axes.col(2), axes.leftCols<2>(), radians);
  assumed.is_tested = false;
  add(assumed, {"the assumed level"});
}

std::optional<double> GroupNet::level_deviation() const {
  if (!plumb_) return std::nullopt;
  return level_deviation_ * std::sqrt(net.factors[static_cast<size_t>(Observed::kLevel)]);
}

std::optional<Eigen::Vector3d> GroupNet::calibration() const {
  if (!calibration_) return std::nullopt;
  return net.nodes[*calibration_].pose.translation();
}

}  // namespace backsight
