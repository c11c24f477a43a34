#pragma once

#include "engine/network/assembly/assembly.hpp"

namespace backsight {

/// How a group lies in the world where no control says so.
struct Datum {
  enum class Kind : uint8_t {
    kGiven,  ///< Every station stays where it was given.
    kLocked,
    kAverage,  ///< By the priors or the given poses of all its stations.
    kAnchor,
  };

  Kind kind = Kind::kAnchor;
  Pose world_from_group = Pose::Identity();
  /// The station whose frame is most worth keeping, and where its prior or its file has it.
  size_t anchor = 0;
  Pose world_from_anchor = Pose::Identity();
  /// In words.
  std::string held{};
};

/// Whether its coordinates are far too large for a scanner's own.
inline bool is_georeferenced(const Scan& scan) {
  return scan.origin.norm() * scan.metres_per_unit.value_or(1) > 1e4;
}

/// By its locked stations, else by the priors, else as its first scan lies.
Datum datum_of(const StationSet& stations, const Assembly& assembly, size_t group);

}  // namespace backsight
