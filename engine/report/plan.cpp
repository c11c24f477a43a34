#include "engine/report/plan.hpp"

#include "engine/report/site_tables.hpp"

namespace backsight {
namespace {

Plan::Stand unparked_stand(const Project& project, const ProjectScan& scan, bool have_own_places) {
  Plan::Stand stand{scan.id, scan.name};
  stand.is_locked = scan.locked.has_value();
  const Eigen::Vector3d scanner = scanner_in(*scan.loaded);
  if (const StationOutcome* const station = project.outcome_of_station(scan.id)) {
    stand.place = station->position.head<2>();
    stand.verdict = station->verdict;
    stand.world_from_scan = station->world_from_scan;
    stand.is_parked = station->group > 0 && !project.solution->outcome.groups[station->group].is_on_control &&
                      !scan.prior && !have_own_places;
    // A station that is not tied follows the hand at once.
    if (station->verdict != Verdict::kFailed || !scan.prior) return stand;
  }
  stand.world_from_scan = scan.locked;
  if (!scan.locked && scan.prior) {
    stand.world_from_scan = scan.prior->world_from_scan.value_or(
        translation_by(scan.prior->position) * turn_about_z(to_radians(scan.prior->heading.value_or(0))) *
        translation_by(-scanner));
  }
  stand.is_parked = !stand.world_from_scan && !have_own_places;
  if (!stand.world_from_scan) stand.world_from_scan = Pose::Identity();
  stand.place = (*stand.world_from_scan * scanner).head<2>();
  stand.has_heading = scan.locked || !scan.prior || scan.prior->heading || scan.prior->world_from_scan;
  return stand;
}

Eigen::AlignedBox2d footprint_of(const Project& project, const Plan::Stand& stand) {
  const Preview& preview = project.loaded(stand.scan)->preview;
  const Eigen::AlignedBox3d box =
      preview.core.cast<double>().transformed(*stand.world_from_scan * translation_by(preview.origin));
  return {box.min().head<2>(), box.max().head<2>()};
}

/// In rows to the right of what is placed.
void park(const Project& project, std::vector<Plan::Stand>& stands) {
  Eigen::AlignedBox2d placed;
  std::map<size_t, std::pair<Eigen::AlignedBox2d, std::vector<Plan::Stand*>>> lots;
  for (Plan::Stand& stand : stands) {
    if (!stand.is_parked) {
      placed.extend(footprint_of(project, stand));
      continue;
    }
    const StationOutcome* const station = project.outcome_of_station(stand.scan);
    auto& lot = lots[station != nullptr ? station->group : stands.size() + stand.scan];
    lot.first.extend(footprint_of(project, stand));
    lot.second.push_back(&stand);
  }
  double area = 0;
  for (const auto& lot : lots) area += lot.second.first.volume();
  const Eigen::Vector2d corner =
      placed.isEmpty() ? Eigen::Vector2d(0, 0) : placed.max() + Eigen::Vector2d(0.1 * placed.sizes().x(), 0);
  Eigen::Vector2d next(0, 0);
  double row_height = 0;
  for (const auto& [key, lot] : lots) {
    if (next.x() > 1.3 * std::sqrt(area)) next = {0, next.y() - std::exchange(row_height, 0)};
    const Eigen::Vector2d shift = corner + next - lot.first.corner(Eigen::AlignedBox2d::TopLeft);
    for (Plan::Stand* stand : lot.second) {
      stand->place += shift;
      stand->world_from_scan = translation_by({shift.x(), shift.y(), 0}) * *stand->world_from_scan;
    }
    next.x() += 1.1 * lot.first.sizes().x();
    row_height = std::max(row_height, 1.1 * lot.first.sizes().y());
  }
}

}  // namespace

Eigen::Vector3d scanner_in(const LoadedScan& loaded) {
  const Preview& preview = loaded.preview;
  const bool is_about_origin = preview.core.cast<double>().contains(-preview.origin);
  return loaded.scan->scanner.value_or(
      is_about_origin ? Eigen::Vector3d(0, 0, 0) : preview.origin + preview.core.center().cast<double>());
}

std::vector<Plan::Stand> stands_of(const Project& project) {
  std::vector<const ProjectScan*> scans;
  size_t elsewhere = 0;
  for (const ProjectScan& scan : project.scans) {
    if (!scan.loaded) continue;
    scans.push_back(&scan);
    const auto& scanner = scan.loaded->scan->scanner;
    elsewhere += scanner && scanner != scans.front()->loaded->scan->scanner ? 1 : 0;
  }
  std::vector<Plan::Stand> stands;
  stands.reserve(scans.size());
  for (const ProjectScan* scan : scans)
    stands.push_back(unparked_stand(project, *scan, 2 * elsewhere >= scans.size()));
  park(project, stands);
  return stands;
}

Plan make_plan(const Project& project) {
  constexpr size_t kMostWallPoints = 16'000;
  Plan plan{stands_of(project), {}, {}, {}, {}};
  std::map<Id, size_t> places;
  for (const Plan::Stand& stand : plan.stands) {
    places.emplace(stand.scan, places.size());
    plan.bounds.extend(stand.place);
    const Preview& preview = project.loaded(stand.scan)->preview;
    const Pose world_from_points = *stand.world_from_scan * translation_by(preview.origin);
    for (const Point& point :
         spread_sample(preview.outline, stand.has_heading ? kMostWallPoints / plan.stands.size() + 1 : 0)) {
      if (!preview.core.contains(point)) continue;
      plan.walls.emplace_back((world_from_points * point.cast<double>().eval()).head<2>());
      plan.bounds.extend(plan.walls.back());
    }
  }
  const std::vector<Id> links = listed_links(project);
  // The weakest last, so that they are drawn on top.
  for (auto id = links.rbegin(); id != links.rend(); ++id) {
    const ProjectResult& link = *project.result(*id);
    const LinkOutcome* const outcome = project.outcome_of_link(*id);
    if (!places.contains(link.source) || !places.contains(link.target)) continue;
    plan.lines.push_back({*id, places.at(link.source), places.at(link.target), verdict_on(project, link),
                          link.is_disabled ? LinkState::kDisabled
                                           : (outcome == nullptr ? LinkState::kUnchecked : outcome->state)});
  }
  for (const ControlPoint& point : project.control) {
    if (plan.bounds.exteriorDistance(point.world.head<2>()) < plan.bounds.diagonal().norm() / 10)
      plan.targets.push_back({point.name, point.world.head<2>(), point.is_check});
  }
  return plan;
}

void place_station(Id scan, const Eigen::Vector2d& place, Project& project) {
  std::optional<double> height;
  for (ProjectScan& other : project.scans) {
    const StationOutcome* const station = project.outcome_of_station(other.id);
    if (other.id != scan && !other.prior && station != nullptr && station->group == 0)
      other.prior = {station->position, {}, station->world_from_scan};
    if (other.prior && (!height || other.id == scan)) height = other.prior->position.z();
  }
  const std::optional<StationPrior>& old = project.scan(scan)->prior;
  project.set_prior(
      scan, StationPrior{{place.x(), place.y(), height.value_or(0)}, old ? old->heading : std::nullopt});
}

double round_length(double length) {
  const double decade = std::pow(10.0, std::floor(std::log10(length)));
  return decade * (length >= 5 * decade ? 5 : (length >= 2 * decade ? 2 : 1));
}

}  // namespace backsight
