#pragma once

#include "engine/network/assembly/placement.hpp"
#include "engine/network/pairing/scanning_order.hpp"

namespace backsight {

/// What the priors are worth, as the links show it, and what they make of a placement.
class PriorModel {
 public:
  enum class Kind : uint8_t {
    kNone,
    kUnfit,     ///< Hardly a link agrees with them.
    kDrifting,  ///< Good from one station to the next. All are taken for such, until a group shows otherwise.
    kAbsolute,
  };

  PriorModel(const StationSet& stations, const ScanningOrder& order, const std::vector<Claim>& claims);

  /// Measures their scatter and their drift against the groups.
  void learn(const Layout& layout);

  Kind kind() const { return kind_; }
  bool is_usable() const { return kind_ >= Kind::kDrifting; }
  /// Along each axis, of one prior.
  double deviation() const { return deviation_; }

  /// The points for `Weighing::priors`. At most `most_lost` are lost. Stations that are `overruled` count as
  /// without a prior.
  float weigh(const Placement& placement, const std::vector<bool>& overruled, float most_lost) const;
  /// Whether the two stations cannot stand so.
  bool rules_out(const Claim& claim) const;

 private:
  struct Prior {
    Eigen::Vector3d position;
    /// From the scan into the priors' frame, if they give a heading or a whole pose.
    std::optional<Eigen::Matrix3d> rotation;
    /// From the first station, in the order of scanning.
    double way = 0;
    /// Those whose priors say most about this one's, itself first.
    std::vector<size_t> neighbours{};
  };

  struct Stand {
    size_t station;
    Pose pose;
    bool moves;
  };

  void test_against(const std::vector<Claim>& claims);
  /// Over which the two priors have drifted apart, and the radians that a heading strays in it.
  double way_between(size_t first, size_t second) const;
  double strayed_over(double way) const;
  double variance(size_t first, size_t second, double slack = 0) const;
  double height_variance(size_t first, size_t second, double slack) const;
  /// The mean squared misfit, in deviations, between the stations that move and the others.
  double misfit(const std::vector<Stand>& stands, double slack, bool with_headings) const;
  double misfit_of(const Claim& claim, bool with_headings) const;

  const StationSet* stations_;
  ScanningOrder order_;
  std::vector<std::optional<Prior>> priors_;
  Kind kind_ = Kind::kNone;
  double deviation_ = 0;
  double usual_step_ = 0;
  bool has_heights_ = false;
  bool has_headings_ = true;
  /// Whether successive priors lie near each other, as on a walk.
  bool follows_order_ = false;
};

}  // namespace backsight
