#include "engine/network/adjustment/group_adjustment.hpp"

#include <fmt/format.h>

#include "engine/network/adjustment/control_residuals.hpp"
#include "engine/network/adjustment/findings.hpp"
#include "engine/network/adjustment/group_placing.hpp"
#include "engine/survey/snooping.hpp"

namespace backsight {
namespace {

/// The control, and after it a point for each prior that states its deviation.
std::vector<ControlPoint> with_surveyed_priors(const StationSet& stations, const Assembly& assembly,
                                               std::vector<ControlPoint> control) {
  for (size_t i = 0; i < stations.size(); ++i) {
    const std::optional<StationPrior>& prior = stations[i].prior;
    if (!prior || assembly.overruled[i] || (!prior->deviations.plan && !prior->deviations.height)) continue;
    control.push_back({"the prior of " + stations[i].name,
                       prior->position,
                       false,
                       {{i, Eigen::Vector3d::Zero(), 0.0}},
                       prior->deviations.plan.has_value(),
                       prior->deviations.height.has_value(),
                       prior->deviations});
  }
  return control;
}

/// Picks that were set aside, by point and station. With the largest index for a station, all of the point's.
using PicksSetAside = std::set<std::pair<const ControlPoint*, size_t>>;
constexpr size_t kEveryStation = ~size_t{0};

class GroupAdjuster {
 public:
  GroupAdjuster(const StationSet& stations, const NetworkRequest& request,
                std::span<const ControlPoint> control, Assembly& assembly, size_t group,
                NetworkOutcome& outcome)
      : stations_(stations),
        request_(request),
        control_(control),
        assembly_(assembly),
        index_(group),
        members_(assembly.groups[group]),
        outcome_(outcome),
        group_(outcome.groups[group]),
        datum_(datum_of(stations, assembly, group)),
        placing_(place_group(stations, assembly, group, datum_,
                             datum_.kind == Datum::Kind::kGiven ? std::span<const ControlPoint>() : control,
                             request.system, outcome)) {}

  void run(std::span<const MeasuredLink> links, PicksSetAside& set_aside, const Progress& progress) {
    group_.is_on_control = placing_.holds_plan;
    group_.seems_swapped = placing_.fit.seems_swapped;
    group_.held = datum_.held;
    if (!placing_.fit.fault.empty() && (index_ == 0 || members_.size() > 1))
      fault_ = fmt::format("The control could not be used{}: {}.", index_ == 0 ? "" : " for " + group_.name,
                           placing_.fit.fault);
    if (!stations_.options().is_chain && datum_.kind != Datum::Kind::kGiven &&
        (members_.size() > 1 || placing_.holds_plan)) {
      adjust(links, set_aside, progress);
    } else {
      if (!placing_.holds_plan) placing_.marks.clear();
      for (const ControlPoint* point : placing_.fit.gross)
        outcome_.object({"blunder", fmt::format("A blunder was set aside: {} is far off.", point->name)});
      publish();
    }
    if (!placing_.marks.empty()) describe_control();
    if (index_ == 0 && !fault_.empty())
      outcome_.object({"control_unused", fault_ + " The datum is set by " + group_.held + "."});
    if (index_ > 0 && !fault_.empty()) outcome_.notes.push_back(fault_);
  }

  bool has_used_control() const { return !placing_.marks.empty() || has_levelling_ || !fault_.empty(); }

 private:
  bool is_locked() const { return datum_.kind == Datum::Kind::kLocked; }

  void adjust(std::span<const MeasuredLink> links, PicksSetAside& set_aside, const Progress& progress) {
    GroupNet net(stations_, members_, placing_.site_from_local, links, placing_.frame);
    for (const size_t i : members_) {
      if (is_locked() ? stations_[i].locked.has_value() : i == datum_.anchor) net.node_of(i).is_free.reset();
    }
    for (const ControlPoint& point : control_) {
      if (!point.is_check && point.picks.size() > 1) net.add_picks(point);
    }
    const SnoopingOptions options{stations_.options().tolerance / stations_.metres_per_unit()};
    NetAnalysis analysis = adjust_and_test(net.net, options, progress.part(0, 0.5));
    group_.free_network = analysis.global_test();
    const SnoopingOptions on_control = after(analysis, options);
    if (!group_.seems_swapped && add_control(net)) {
      analysis = adjust_and_test(net.net, on_control, progress.part(0.5, 1));
      group_.on_control = analysis.global_test();
    }
    for (size_t i = 0; i < members_.size(); ++i)
      placing_.site_from_local[i] = net.net.nodes[i].pose * translation_by(-stations_.eye(members_[i]));
    publish();
    if (!group_.seems_swapped) publish_accuracy(net, analysis);
    report_observations(stations_, members_, net, analysis, assembly_, outcome_);
    if (const std::optional<double> radians = net.level_deviation())
      group_.level_deviation = to_degrees(*radians);
    if (const std::optional<Eigen::Vector3d> errors = net.calibration())
      group_.calibration = Eigen::Vector3d(errors->x(), to_degrees(errors->y()), to_degrees(errors->z()));
    for (size_t i = 0; i < net.things.size(); ++i) {
      if (net.net.observations[i].standing == Treatment::kSetAside)
        set_aside.emplace(net.things[i].point, net.things[i].picked_in.value_or(kEveryStation));
    }
  }

  /// Frees the anchor as far as the control holds it. False if there is none.
  bool add_control(GroupNet& net) {
    for (const ControlMark& mark : placing_.marks)
      net.add_control(*mark.point, true, std::ranges::count(placing_.fit.gross, mark.point) > 0);
    if (fault_.empty()) net.add_levelling(request_.levelling, control_);
    has_levelling_ = net.count_of(Observed::kRise) > 0;
    holds_height_ = net.count_of(Observed::kHeight) > 0;
    if (placing_.marks.empty() && !has_levelling_) return false;
    if (is_locked()) return true;
    std::bitset<6>& is_free = net.node_of(datum_.anchor).is_free;
    if (placing_.holds_plan) is_free |= 0b011100;
    is_free[5] = holds_height_;
    const bool may_tilt = (placing_.holds_plan && holds_height_) || net.level_deviation() ||
                          net.count_of(Observed::kHeight) + net.count_of(Observed::kRise) >= 3;
    if (may_tilt && !stations_.options().keep_level) {
      is_free |= 0b000011;
      net.add_plumb(datum_.anchor,
                    placing_.fit.is_level ? to_radians(kSurveyLimits.upright_seconds / 3600) : 1);
    }
    return true;
  }

  bool is_moved_by_control() const { return placing_.holds_plan || group_.on_control; }

  void publish() {
    for (size_t i = 0; i < members_.size() && datum_.kind != Datum::Kind::kGiven; ++i)
      assembly_.group_from_local[members_[i]] = placing_.site_from_local[i];
    const bool follows_datum = !is_moved_by_control() && !is_locked();
    const Pose world_from_site =
        follows_datum ? datum_of(stations_, assembly_, index_).world_from_group : Pose::Identity();
    for (const size_t i : members_) {
      StationOutcome& station = outcome_.stations[i];
      const Eigen::Vector3d scanner = stations_.scan(i).origin + stations_.eye(i);
      const Pose site_from_scanner = assembly_.group_from_local[i] * translation_by(stations_.eye(i));
      station.group = index_;
      station.world_from_scan = (follows_datum ? world_from_site * site_from_scanner
                                               : placing_.frame.pose_in_world(site_from_scanner)) *
                                translation_by(-scanner);
      station.stretch = placing_.frame.stretch_at(site_from_scanner.translation());
      // What is held keeps its last digit.
      if (stations_[i].locked) station.world_from_scan = *stations_[i].locked;
      if (follows_datum && datum_.kind == Datum::Kind::kAnchor && i == datum_.anchor)
        station.world_from_scan = datum_.world_from_anchor;
      if (datum_.kind == Datum::Kind::kGiven)
        station.world_from_scan = *stations_.expected_world_from_scan(i);
      station.position = station.world_from_scan * scanner;
    }
    if (placing_.is_in_grid)
      group_.grid_scale = std::sqrt(placing_.frame.stretch_at(Eigen::Vector3d::Zero()).determinant());
  }

  void publish_accuracy(const GroupNet& net, const NetAnalysis& analysis) {
    const bool is_average = datum_.kind == Datum::Kind::kAverage && !is_moved_by_control();
    const std::vector<Matrix6d> covariances =
        is_average ? analysis.inner_covariances(stations_.spread(datum_.anchor).radius())
                   : analysis.covariances();
    const Squares squares = analysis.squares();
    const double factor = squares.are_too_large() ? squares.sum / squares.redundancy : 1;
    for (size_t i = 0; i < members_.size(); ++i) {
      StationOutcome& station = outcome_.stations[members_[i]];
      Matrix6d to_world = Matrix6d::Zero();
      to_world.topLeftCorner<3, 3>() = to_world.bottomRightCorner<3, 3>() =
          station.world_from_scan.linear() * net.net.nodes[i].pose.linear().transpose();
      set_accuracy(stations_, members_[i],
                   factor * Matrix6d(to_world.lazyProduct(covariances[i])).lazyProduct(to_world.transpose()),
                   net.floor(), station);
    }
  }

  void describe_control() {
    std::vector<std::string> names;
    names.reserve(placing_.marks.size());
    for (const ControlMark& mark : placing_.marks) names.push_back(mark.point->name);
    const std::string points =
        fmt::format("{} control point{} ({})", names.size(), names.size() == 1 ? "" : "s", some_of(names));
    if (is_locked() || !placing_.holds_plan) {
      group_.held += is_locked() ? ", and " + points : "; in height, " + points;
      return;
    }
    group_.held = points + (group_.level_deviation && group_.on_control ? ", the scanners' level" : "") +
                  " and the scale";
    if (stations_.options().keep_level || (placing_.fit.is_level && !group_.on_control))
      group_.held += "; level, so only the heading and the position were fitted";
    if (group_.on_control && !holds_height_) group_.held += "; in height, " + datum_.held;
    const double deviation = stations_.options().control_plan / stations_.metres_per_unit();
    if (const std::optional<double> scale =
            group_.seems_swapped ? std::nullopt : grid_like_scale(placing_.marks, placing_.fit, deviation))
      outcome_.notes.push_back(
          fmt::format("The control's scale differs from the scans' by {:+.0f} ppm. {}", 1e6 * *scale,
                      placing_.is_in_grid ? "Check the reference system and the scanner's range."
                                          : "If it is in a grid, name its reference system."));
  }

  const StationSet& stations_;
  const NetworkRequest& request_;
  std::span<const ControlPoint> control_;
  Assembly& assembly_;
  size_t index_;
  const std::vector<size_t>& members_;
  NetworkOutcome& outcome_;
  GroupOutcome& group_;
  Datum datum_;
  GroupPlacing placing_;
  std::string fault_;
  bool holds_height_ = false;
  bool has_levelling_ = false;
};

void object_to_unused_control(const NetworkRequest& request, bool was_used, NetworkOutcome& outcome) {
  std::vector<std::string> lost;
  for (const ControlPoint& point : request.control) {
    if (point.picks.empty() && !point.unknown_station.empty())
      lost.push_back(point.name + " in " + point.unknown_station);
  }
  const bool is_wanted = request.options.placed != Placed::kCheck &&
                         std::ranges::any_of(request.control, &ControlPoint::is_control);
  const bool has_surveyed = !std::ranges::all_of(request.control, &ControlPoint::is_tie);
  if (!lost.empty()) {
    outcome.object(
        {"control_unused",
         fmt::format(
             "Some control could not be used, since it is picked in stations that the job does not have: {}.",
             some_of(lost, 4))});
  } else if (!was_used && (is_wanted || (has_surveyed && outcome.residuals.empty()))) {
    outcome.object({"control_unused", fmt::format("The control could not be used: none of it is picked in "
                                                  "the main group. The datum is set by {}.",
                                                  outcome.groups.front().held)});
  }
  if (!request.levelling.empty() &&
      std::ranges::count(outcome.observations, Observed::kRise, &TestedObservation::kind) == 0)
    outcome.object(
        {"control_unused",
         "The levelling could not be used: it reaches no point that takes part in an adjustment."});
}

}  // namespace

void adjust_groups(const StationSet& stations, const NetworkRequest& request,
                   std::span<const MeasuredLink> links, Assembly& assembly, NetworkOutcome& outcome,
                   const Progress& progress) {
  const std::vector<ControlPoint> control = with_surveyed_priors(stations, assembly, request.control);
  outcome.stations.resize(stations.size());
  outcome.groups.resize(assembly.groups.size());
  PicksSetAside set_aside;
  bool has_used_control = false;
  for (size_t index = 0; index < assembly.groups.size(); ++index) {
    const std::vector<size_t>& members = assembly.groups[index];
    GroupOutcome& group = outcome.groups[index];
    group.name = index == 0 ? "Main group"
                            : fmt::format("Group {} ({}{})", index + 1, stations[members[0]].name,
                                          members.size() > 1 ? ", …" : "");
    group.has_place = std::ranges::any_of(members, [&](size_t i) {
      return stations[i].prior && (assembly.has_usable_priors || !stations.has_file_priors());
    });
    std::vector<MeasuredLink> own;
    std::ranges::copy_if(links, std::back_inserter(own),
                         [&](const MeasuredLink& link) { return assembly.group_of[link.source] == index; });
    GroupAdjuster adjuster(stations, request, control, assembly, index, outcome);
    adjuster.run(own, set_aside, progress.step(index, assembly.groups.size()));
    has_used_control |= index == 0 && adjuster.has_used_control();
  }
  outcome.residuals = control_residuals(stations, request.control, outcome);
  for (ControlResidual& each : outcome.residuals)
    each.is_set_aside = set_aside.contains({&control[each.point], each.station}) ||
                        set_aside.contains({&control[each.point], kEveryStation});
  if (std::ranges::any_of(outcome.groups, &GroupOutcome::seems_swapped))
    outcome.notes.emplace_back(
        "The control points fit only as a mirror image: easting and northing seem to be swapped. "
        "The scans were kept upright, so the residuals are large.");
  object_to_unused_control(request, has_used_control, outcome);
}

}  // namespace backsight
