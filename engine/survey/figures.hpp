#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace backsight {

// What an adjustment says of its observations.

/// Each kind has a variance component of its own.
enum class Observed : uint8_t {
  kLink,         ///< Measured on the scans' own points.
  kHeldLink,     ///< One whose points gave no pose. It holds the stations where their voxels put them.
  kLevel,        ///< A scanner's own vertical.
  kPick,         ///< A point as picked in a scan, or as set up over.
  kPlan,         ///< A surveyed easting and northing.
  kHeight,       ///< A surveyed height.
  kRise,         ///< A levelled difference in height.
  kPlumb,        ///< That the scanners' common vertical is the control's.
  kCalibration,  ///< The scanner's range offset, collimation and index error.
  kDatum,        ///< What holds a motion that nothing observes.
};
inline constexpr size_t kObservedKinds = 10;

const char* name_of(Observed kind);

enum class Treatment : uint8_t {
  kUsed,
  kWidened,   ///< It fails its test by too little to matter, and counts for less.
  kSuspect,   ///< One of several that could each be the blunder.
  kSetAside,  ///< A blunder.
};

const char* name_of(Treatment standing);

struct VarianceComponent {
  Observed kind = Observed::kLink;
  size_t count = 0;
  double redundancy = 0;
  /// By which the assumed variances were multiplied.
  double factor = 1;
};

struct GlobalTest {
  double redundancy = 0;
  /// The weighted squares over the redundancy, and the bounds that it keeps 19 times in 20. Absent without
  /// redundancy.
  std::optional<double> variance_factor{};
  double least = 0;
  double most = 0;
  std::vector<VarianceComponent> components{};
};

struct ObservationTest {
  /// The mean over its rows: the share of an error that shows in its own residual.
  double redundancy = 0;
  /// Chi-square with `rank` degrees of freedom; for one row, the square of Baarda's w.
  double statistic = 0;
  int rank = 0;
  double limit = 0;
  /// The error that would explain the residual, as a length. For a vertical, it is in radians.
  double error = 0;
  /// The least error that is found four times in five, in its worst direction. Absent if it is unchecked.
  std::optional<double> detectable{};
  /// How far an error of that size would move the station that it moves most.
  std::optional<double> worst_shift{};
};

}  // namespace backsight
