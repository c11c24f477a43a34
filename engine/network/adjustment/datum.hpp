#pragma once

#include "engine/network/assembly/assembly.hpp"

namespace backsight {

/// How a group lies in the world where no control says so.
struct Datum {
  enum class Kind : uint8_t {
    kGiven,  ///< Every station stays where it was given.
    kLocked,
    kPinned,   ///< Its saved stations stay where control once put them.
    kAverage,  ///< By the priors, the given poses or the saved poses of its stations.
    kAnchor,
  };

  Kind kind = Kind::kAnchor;
  Pose world_from_group = Pose::Identity();
  /// The station whose frame is most worth keeping, and where its prior or its file has it.
  size_t anchor = 0;
  Pose world_from_anchor = Pose::Identity();
  /// In words.
  std::string held{};
  /// The stations that are locked or pinned. Ascending.
  std::vector<size_t> fixed{};
  /// Whether it continues the frame of the saved job.
  bool is_saved = false;
};

/// Whether its coordinates are far too large for a scanner's own.
inline bool is_georeferenced(const Scan& scan) {
  return scan.origin.norm() * scan.metres_per_unit.value_or(1) > 1e4;
}

/// What decides a group's datum besides its stations.
struct DatumChoice {
  /// Its `frame_keepers`; none if the user has asked for another frame.
  std::vector<size_t> keepers{};
  /// False if its control only checks it.
  bool uses_control = true;
};

/// By its locked stations, else by the saved poses, else by the station that the user has named, else by the
/// priors, else as its first scan lies.
Datum datum_of(const StationSet& stations, const Assembly& assembly, size_t group, const DatumChoice& choice);

}  // namespace backsight
