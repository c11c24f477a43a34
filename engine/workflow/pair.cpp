#include "engine/workflow/pair.hpp"

#include <fmt/format.h>

#include "engine/network/survey_tables.hpp"
#include "engine/pipeline/scale_search.hpp"

namespace backsight {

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
    return PairJob::Side{entry.loaded ? entry.loaded->scan : nullptr, entry.crops, id};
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
  if (job.keeps_level()) by_hand.settings["keep_level"] = "true";
  if (!refines) by_hand.settings["refine"] = "false";
  job.entrant = by_hand;
  job.given = job.start = target_from_source;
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
  return job.entry_for(job.given ? adopt_pose(source, target, *job.given, job.request(), progress)
                                 : register_pair(source, target, plugins.pair_method(job.entrant.method),
                                                 job.request(), progress));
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
  return *fit;
}

}  // namespace backsight
