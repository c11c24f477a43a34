#include "engine/workflow/mending.hpp"

#include <fmt/format.h>

#include "engine/core/statistics.hpp"
#include "engine/pipeline/refine.hpp"
#include "engine/report/plan.hpp"
#include "engine/search/other_places.hpp"
#include "engine/verdict/changes.hpp"
#include "engine/verdict/limits.hpp"
#include "engine/verdict/tolerated_contradiction.hpp"

namespace backsight {
namespace {

/// Metres by which a hand misses, in plan; and by which a scanner may stand above or below those of its
/// storey.
constexpr double kHandRadius = 2;
constexpr double kOffStorey = 2;

struct Snap {
  Id target = 0;
  /// Between the files' coordinates.
  Pose target_from_source;
  Pose world_from_source;
  Evidence evidence;
  float things_moved = 0;
  double from_hand = 0;

  /// Twins share more than neighbours do, so what is shared counts up to a point only.
  double merit() const {
    return std::min(10.0F, 70 * evidence.agreeing * evidence.tightness()) - 100 * evidence.contradiction() -
           2 * std::sqrt(things_moved) - 3 * from_hand * from_hand;
  }
};

PairJob job_at(const Project& project, Id source, Id target, const Pose& target_from_source) {
  PairJob job = pair_job(project, source, target);
  job.truth.reset();
  job.given = job.start = target_from_source;
  return job;
}

std::vector<Plan::Stand> staying_near(const Project& project, const RoughPlace& rough) {
  constexpr size_t kMostNeighbours = 4;
  const std::vector<Id> moving = moving_with(project, rough.scan);
  std::vector<Plan::Stand> stands = stands_of(project);
  std::erase_if(stands, [&](const Plan::Stand& stand) {
    return !stand.verdict || std::ranges::count(moving, stand.scan) > 0;
  });
  std::vector<double> nearness;
  nearness.reserve(stands.size());
  // A floor between them parts two stations more than its thickness says.
  for (const Plan::Stand& stand : stands)
    nearness.push_back(-std::hypot((stand.place - rough.place).norm(),
                                   3 * (rough.height.value_or(stand.height) - stand.height)));
  return pick(stands, highest(nearness, kMostNeighbours));
}

void add_snaps(const PreparedScan& source, const Project& project, const Plan::Stand& stand,
               const RoughPlace& rough, std::vector<Snap>& snaps, const Progress& progress) {
  const PreparedScan target(project.scan(stand.scan)->registered_part());
  const PreparedPair pair(source, target, {}, progress);
  const double metres_per_unit = project.metres_per_unit.value_or(1);
  const double radius = std::max(kHandRadius / metres_per_unit, 6.0 * pair.coarse().voxel());
  const double apart = (rough.place - stand.place).norm();
  Ring ring{apart - radius, apart + radius};
  if (rough.height) {
    ring.lowest = *rough.height - stand.height - kOffStorey / metres_per_unit;
    ring.highest = *rough.height - stand.height + kOffStorey / metres_per_unit;
  }
  const Pose world_from_target = *stand.world_from_scan * target.scan().file_from_local();
  ring.near = {
      (world_from_target.inverse() * Eigen::Vector3d(rough.place.x(), rough.place.y(), stand.height)),
      radius};
  const bool keep_level = project.network.keep_level;
  const Refiner refiner(pair, keep_level, progress);
  for (const Contender& found : search_within(pair, ring, keep_level, progress)) {
    const Pose pose = refiner.settle(found.pose);
    const Evidence evidence = final_evidence(pair, pose);
    const double from_hand =
        ((world_from_target * pose * source.viewpoint().position.cast<double>().eval()).head<2>() -
         rough.place)
            .norm() /
        radius;
    if (from_hand > 1 || evidence.agreeing < kJudgeLimits.least_agreement ||
        evidence.contradiction() > tolerated_contradiction(evidence) ||
        find_constraint(pair.fine(), pose, kJudgeLimits.scrutiny.samples, kJudgeLimits.scrutiny.tolerance,
                        keep_level)
                .holds[0] < kLeastHold)
      continue;
    const Pose between_files = to_files(pose, source.scan(), target.scan());
    snaps.push_back({stand.scan, between_files, *stand.world_from_scan * between_files, evidence,
                     find_changes(source, target, pose).count(), from_hand});
  }
}

}  // namespace

PairJob job_for_placement(const Project& project, size_t join, size_t placement) {
  const size_t joins = project.solution ? project.solution->outcome.joins.size() : 0;
  if (join >= joins)
    throw UsageError(fmt::format("there is no join {}: the project has {} unsure joins", join + 1, joins));
  const std::vector<OpenJoin::Choice>& choices = project.solution->outcome.joins[join].choices;
  if (placement >= choices.size())
    throw UsageError(
        fmt::format("join {} has no placement {}: it has {}", join + 1, placement + 1, choices.size()));
  const OpenJoin::Choice& choice = choices[placement];
  const Id source = project.solution->stations[choice.source];
  const Id target = project.solution->stations[choice.target];
  if (!project.loaded(source) || !project.loaded(target))
    throw UsageError("that placement needs a scan which is missing");
  for (const Id end : {source, target}) {
    if (project.scan(end)->content == ScanContent::kChanged)
      throw UsageError("that placement was found before " + project.scan(end)->name +
                       " changed; register the job again first");
  }
  return job_at(project, source, target, choice.target_from_source);
}

std::optional<PairJob> job_for_snap(const Project& project, const RoughPlace& rough,
                                    const Progress& progress) {
  constexpr double kClearLead = 1;
  const PreparedScan source(project.scan(rough.scan)->registered_part());
  const std::vector<Plan::Stand> neighbours = staying_near(project, rough);
  std::vector<Snap> snaps;
  for (size_t i = 0; i < neighbours.size(); ++i) {
    progress.report(static_cast<double>(i) / static_cast<double>(neighbours.size()),
                    "Trying " + neighbours[i].name);
    add_snaps(source, project, neighbours[i], rough, snaps, progress.step(i, neighbours.size()));
  }
  if (snaps.empty()) return std::nullopt;
  const Snap& best = *std::ranges::max_element(snaps, {}, &Snap::merit);
  const bool is_contested = std::ranges::any_of(snaps, [&](const Snap& other) {
    const PoseError apart = pose_error(other.world_from_source, best.world_from_source,
                                       source.scan().origin + source.viewpoint().position.cast<double>());
    return (apart.degrees > 5 || apart.distance > 2 * source.natural_voxel()) &&
           other.merit() > best.merit() - kClearLead;
  });
  return is_contested ? std::nullopt
                      : std::optional(job_at(project, rough.scan, best.target, best.target_from_source));
}

}  // namespace backsight
