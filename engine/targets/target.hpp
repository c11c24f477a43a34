#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <string>
#include <vector>

namespace backsight {

/// A sphere or a checkerboard as one station saw it. Lengths are in the scan's unit.
struct Target {
  enum class Kind : uint8_t { kSphere, kCheckerboard };

  Kind kind = Kind::kSphere;
  /// In the scan's file coordinates.
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
  /// The standard deviation of the centre along each axis.
  double sigma = 0;
  /// Zero for a checkerboard.
  double diameter = 0;
  size_t points = 0;
  double rms = 0;
  /// False if it has too few points to be told from other things. It then counts only where another station
  /// is sure of it.
  bool is_sure = true;
  // The user's.
  bool is_disabled = false;
  bool is_by_hand = false;
  std::string name{};
};

using Targets = std::vector<Target>;

inline const char* name_of(Target::Kind kind) {
  return kind == Target::Kind::kSphere ? "sphere" : "checkerboard";
}

/// Whether two sightings may be of one target. A sphere with few points may get a neighbouring diameter.
inline bool are_alike(const Target& first, const Target& second) {
  return first.kind == second.kind && !first.is_disabled && !second.is_disabled &&
         (first.is_sure || second.is_sure) &&
         std::abs(first.diameter - second.diameter) <= 0.06 * first.diameter;
}

}  // namespace backsight
