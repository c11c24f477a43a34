#pragma once

#include "engine/network/adjustment/measured_links.hpp"
#include "engine/survey/survey_net.hpp"

namespace backsight {

/// What an observation of a group's net is of.
struct ObservedThing {
  std::string name;
  /// Those that a blunder in it would misplace; empty for the whole group.
  std::vector<size_t> stations{};
  std::optional<size_t> link{};
  const ControlPoint* point = nullptr;
  /// For a pick, its station.
  std::optional<size_t> picked_in{};
};

/// The unknowns and observations of one group. The stations come first, each about its scanner.
class GroupNet {
 public:
  /// With its links, and its scanners' verticals if they prove to be levelled. All stations are free.
  GroupNet(const StationSet& stations, std::span<const size_t> members, std::span<const Pose> site_from_local,
           std::span<const MeasuredLink> links, SiteFrame frame);

  /// Its picks in this group. Nothing happens if it has none, or has been added.
  void add_picks(const ControlPoint& point);
  /// Its picks, and its coordinates.
  void add_control(const ControlPoint& point, bool with_plan, bool is_gross);
  /// Those that lead from the points so far, and the bench marks that they reach.
  void add_levelling(std::span<const Rise> levelling, std::span<const ControlPoint> control);
  /// Ties the scanners' vertical to the world's; or else assumes that of `anchor`, to `radians`.
  void add_plumb(size_t anchor, double radians);

  SurveyNode& node_of(size_t station) { return net.nodes[index_of(station)]; }
  size_t index_of(size_t station) const {
    return std::ranges::lower_bound(members_, station) - members_.begin();
  }
  /// The instrument's, at the median link.
  const InstrumentFloor& floor() const { return floor_; }
  /// In radians. Absent unless the scanners are levelled.
  std::optional<double> level_deviation() const;
  std::optional<Eigen::Vector3d> calibration() const;
  size_t count_of(Observed kind) const {
    return std::ranges::count(net.observations, kind, &Observation::kind);
  }

  SurveyNet net;
  /// For each observation.
  std::vector<ObservedThing> things;

 private:
  void add(Observation observation, ObservedThing thing);
  void add_calibration(std::span<const MeasuredLink> links);
  void add_link(const MeasuredLink& link);
  void add_levels(std::span<const MeasuredLink> links);
  Observation observation_of(const ControlPoint::Pick& pick, size_t point_node) const;
  Eigen::Matrix3d axes_at(size_t node) const { return frame_.axes_at(net.nodes[node].pose.translation()); }

  const StationSet& stations_;
  std::span<const size_t> members_;
  SiteFrame frame_;
  InstrumentFloor floor_;
  std::optional<size_t> calibration_;
  std::optional<size_t> plumb_;
  double level_deviation_ = 0;
  std::map<std::string, size_t> points_;
};

}  // namespace backsight
