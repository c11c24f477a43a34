#pragma once

#include "engine/geodesy/site_frame.hpp"
#include "engine/method/parameters.hpp"
#include "engine/network/control.hpp"
#include "engine/pipeline/pair_result.hpp"
#include "engine/survey/figures.hpp"
#include "engine/targets/target.hpp"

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
  /// Where they are stated, the position is surveyed, and takes part in the adjustment as control does.
  PlaceDeviations deviations{};
};

/// What a station's accuracy is stated against.
struct AccuracyDatum {
  /// Follows "against". Empty in a result from before it was recorded.
  std::string name{};
  bool is_control = false;
  /// As `control_digest` gives it, where the control has a part in it; else zero.
  uint64_t control = 0;

  bool operator==(const AccuracyDatum&) const = default;
};

/// How well a pose is known.
struct PoseUncertainty {
  /// Of a rotation and a translation at the scanner, along the world's axes. The scan's own distortion is not
  /// in it.
  Matrix6d covariance = Matrix6d::Zero();
  AccuracyDatum against{};
};

/// Where a saved job has a station, and what held it there.
struct SavedPose {
  Pose world_from_scan = Pose::Identity();
  Eigen::Matrix2d stretch = Eigen::Matrix2d::Identity();
  size_t group = 0;
  bool was_aligned = false;
  /// Whether it alone held the frame of its group; and then how, in words.
  bool was_anchor = false;
  std::string held{};
  /// Whether control fixed its group's place and heading; and whether it fixed anything, if only heights.
  bool was_on_control = false;
  bool was_tied_to_control = false;
  /// The digest of that control.
  uint64_t control = 0;
  std::optional<double> grid_scale{};
  std::optional<PoseUncertainty> uncertainty{};
  /// Its accuracy at its range. Zero if none was stated.
  double bound = 0;
  /// Whether its file has held other points since, of which the pose may say nothing; or may have.
  bool has_changed = false;
  bool is_unverified = false;
};

/// How the user has asked for the frame of a saved job to change.
enum class FrameRequest : uint8_t {
  kNone,
  kOntoControl,
  kOntoDatum,  ///< The station that is named as the datum goes where its file has it.
  kAnew,       ///< As if the job had never been saved.
};

struct Station {
  std::string name;
  std::shared_ptr<const PreparedScan> prepared;
  std::optional<StationPrior> prior{};
  /// `world_from_scan`, to be kept bit for bit.
  std::optional<Pose> locked{};
  /// When it was scanned, in seconds from any moment that all stations share.
  std::optional<double> time{};
  Targets targets{};
  /// That of the locked pose, if an adjustment gave it.
  std::optional<PoseUncertainty> lock_uncertainty{};
  std::optional<SavedPose> saved{};
  /// Whether the user has named it to set the frame. Control then only checks its group.
  bool is_datum = false;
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

/// What to do with stations that come with poses.
enum class Placed : uint8_t {
  kNo,      ///< Register them. Their poses are priors.
  kCheck,   ///< Measure them where they lie, and move nothing.
  kRefine,  ///< Adjust them from there, and search for no other place.
};

const char* name_of(Placed placed);

struct NetworkOptions {
  bool keep_level = false;
  /// Park et al.'s way: each station onto the one before it, with no loops and no adjustment.
  bool is_chain = false;
  /// In metres: how far two neighbours may really stand from where their priors put one against the other.
  double prior_radius = 1.5;
  /// In metres, for residuals and misclosures.
  double tolerance = 0.02;
  Placed placed = Placed::kNo;
  /// Whether the user has set the tolerance, so that a station must be shown to meet it.
  bool is_tolerance_given = false;
  /// In metres: the deviations of control points that state none. These are a total station's.
  double control_plan = 0.002;
  double control_height = 0.002;
  bool uses_targets = true;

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
  /// Against its group's datum. Absent unless it was adjusted.
  std::optional<Accuracy> accuracy{};
  /// Of `position`, along the world's axes.
  Eigen::Matrix3d covariance = Eigen::Matrix3d::Zero();
  /// A grid's scale in plan, about `position`. It follows `world_from_scan`, which stays rigid.
  Eigen::Matrix2d stretch = Eigen::Matrix2d::Identity();
  /// As in `PoseUncertainty`.
  std::optional<Matrix6d> pose_covariance{};
  /// Whether it alone holds the frame of its group, but for what control in height moves.
  bool is_anchor = false;

  /// The pose with the stretch.
  Eigen::Affine3d placing() const { return stretched(world_from_scan, stretch, position); }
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
  /// The picked place less the surveyed one, and zero along what was not surveyed. For a tie point, less the
  /// mean of its picks.
  Eigen::Vector3d residual = Eigen::Vector3d::Zero();
  /// Whether the adjustment has left some of it out as a blunder.
  bool is_set_aside = false;
};

/// An observation of the adjustment, for people.
struct TestedObservation {
  Observed kind = Observed::kLink;
  std::string name;
  Treatment standing = Treatment::kUsed;
  ObservationTest test{};
  /// For a link, its index. A project does not keep it.
  std::optional<size_t> link{};
};

struct GroupOutcome {
  std::string name;
  /// What fixes its frame, in words.
  std::string held;
  bool is_on_control = false;
  bool seems_swapped = false;
  /// Whether priors or the files say where in the world it lies.
  bool has_place = false;
  /// Of the scans alone, and then on control. Absent where that adjustment was not made.
  std::optional<GlobalTest> free_network{};
  std::optional<GlobalTest> on_control{};
  /// In degrees: how well the scanners' verticals agree, if they prove to be levelled.
  std::optional<double> level_deviation{};
  /// The scanner's range offset, and its collimation and index error in degrees, as adjusted.
  std::optional<Eigen::Vector3d> calibration{};
  /// Of a grid, at the middle of the group and at its height. Absent unless it was applied, and with it the
  /// earth's curvature.
  std::optional<double> grid_scale{};
  AccuracyDatum accuracy_datum{};
  /// Whether the poses of the saved job hold it.
  bool keeps_saved_frame = false;
  /// The digest of the control that has put it where it is; zero for none.
  uint64_t control = 0;
};

/// How far the stations of a job move, at the most.
struct SiteMove {
  /// The root mean square over the points of the scan that moves most.
  double distance = 0;
  double degrees = 0;
};

/// "up to 12.40 m, with a rotation of 38°".
std::string move_text(const SiteMove& move, std::optional<double> metres_per_unit);

/// Another frame that a saved job could have, and that was not taken unasked.
struct FrameOffer {
  /// The georeferenced station that would set it; else it is the control's.
  std::optional<size_t> station{};
  SiteMove move{};
};

/// What speaks for and against one placement of some stations among others. The points are roughly natural
/// logarithms of odds against their not belonging there at all.
struct Weighing {
  /// For the surface that they share. It stops growing early, since a twin shares more than a true neighbour
  /// does.
  float surface = 0;
  /// Against surface in space that others saw empty, and against each thing that would have to have moved.
  float empty_space = 0;
  float moved = 0;
  float priors = 0;
  float order = 0;
  /// Against two set-ups on one spot.
  float same_spot = 0;
  /// How many things that would be.
  float things = 0;

  float total() const { return surface + empty_space + moved + priors + order + same_spot; }
};

/// Stations whose place is not settled, and the places that they may have.
struct OpenJoin {
  struct Choice {
    /// A link that says so. One of its ends is among the join's stations.
    size_t source = 0;
    size_t target = 0;
    Pose target_from_source = Pose::Identity();
    Weighing weighing;
    /// Whether the stations lie so now.
    bool is_taken = false;
  };

  std::vector<size_t> stations;
  Reason reason;
  /// Best first.
  std::vector<Choice> choices;
};

struct NetworkOutcome {
  std::vector<StationOutcome> stations;
  std::vector<LinkOutcome> links;
  std::vector<GroupOutcome> groups;
  /// Worst first.
  std::vector<Loop> loops;
  /// Their points count along the request's control, and then along the tie points that targets have given.
  std::vector<ControlResidual> residuals;
  std::vector<std::string> notes;
  double seconds = 0;
  /// Worst first.
  std::vector<OpenJoin> joins{};
  std::vector<TestedObservation> observations{};
  /// What makes the job doubtful, whatever its stations' verdicts. Each is among the notes too.
  std::vector<Reason> objections{};
  /// Of `seconds`: the least squares with their tests and covariances. A project does not keep it.
  double adjustment_seconds = 0;
  /// The control with the targets that were matched to it, and those tie points.
  std::vector<ControlPoint> points{};
  /// Of the main group's stations from their saved poses. Absent unless the job had been saved.
  std::optional<SiteMove> moved{};
  std::optional<FrameOffer> offer{};

  void object(const Reason& reason) {
    objections.push_back(reason);
    notes.push_back(reason.text);
  }
};

}  // namespace backsight
