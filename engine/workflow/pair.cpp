#include "engine/workflow/pair.hpp"

#include <fmt/format.h>

#include "engine/core/stopwatch.hpp"
#include "engine/network/survey_tables.hpp"
#include "engine/pipeline/scale_search.hpp"
#include "engine/pipeline/target_pose.hpp"
#include "engine/targets/finder.hpp"

namespace backsight {
namespace {

Targets targets_in(const PairJob::Side& side, const PreparedScan& prepared, const Progress& progress) {
  Targets targets = side.targets ? *side.targets : find_targets(prepared, progress);
  std::erase_if(targets, [&](const Target& each) { return is_ignored(side.crops, each.centre); });
  return targets;
}

/// Targets are only looked for where the clouds leave a doubt. A published method gets no such help.
PairResult settled_by_points(const PairJob& job, const PreparedScan& source, const PreparedScan& target,
                             PairResult result, const Progress& progress) {
  constexpr double kBestPickMetres = 0.0015;
  const CommonOptions common = common_description().read(job.entrant.settings);
  if (!common.refine || common.refine_iterations) return result;
  std::vector<PointTie> picks;
  for (size_t i = 0; i < std::min(job.picks[0].size(), job.picks[1].size()); ++i)
    picks.push_back(
        {job.picks[0][i], job.picks[1][i], kBestPickMetres / target.scan().metres_per_unit.value_or(1)});
  if (!picks.empty()) return with_picks(std::move(result), source, target, picks, job.request(), progress);
  const bool is_sure =
      result.judgement.verdict == Verdict::kAligned && result.judgement.weakest->hold >= kLeastHold;
  if (job.given || !job.uses_targets || job.entrant.method != kOwnMethod ||
      (is_sure && !(job.source.targets && job.target.targets)))
    return result;
  const Stopwatch watch;
  const Targets in_source = targets_in(job.source, source, progress);
  const Targets in_target = in_source.size() < 2 ? Targets() : targets_in(job.target, target, progress);
  result.seconds.propose += watch.seconds();
  return with_targets(std::move(result), source, target, {in_source, in_target}, job.request(), progress);
}

}  // namespace

ProjectResult PairJob::entry_for(PairResult result) const {
  return {0,
          source.id,
          target.id,
          entrant.method,
          entrant.settings,
          std::make_shared<const PairResult>(std::move(result))};
}

PairJob pair_job(const Project& project, Id source, Id target) {
  const auto side = [&](Id id) {
    const ProjectScan& entry = *project.scan(id);
    return PairJob::Side{entry.loaded ? entry.loaded->scan : nullptr, entry.crops, id, entry.targets};
  };
  const ProjectPair pair = project.pair(source, target);
  return {side(source),
          side(target),
          {project.method, project.settings()},
          pair.start.value_or(Pose::Identity()),
          pair.truth};
}

PairJob job_by_hand(const Project& project, const Pose& target_from_source, bool refines) {
  PairJob job = pair_job(project, project.source, project.target);
  Entrant by_hand{"by hand"};
  if (job.keeps_level()) common_description().write(&CommonOptions::keep_level, true, by_hand.settings);
  if (!refines) common_description().write(&CommonOptions::refine, false, by_hand.settings);
  job.entrant = by_hand;
  job.given = job.start = target_from_source;
  const auto picks = project.pair(project.source, project.target).picks;
  const std::optional<PointFit> fit = fit_picks(picks[0], picks[1], job.keeps_level());
  if (fit && fit->motion.isApprox(target_from_source, 1e-9)) job.picks = picks;
  return job;
}

PairJob job_for_rival(PairJob job, const PairResult& result, size_t rival) {
  const std::vector<Rival>& rivals = result.judgement.rivals;
  if (rival > rivals.size())
    throw UsageError(fmt::format("there is no rival {}: this result has {} rivals", rival, rivals.size()));
  job.start = result.start;
  job.given = rivals.at(rival - 1).target_from_source;
  return job;
}

void check_entrant(const Entrant& entrant, const PluginRegistry& plugins) {
  validate(entrant.settings, plugins.pair_method(entrant.method).parameters());
}

ProjectResult run_pair(const PairJob& job, const PluginRegistry& plugins, const Progress& progress) {
  if (!job.source.scan || !job.target.scan) throw UsageError("This needs both scans, and one is missing.");
  const PreparedScan target(job.target.registered_part());
  if (job.fits_scale) {
    PairRequest request = job.request();
    request.start = job.given.value_or(job.start);
    return job.entry_for(register_with_scale(job.source.registered_part(), target,
                                             job.given ? nullptr : &plugins.pair_method(job.entrant.method),
                                             request, progress));
  }
  const PreparedScan source(job.source.registered_part());
  PairResult result = job.given ? adopt_pose(source, target, *job.given, job.request(), progress)
                                : register_pair(source, target, plugins.pair_method(job.entrant.method),
                                                job.request(), progress);
  return job.entry_for(settled_by_points(job, source, target, std::move(result), progress.part(1, 1)));
}

std::shared_ptr<const LoadedScan> with_fitted_scale(const LoadedScan& loaded, double scale,
                                                    std::optional<double> project_unit) {
  auto scan = std::make_shared<Scan>(*scaled_scan(*loaded.scan, scale));
  scan->metres_per_unit = project_unit.value_or(1);
  scan->hints.metres_per_unit = *scan->metres_per_unit * scan->scale.x();
  return std::make_shared<LoadedScan>(LoadedScan{scan, make_preview(*scan, loaded.preview.points.size())});
}

std::optional<PointFit> fit_picks(std::span<const Eigen::Vector3d> in_source,
                                  std::span<const Eigen::Vector3d> in_target, bool keep_level) {
  const size_t count = std::min(in_source.size(), in_target.size());
  const std::optional<PointFit> fit = fit_points(in_source.first(count), in_target.first(count), keep_level);
  return fit && fit->is_level == keep_level ? fit : std::nullopt;
}

PointFit start_from_point_pairs(const std::filesystem::path& table, PairJob& job) {
  auto [from, to] = read_point_pairs(table);
  for (Eigen::Vector3d& place : from) place.array() *= job.source.scan->scale.array();
  for (Eigen::Vector3d& place : to) place.array() *= job.target.scan->scale.array();
  const std::optional<PointFit> fit = fit_picks(from, to, job.keeps_level());
  if (!fit)
    throw InputError(table, "it takes three pairs that are not in a line, or two with --set keep_level=true");
  job.given = job.start = fit->motion;
  job.picks = {from, to};
  return *fit;
}

}  // namespace backsight
