#pragma once

#include "engine/compare/entrant.hpp"
#include "engine/pipeline/pair_run.hpp"
#include "engine/project/project.hpp"
#include "engine/solvers/point_fit.hpp"
#include "engine/workflow/plugins/plugin_registry.hpp"

namespace backsight {

/// All that a run on one pair needs. It shares the scans' points, so it can go to a worker as it is.
struct PairJob {
  struct Side {
    /// Null for a scan that could not be read.
    ScanPtr scan;
    std::vector<Crop> crops{};
    /// In the project, if there is one.
    Id id = 0;
    /// Absent until they have been looked for.
    std::optional<Targets> targets{};

    ScanPtr registered_part() const { return scan ? cropped(scan, crops) : nullptr; }
  };

  Side source;
  Side target;
  Entrant entrant{kOwnMethod};
  // All three are `target_from_source`.
  Pose start = Pose::Identity();
  std::optional<Pose> truth{};
  /// A pose to refine and judge, in place of the method's.
  std::optional<Pose> given{};
  /// Whether the source may be scaled too.
  bool fits_scale = false;
  /// Points picked in the source and their partners, which `given` was fitted to.
  std::array<std::vector<Eigen::Vector3d>, 2> picks{};
  bool uses_targets = true;

  PairRequest request() const { return {entrant.settings, start, truth}; }
  bool keeps_level() const { return common_description().read(entrant.settings).keep_level; }
  ProjectResult entry_for(PairResult result) const;
};

/// With the project's method and settings, and what it knows of the pair.
PairJob pair_job(const Project& project, Id source, Id target);

/// Refines, or only judges, a pose that the user has set.
PairJob job_by_hand(const Project& project, const Pose& target_from_source, bool refines);

/// The same job for one of its result's rivals, counted from one.
PairJob job_for_rival(PairJob job, const PairResult& result, size_t rival);

/// Throws now what the method or its settings would throw after the scans have been read.
void check_entrant(const Entrant& entrant, const PluginRegistry& plugins);

/// The scans are prepared afresh, so that the times of all results can be compared.
ProjectResult run_pair(const PairJob& job, const PluginRegistry& plugins, const Progress& progress = {});

/// A project's scan as a result with a fitted scale has it: in a unit of its own, which the project keeps.
/// Add it in the scan's place.
std::shared_ptr<const LoadedScan> with_fitted_scale(const LoadedScan& loaded, double scale,
                                                    std::optional<double> project_unit);

/// Absent unless the picks fix a pose: three that are not in a line, or two if it keeps level.
std::optional<PointFit> fit_picks(std::span<const Eigen::Vector3d> in_source,
                                  std::span<const Eigen::Vector3d> in_target, bool keep_level);

/// Fits a table of point pairs, and makes that the job's start and its given pose.
PointFit start_from_point_pairs(const std::filesystem::path& table, PairJob& job);

}  // namespace backsight
