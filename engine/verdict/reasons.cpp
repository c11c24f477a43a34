#include "engine/verdict/reasons.hpp"

#include <fmt/format.h>

#include "engine/core/units.hpp"
#include "engine/verdict/limits.hpp"
#include "engine/verdict/reason_codes.hpp"

namespace backsight {
namespace {

std::string direction_text(Eigen::Vector3d direction) {
  Eigen::Index axis = 0;
  if (direction.cwiseAbs().maxCoeff(&axis) > std::cos(to_radians(5)))
    return fmt::format("the {} axis", "xyz"[axis]);
  if (direction[axis] < 0) direction = -direction;
  // Adding zero turns a rounded -0 into 0.
  direction = (100 * direction).array().round() / 100 + 0.0;
  return fmt::format("the direction ({:.2f}, {:.2f}, {:.2f})", direction.x(), direction.y(), direction.z());
}

}  // namespace

Reason Wording::no_surface(const Scan& scan) {
  return {"no_surface", fmt::format("{} has too few points on surfaces to be registered.", scan.name)};
}

Reason Wording::no_pose() {
  return {"no_pose", "The method found no pose."};
}

Reason Wording::no_overlap() {
  return {"no_overlap", "The scans share next to no surface in this pose."};
}

Reason Wording::little_overlap(double agreement) {
  return {"little_overlap", fmt::format("Too little shared surface to be sure: {} of the scans agree.",
                                        percent_text(agreement))};
}

Reason Wording::contradicted(double contradiction) {
  return {"contradicted",
          fmt::format("{} of the compared surface lies where the other scanner saw empty space.",
                      percent_text(contradiction))};
}

Reason Wording::poor_fit() {
  return {"poor_fit", "Much of the surface lies beside the other scan's, not on it."};
}

Reason Wording::unlike_scales(double scale) {
  return {reason_code::kScale,
          fmt::format("The scans seem to differ in scale: the source would fit better {:.2g}% {}.",
                      100 * std::abs(scale - 1), scale > 1 ? "larger" : "smaller")};
}

Reason Wording::loose(const Constraint& constraint) {
  const WeakMotion motion = constraint.weakest();
  const std::string direction = direction_text(motion.direction);
  if (constraint.holds[2] < kLeastHold) {
    return {
        "slides",
        fmt::format(
            "Slides and rotates freely: the scans share little but one plane or sphere. Weakest is {} {}.",
            motion.is_turn ? "the rotation about" : "the translation along", direction)};
  }
  if (constraint.holds[1] < kLeastHold) {
    return {"slides",
            fmt::format("Slides or rotates in two ways, as along and around a pipe. Weakest is {} {}.",
                        motion.is_turn ? "the rotation about" : "the translation along", direction)};
  }
  if (motion.is_turn)
    return {"turns", fmt::format("Rotates about {}: no shared surface constrains it.", direction)};
  if (std::abs(motion.direction.z()) > 0.9)
    return {"slides",
            fmt::format("Slides up and down, along {}: the scans share no floor or ceiling.", direction)};
  return {"slides",
          fmt::format("Slides along the corridor or wall, in {}: too little shared surface faces that way.",
                      direction)};
}

Reason Wording::all_clear(bool free_space_checked) {
  return {reason_code::kAllClear,
          fmt::format("The surfaces agree, {}every direction is constrained and no other pose fits as well.",
                      free_space_checked ? "little stands in empty space, " : "")};
}

Reason Wording::weaker_check(const Scan& scan, Viewpoint::Basis basis) {
  if (scan.is_model) {
    return {"model", fmt::format("{} is a model: it has no scanner, and what it lacks does not count against "
                                 "the pose.",
                                 scan.name)};
  }
  if (basis == Viewpoint::Basis::kEstimated) {
    return {reason_code::kScannerEstimated,
            fmt::format("The scanner position of {} was estimated, so the check of empty space is weaker.",
                        scan.name)};
  }
  return {reason_code::kScannerUnknown,
          fmt::format("{} is not a single view, so its empty space could not be checked.", scan.name)};
}

std::string Wording::difference(const PoseError& difference) const {
  if (difference.degrees >= 3) return fmt::format("rotated by {:.0f} degrees", difference.degrees);
  return "translated by " + length_text(difference.distance, metres_per_unit_);
}

Reason Wording::rival(const Rival& rival) const {
  const char* const how = rival.strength > kRivalLimits.better
                              ? "better"
                              : (rival.strength > kRivalLimits.as_good
                                     ? "as well"
                                     : (rival.strength > kRivalLimits.contesting
                                            ? "almost as well"
                                            : "less of the scans, but with less in empty space"));
  return {"rival", fmt::format("A pose {} fits {}.", difference(rival.difference), how)};
}

Reason Wording::rival_without_scanners(const Rival& rival) const {
  return {"rival", fmt::format("A pose {} fits too, though less well. Without the scanners' positions, that "
                               "is too close to call.",
                               difference(rival.difference))};
}

Reason Wording::rival_of_thin_fit(const Rival& rival) const {
  return {
      "rival",
      fmt::format(
          "A pose {} fits too, though less well. With so little shared surface, that is too close to call.",
          difference(rival.difference))};
}

Reason Wording::unsettled(double distance) const {
  return {"unsettled", fmt::format("Close, but not settled: refinement would move the scan by another {}.",
                                   length_text(distance, metres_per_unit_))};
}

Reason Wording::moved_surface(double share, double gap, bool is_mingled) const {
  return {reason_code::kMoved,
          fmt::format("{} of the overlap lies about {} off the rest, as if it had moved. {}",
                      percent_text(share), length_text(gap, metres_per_unit_),
                      is_mingled ? "The scans do not show which part stayed, so the accuracy covers both."
                                 : "The pose is fitted without it.")};
}

Reason Wording::beyond_tolerance(double tolerance, const std::optional<Accuracy>& accuracy) const {
  return {"tolerance", fmt::format("The pose cannot be shown to meet the tolerance of {}{}.",
                                   length_text(tolerance, metres_per_unit_),
                                   accuracy ? ": it is " + bounds(*accuracy) : "")};
}

Reason Wording::changed(double contradiction) {
  return {reason_code::kChanged,
          fmt::format("Something changed between the scans: {} of the compared surface lies where "
                      "the other scanner saw empty space.",
                      percent_text(contradiction))};
}

std::string Wording::bounds(const Accuracy& accuracy) const {
  // A bound is rounded up, and has no more digits than it deserves.
  const auto brief = [&](double length) {
    const double metres = length * metres_per_unit_.value_or(1);
    const double step = std::pow(10.0, std::floor(std::log10(std::max(metres, 1e-9))) - 1);
    const double rounded = std::ceil(metres / step - 1e-6) * step;
    return rounded < 1 ? fmt::format("{:g} mm", 1000 * rounded) : fmt::format("{:g} m", rounded);
  };
  return fmt::format("within {} at {}, {} at {}", brief(accuracy.distance),
                     accuracy.is_at_scanner ? "the scanner" : "the centre", brief(accuracy.distance_at_range),
                     brief(accuracy.range));
}

Reason Wording::scale_not_held() {
  return {reason_code::kScale, "The shared surface does not constrain the scale: another may fit as well."};
}

}  // namespace backsight
