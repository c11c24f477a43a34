#include "engine/network/adjustment/group_adjustment.hpp"

#include <fmt/format.h>

#include "engine/network/adjustment/findings.hpp"
#include "engine/network/adjustment/group_placing.hpp"
#include "engine/network/adjustment/saved_frame.hpp"
#include "engine/survey/snooping.hpp"

namespace backsight {
namespace {

class GroupAdjuster {
 public:
  GroupAdjuster(const GroupTask& task, Assembly& assembly, NetworkOutcome& outcome)
      : stations_(task.stations),
        request_(task.request),
        control_(task.control),
        choice_(task.choice),
        assembly_(assembly),
        index_(task.group),
        members_(assembly.groups[index_]),
        outcome_(outcome),
        group_(outcome.groups[index_]),
        datum_(datum_of(stations_, assembly, index_, choice_)),
        placing_(place_group(stations_, assembly, index_, datum_,
                             datum_.kind == Datum::Kind::kGiven || !choice_.uses_control
                                 ? std::span<const ControlPoint>()
                                 : control_,
                             request_.system, outcome)) {}

  void run(std::span<const MeasuredLink> links, PicksSetAside& set_aside, const Progress& progress) {
    group_.is_on_control =
        placing_.holds_plan || (is_pinned() && stations_[datum_.anchor].saved->was_on_control);
    group_.keeps_saved_frame = datum_.is_saved && !placing_.holds_plan;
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
    if (is_moved_by_control()) group_.control = control_digest(control_, stations_.options());
    if (is_pinned()) group_.control = stations_[datum_.anchor].saved->control;
    group_.accuracy_datum = accuracy_datum();
    if (index_ == 0 && !fault_.empty())
      outcome_.object({"control_unused", fault_ + " The datum is set by " + group_.held + "."});
    if (index_ > 0 && !fault_.empty()) outcome_.notes.push_back(fault_);
  }

  bool has_used_control() const { return !placing_.marks.empty() || has_levelling_ || !fault_.empty(); }

 private:
  bool is_locked() const { return datum_.kind == Datum::Kind::kLocked; }
  bool is_pinned() const { return datum_.kind == Datum::Kind::kPinned; }
  bool is_fixed(size_t station) const { return std::ranges::binary_search(datum_.fixed, station); }

  /// That of a station that is locked or pinned.
  const std::optional<PoseUncertainty>& uncertainty_of(size_t station) const {
    return is_locked() ? stations_[station].lock_uncertainty : stations_[station].saved->uncertainty;
  }

  AccuracyDatum accuracy_datum() const {
    if (!datum_.fixed.empty()) {
      const std::optional<PoseUncertainty>& first = uncertainty_of(datum_.fixed.front());
      const bool have_one_datum = std::ranges::all_of(datum_.fixed, [&](size_t i) {
        return first && uncertainty_of(i) && uncertainty_of(i)->against == first->against;
      });
      const bool is_of_other_control =
          have_one_datum && first->against.control != 0 &&
          first->against.control != control_digest(control_, stations_.options());
      if (is_of_other_control) return {"the control as it was before it changed"};
      if (have_one_datum) return first->against;
      return {
          fmt::format("the {} stations, whose own accuracy is not known", is_locked() ? "locked" : "saved")};
    }
    if (placing_.holds_plan) return {"the control", true, group_.control};
    const std::string& anchor = stations_[datum_.anchor].name;
    if (group_.on_control && holds_height_)
      return {"the control in height, and " + anchor + " in plan", false, group_.control};
    return {datum_.kind == Datum::Kind::kAnchor || group_.on_control ? anchor : "the stations as a whole"};
  }

  void adjust(std::span<const MeasuredLink> links, PicksSetAside& set_aside, const Progress& progress) {
    GroupNet net(stations_, members_, placing_.site_from_local, links, placing_.frame);
    for (const size_t i : members_) {
      if (datum_.fixed.empty() ? i == datum_.anchor : is_fixed(i)) net.node_of(i).is_free.reset();
    }
    for (const ControlPoint& point : control_) {
      if (!point.is_check && point.picks.size() > 1) net.add_picks(point);
    }
    const SnoopingOptions options{stations_.options().tolerance / stations_.metres_per_unit()};
    NetAnalysis analysis = adjust_and_test(net.net, options, progress.part(0, 0.5));
    group_.free_network = analysis.global_test();
    const SnoopingOptions on_control = after(analysis, options);
    if (choice_.uses_control && !group_.seems_swapped && add_control(net)) {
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
    const bool follows_datum = !is_moved_by_control() && datum_.fixed.empty();
    const Pose world_from_site =
        follows_datum ? datum_of(stations_, assembly_, index_, choice_).world_from_group : Pose::Identity();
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
      if (is_pinned() && is_fixed(i)) {
        station.world_from_scan = stations_[i].saved->world_from_scan;
        station.stretch = stations_[i].saved->stretch;
      }
      station.is_anchor = datum_.kind == Datum::Kind::kAnchor && i == datum_.anchor && !placing_.holds_plan;
      if (follows_datum && station.is_anchor) station.world_from_scan = datum_.world_from_anchor;
      if (datum_.kind == Datum::Kind::kGiven)
        station.world_from_scan = *stations_.expected_world_from_scan(i);
      station.position = station.world_from_scan * scanner;
    }
    if (placing_.is_in_grid)
      group_.grid_scale = std::sqrt(placing_.frame.stretch_at(Eigen::Vector3d::Zero()).determinant());
  }

  void publish_accuracy(const GroupNet& net, const NetAnalysis& analysis) {
    const bool is_average = datum_.kind == Datum::Kind::kAverage && !is_moved_by_control();
    const double lever = stations_.spread(datum_.anchor).radius();
    const std::vector<Matrix6d> covariances =
        is_average ? analysis.inner_covariances(lever) : analysis.covariances();
    const auto to_world = [&](size_t node) {
      Matrix6d rotation = Matrix6d::Zero();
      rotation.topLeftCorner<3, 3>() = rotation.bottomRightCorner<3, 3>() =
          outcome_.stations[members_[node]].world_from_scan.linear() *
          net.net.nodes[node].pose.linear().transpose();
      return rotation;
    };
    const auto rotated = [](const Matrix6d& rotation, const Matrix6d& covariance) -> Matrix6d {
      return Matrix6d(rotation.lazyProduct(covariance)).lazyProduct(rotation.transpose());
    };
    // Fixing coordinates makes them no better known.
    std::map<size_t, Matrix6d> of_fixed;
    for (const size_t i : datum_.fixed) {
      if (const size_t node = net.index_of(i); uncertainty_of(i))
        of_fixed[node] = rotated(to_world(node).transpose(), uncertainty_of(i)->covariance);
    }
    const std::vector<Matrix6d> inherited = analysis.inherited_covariances(of_fixed, lever);
    const Squares squares = analysis.squares();
    const double factor = squares.are_too_large() ? squares.sum / squares.redundancy : 1;
    for (size_t i = 0; i < members_.size(); ++i)
      set_accuracy(stations_, members_[i], rotated(to_world(i), factor * covariances[i] + inherited[i]),
                   net.floor(), outcome_.stations[members_[i]]);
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
  const DatumChoice& choice_;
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

}  // namespace

bool adjust_group(const GroupTask& task, Assembly& assembly, NetworkOutcome& outcome,
                  PicksSetAside& set_aside, const Progress& progress) {
  GroupAdjuster adjuster(task, assembly, outcome);
  adjuster.run(task.links, set_aside, progress);
  return adjuster.has_used_control();
}

}  // namespace backsight
