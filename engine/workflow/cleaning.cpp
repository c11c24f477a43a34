#include "engine/workflow/cleaning.hpp"

#include <fmt/format.h>

#include "engine/core/statistics.hpp"
#include "engine/core/units.hpp"

namespace backsight {
namespace {

struct AlignedStation {
  Id id;
  const Scan* scan;
  const StationOutcome* outcome;

  Point eye() const {
    return (outcome->world_from_scan.inverse() * outcome->position - scan->origin).cast<float>();
  }
  Pose world_from_points() const { return outcome->world_from_scan * scan->file_from_local(); }
};

}  // namespace

MovingByStation find_moving(const Project& project, const Progress& progress) {
  constexpr size_t kWitnesses = 8;
  std::vector<AlignedStation> stations;
  for (const ProjectScan& scan : project.scans) {
    const StationOutcome* const outcome = project.outcome_of_station(scan.id);
    if (scan.loaded && outcome != nullptr && outcome->verdict == Verdict::kAligned)
      stations.push_back({scan.id, scan.loaded->scan.get(), outcome});
  }
  MovingByStation moving;
  // Neighbours mostly share their witnesses, so the last station's are kept.
  std::map<Id, std::shared_ptr<const Panorama>> views;
  for (size_t i = 0; i < stations.size(); ++i) {
    const AlignedStation& own = stations[i];
    const Progress step = progress.step(i, stations.size());
    step.report(0, "Looking for what has moved in " + project.scan(own.id)->name);
    std::vector<double> nearness;
    nearness.reserve(stations.size());
    for (const AlignedStation& other : stations)
      nearness.push_back(-(other.outcome->position - own.outcome->position).norm());
    std::vector<Witness> witnesses;
    std::map<Id, std::shared_ptr<const Panorama>> earlier = std::exchange(views, {});
    for (const uint32_t index : highest(nearness, kWitnesses + 1)) {
      const AlignedStation& other = stations[index];
      step.throw_if_cancelled();
      views[other.id] = earlier.contains(other.id)
                            ? earlier.at(other.id)
                            : std::make_shared<Panorama>(Returns{other.scan->points}, other.eye());
      const ProjectResult* const link = project.result(project.link_between(own.id, other.id));
      const double noise = link == nullptr ? 0 : link->result->fit.residuals.value_or(Residuals()).median;
      if (index != i)
        witnesses.push_back(
            {views[other.id], other.world_from_points().inverse() * own.world_from_points(), 3 * noise});
    }
    const Panorama whole(read_returns(*own.scan, false, step.silent()), own.eye());
    moving[own.id] = std::make_shared<MovingParts>(whole, witnesses, project.metres_per_unit.value_or(1));
  }
  return moving;
}

void leave_out_moving(const Project& project, const MovingByStation& moving, bool keeps_them,
                      std::vector<ExportRequest>& requests) {
  for (ExportRequest& request : requests) {
    for (ExportedScan& each : request.scans) {
      const auto entry = std::ranges::find_if(project.scans, [&](const ProjectScan& scan) {
        return scan.file == each.source.file && scan.index == each.source.index;
      });
      const auto parts = entry == project.scans.end() ? moving.end() : moving.find(entry->id);
      each.keeps = [keeps_them, scale = each.scale, origin = each.place.value(),
                    parts = parts == moving.end() ? nullptr : parts->second](const Eigen::Vector3d& numbers) {
        return (parts && parts->contains((numbers.cwiseProduct(scale) - origin).cast<float>())) == keeps_them;
      };
    }
  }
}

uint64_t count_of_moving(const MovingByStation& moving) {
  uint64_t count = 0;
  for (const auto& each : moving) count += each.second->count();
  return count;
}

std::string moving_text(const Project& project, const MovingByStation& moving) {
  double all = 0;
  for (const ProjectScan& scan : project.scans)
    all += scan.loaded ? static_cast<double>(scan.loaded->scan->file_points) : 0;
  const uint64_t count = count_of_moving(moving);
  return fmt::format(
      "{} points ({}) lie where other stations saw through.{}", count,
      percent_text(static_cast<double>(count) / std::max(all, 1.0)),
      moving.size() < project.scans.size() ? " Stations that are not aligned were not compared." : "");
}

}  // namespace backsight
