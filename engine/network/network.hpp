#pragma once

#include "engine/method/parameters.hpp"
#include "engine/pipeline/pair_result.hpp"

namespace backsight {

// What goes into a station set's registration, and what comes out. Stations and links are known by their
// indices. Poses and places are in the scans' file coordinates, and in the world's.

/// Where a station roughly stands.
struct StationPrior {
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  /// Of the scan's x axis, in degrees anticlockwise from the world's.
  std::optional<double> heading{};
  /// A whole pose says more than both.
  std::optional<Pose> world_from_scan{};
};

struct Station {
  std::string name;
  std::shared_ptr<const PreparedScan> prepared;
  std::optional<StationPrior> prior{};
  /// `world_from_scan`, to be kept bit for bit.
  std::optional<Pose> locked{};
};

/// What the user says of a link.
enum class Trust : uint8_t { kByVerdict, kRight, kWrong, kDisabled };

/// A pair of stations that has been registered, well or not.
struct Link {
  size_t source = 0;
  size_t target = 0;
  std::shared_ptr<const PairResult> result;
  Trust trust = Trust::kByVerdict;
  /// Refined from where the network had put the two, not searched for. It ties nothing by itself.
  bool is_derived = false;
};

/// A surveyed point, and where it was picked in the scans.
struct ControlPoint {
  struct Pick {
    size_t station = 0;
    Eigen::Vector3d place = Eigen::Vector3d::Zero();
  };

  std::string name;
  Eigen::Vector3d world = Eigen::Vector3d::Zero();
  /// A check point is measured against the fit, and takes no part in it.
  bool is_check = false;
  std::vector<Pick> picks{};
};

struct NetworkOptions {
  bool keep_level = false;
  /// Park et al.'s way: each station onto the one before it, with no loops and no adjustment.
  bool is_chain = false;
  /// In metres: how far two neighbours may really stand from where their priors put one against the other.
  double prior_radius = 1.5;
  /// In metres, for residuals and misclosures.
  double tolerance = 0.02;

  bool operator==(const NetworkOptions&) const = default;
};

struct StationOutcome {
  Pose world_from_scan = Pose::Identity();
  /// The scanner in the world.
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  /// Zero is the main one. Poses of different groups say nothing about each other, unless control ties both.
  size_t group = 0;
  Verdict verdict = Verdict::kFailed;
  std::vector<Reason> reasons;
};

enum class LinkState : uint8_t {
  kChecked,    ///< Used, and on a loop.
  kUnchecked,  ///< Used, and on none.
  kRejected,   ///< It claims a pose that the network does not bear out.
  kUnused,     ///< It found no pose to speak of.
  kDisabled,
};

const char* name_of(LinkState state);

struct LinkOutcome {
  LinkState state = LinkState::kUnused;
  /// The link's pose against the network's, at the middle of the overlap. Absent across groups.
  std::optional<PoseError> residual;

  bool is_used() const { return state == LinkState::kChecked || state == LinkState::kUnchecked; }
};

struct Loop {
  std::vector<size_t> stations;
  double length = 0;
  /// Of the links as they were measured, at the first station.
  PoseError misclosure;
};

struct ControlResidual {
  size_t point = 0;
  size_t station = 0;
  /// The picked place less the surveyed one.
  Eigen::Vector3d residual = Eigen::Vector3d::Zero();
};

struct GroupOutcome {
  std::string name;
  /// What fixes its frame, in words.
  std::string held;
  bool is_on_control = false;
  bool seems_swapped = false;
};

struct NetworkOutcome {
  std::vector<StationOutcome> stations;
  std::vector<LinkOutcome> links;
  std::vector<GroupOutcome> groups;
  /// Worst first.
  std::vector<Loop> loops;
  std::vector<ControlResidual> residuals;
  std::vector<std::string> notes;
  double seconds = 0;
};

}  // namespace backsight
