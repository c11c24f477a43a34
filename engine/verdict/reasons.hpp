#pragma once

#include "engine/verdict/judge.hpp"
#include "engine/verdict/metrics.hpp"

namespace backsight {

/// The verdict's reasons, in a surveyor's words.
class Wording {
 public:
  explicit Wording(std::optional<double> metres_per_unit) : metres_per_unit_(metres_per_unit) {}

  static Reason no_surface(const Scan& scan);
  static Reason no_pose();
  static Reason no_overlap();
  static Reason little_overlap(double agreement);
  static Reason contradicted(double contradiction);
  static Reason poor_fit();
  static Reason unlike_scales(double scale);
  static Reason loose(const Constraint& constraint);
  static Reason all_clear(bool free_space_checked);
  static Reason weaker_check(const Scan& scan, Viewpoint::Basis basis);
  Reason rival(const Rival& rival) const;
  Reason rival_without_scanners(const Rival& rival) const;
  Reason rival_of_thin_fit(const Rival& rival) const;
  Reason unsettled(double distance) const;
  Reason moved_surface(double share, double gap, bool is_mingled) const;
  Reason beyond_tolerance(double tolerance, const std::optional<Accuracy>& accuracy) const;
  static Reason changed(double contradiction);

  static Reason scale_not_held();

  /// "within 2 mm at the scanner, 5 mm at 30 m".
  std::string bounds(const Accuracy& accuracy) const;

  /// "rotated by 180 degrees", "translated by 5.000 m".
  std::string difference(const PoseError& difference) const;

 private:
  std::optional<double> metres_per_unit_;
};

}  // namespace backsight
