#pragma once

#include "engine/inspect/region.hpp"
#include "engine/network/control_conversion.hpp"
#include "engine/network/network.hpp"
#include "engine/odometry/trajectory.hpp"
#include "engine/project/preview.hpp"
#include "engine/project/tolerance.hpp"

namespace backsight {

/// The user's own judgement, made by eye. It outranks the verdict.
enum class Mark : uint8_t { kNone, kSuccess, kFailure };

/// Scans, results and links share one series of ids, in which zero is none.
using Id = int;

struct LoadedScan {
  ScanPtr scan;
  Preview preview;
};

/// The scan itself, or a copy in the project's unit. A project without one takes the first that a file
/// states.
std::shared_ptr<const LoadedScan> in_project_unit(const std::shared_ptr<const LoadedScan>& loaded,
                                                  std::optional<double>& metres_per_unit);

/// Whether what the project has measured on a scan is of the points that its file now holds.
enum class ScanContent : uint8_t {
  kAsMeasured,
  kUnverified,  ///< The project is from before digests, and the file is younger.
  kChanged,     ///< Its pose in the solution is of other points.
};

struct ProjectScan {
  Id id = 0;
  std::string name;
  std::filesystem::path file;
  size_t index = 0;
  /// The file's size when it was added. A project without a digest knows its scan by that alone.
  uint64_t bytes = 0;
  /// Null while the file is not read, or cannot be.
  std::shared_ptr<const LoadedScan> loaded;
  ReadHints hints{};
  std::vector<Crop> crops{};
  std::optional<StationPrior> prior{};
  /// `world_from_scan`.
  std::optional<Pose> locked{};
  /// Absent until they have been looked for.
  std::optional<Targets> targets{};
  /// As in `ScanSource`; zero until it has been read.
  uint64_t digest = 0;
  ScanContent content = ScanContent::kAsMeasured;
  /// What the locked pose had in the solution that gave it.
  std::optional<PoseUncertainty> lock_uncertainty{};

  /// Whether it can take part in a station set.
  bool is_station() const { return loaded && !loaded->scan->is_in_degrees; }
  /// The loaded scan less its crops.
  ScanPtr registered_part() const { return cropped(loaded->scan, crops); }
};

/// What is known of an ordered pair before registering it. Poses are `target_from_source`.
struct ProjectPair {
  Id source = 0;
  Id target = 0;
  std::optional<Pose> start{};
  std::optional<Pose> truth{};
  /// Points picked in the source and their partners in the target, in file coordinates. One may still lack
  /// its partner.
  std::array<std::vector<Eigen::Vector3d>, 2> picks{};
};

/// A run on a pair; also a link of the station set.
struct ProjectResult {
  Id id = 0;
  Id source = 0;
  Id target = 0;
  std::string method;
  Settings settings;
  std::shared_ptr<const PairResult> result;
  Mark mark = Mark::kNone;
  // For links only.
  bool is_disabled = false;
  bool is_derived = false;
  bool is_added_by_user = false;

  /// By the mark if there is one, else by the verdict.
  bool counts_as_success() const {
    return mark == Mark::kNone ? result->judgement.verdict == Verdict::kAligned : mark == Mark::kSuccess;
  }
  /// Such a link is never dropped or redone unasked.
  bool is_users() const { return is_added_by_user || is_disabled || mark != Mark::kNone; }
};

/// The station set as it was last adjusted. The outcome's indices count along `stations`, `links` and
/// `control`, which begins with the project's points and goes on with the targets.
struct Solution {
  std::vector<Id> stations;
  std::vector<Id> links;
  std::vector<ControlPoint> control;
  NetworkOutcome outcome;
  NetworkOptions options;
  std::string method;
  Settings settings;
  /// The project's at the time.
  Id revision = 0;
};

/// What a report's first page says of the job. Any may be empty.
struct JobDetails {
  std::string job;
  std::string client;
  std::string surveyor;
  std::string instrument;
  /// A PNG or JPEG file.
  std::filesystem::path logo;

  bool operator==(const JobDetails&) const = default;
};

class Sequence;

/// A run of odometry. Its map is made again from the recording.
struct ProjectRun {
  Id id = 0;
  /// The method with its sampler and settings.
  std::string label;
  std::shared_ptr<const Trajectory> trajectory;
};

/// The frames of a moving sensor, with the runs on them.
struct ProjectRecording {
  Id id = 0;
  /// Files or folders.
  std::vector<std::filesystem::path> paths{};
  std::string topic{};
  /// Empty for none.
  std::filesystem::path reference{};
  size_t frames = 0;
  /// Null while it is not opened, or cannot be.
  std::shared_ptr<const Sequence> loaded{};
  std::vector<ProjectRun> runs{};
  /// An index of those.
  size_t shown_run = 0;
};

/// The document. It is cheap to copy, since points and results are shared, so undo keeps whole copies.
struct Project {
  std::vector<ProjectScan> scans;
  std::vector<ProjectPair> pairs;
  std::vector<ProjectResult> results;
  Id source = 0;
  Id target = 0;
  /// A result or a link.
  Id shown_result = 0;
  std::string method = "auto";
  std::map<std::string, Settings> settings_by_method;
  Tolerance tolerance;
  /// The parameter that a comparison's plots run along; empty for none.
  std::string swept_key;
  Id next_id = 1;
  /// Of all its coordinates. Scans that state none are taken to be in it.
  std::optional<double> metres_per_unit;

  std::vector<ProjectResult> links;
  /// Here a pick's station is a scan's id.
  std::vector<ControlPoint> control;
  ControlConversion control_conversion;
  std::vector<Rise> levelling;
  /// That of the control and the exports, as the user has named it. The world's coordinates stay in the
  /// project's unit.
  std::optional<ReferenceSystem> system;
  JobDetails details;
  NetworkOptions network;
  std::shared_ptr<const Solution> solution;
  /// Changes with everything that the solution follows from.
  Id revision = 0;
  std::optional<ProjectRecording> recording;
  /// The files that its priors, control and reference system came from. No output may replace them.
  std::vector<std::filesystem::path> tables;
  /// The station that the user has named to set the frame; zero for none.
  Id datum = 0;
  /// Whether the solution has been saved or exported, so that later ones must keep its frame.
  bool keeps_frame = false;
  /// Whether a scan's change has cost work of the user's that the project's file still has.
  bool has_dropped_work = false;
  /// For the next solution alone.
  FrameRequest frame_request = FrameRequest::kNone;

  /// Null for an unknown id.
  const ProjectScan* scan(Id id) const;
  const ProjectResult* result(Id id) const;
  /// Null unless the scan's points are there.
  std::shared_ptr<const LoadedScan> loaded(Id id) const;
  /// What is known of the pair, also from the pair turned round.
  ProjectPair pair(Id source_id, Id target_id) const;
  /// The pair's own start; else where the solution has the two, if in one group; else as the files lie.
  Pose start_of(Id source_id, Id target_id) const;
  Settings settings() const { return settings_of(method); }
  Settings settings_of(const std::string& id) const;

  /// The same scan of the same file replaces its entry; read in another way, it loses all that was measured
  /// on it. The first two become source and target. `changes` gets what `verify_content` says.
  Id add_scan(const std::shared_ptr<const LoadedScan>& loaded_scan,
              std::vector<std::string>* changes = nullptr);
  /// Call when a scan has got its points. If they are not those that it was measured on, its links, picks,
  /// targets and lock go, and the sentence returned says so.
  std::optional<std::string> verify_content(Id id);
  /// A file that could not be read, so that its rows can say so.
  Id add_missing_scan(const std::filesystem::path& file);
  /// Its pairs, results, links and picks go with it.
  void remove_scan(Id id);
  /// Choosing one of the two for the other role swaps them.
  void choose_source(Id id);
  void choose_target(Id id);
  void set_pair(const ProjectPair& pair);

  Id add_result(ProjectResult added);
  void remove_result(Id id);
  /// Also makes its scans the source and target.
  void show_result(Id id);
  void set_mark(Id id, Mark mark);

  // The station set.

  bool is_solved() const { return solution && solution->revision == revision; }
  bool is_link(Id id) const;
  /// The one that counts, in either direction; zero if there is none.
  Id link_between(Id first, Id second) const;
  /// Null for what the solution does not know.
  const StationOutcome* outcome_of_station(Id id) const;
  const LinkOutcome* outcome_of_link(Id id) const;
  /// Of a group of the solution, also one from before it was recorded.
  AccuracyDatum accuracy_datum(size_t group) const;
  /// Of its pose in the solution. Absent unless it was adjusted.
  std::optional<PoseUncertainty> uncertainty_of(Id station) const;

  /// Call after changing `control`, `levelling`, `system` or `network`.
  void revise() { revision = next_id++; }
  /// The user's link in place of any between its two stations.
  Id set_link(ProjectResult link);
  void set_disabled(Id link, bool is_disabled);
  /// Where the solution has it, else its prior pose, else its file.
  void set_locked(Id id, bool is_locked);
  /// These two forget the station's tries, so that they are made again.
  void set_prior(Id id, const std::optional<StationPrior>& prior);
  void set_crops(Id id, std::vector<Crop> crops);
  /// Forgets the station's links that other targets might settle differently.
  void set_targets(Id id, Targets targets);
  /// For a target in all the stations that the solution has found it in.
  void rename_target(Id id, size_t index, const std::string& name);
  void swap_control_axes();
  void add_table(const std::filesystem::path& file);
  /// Asks for the frame in which this station lies as in its file.
  void set_datum(Id id);
  /// Asks for the control's frame, or for one as if the job had never been saved.
  void ask_for_frame(FrameRequest request);

 private:
  void show_latest_result();
  void forget_measurements_of(Id id);
};

}  // namespace backsight
