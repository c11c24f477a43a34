#include "engine/report/plan.hpp"

#include <set>

#include "engine/report/site_tables.hpp"
#include "engine/report/storeys.hpp"
#include "engine/report/target_table.hpp"

namespace backsight {
namespace {

Plan::Stand unparked_stand(const Project& project, const ProjectScan& scan, bool have_own_places) {
  Plan::Stand stand{scan.id, scan.name};
  stand.is_locked = scan.locked.has_value();
  const Eigen::Vector3d scanner = scanner_in(*scan.loaded);
  if (const StationOutcome* const station = project.outcome_of_station(scan.id)) {
    stand.place = station->position.head<2>();
    stand.height = station->position.z();
    stand.verdict = station->verdict;
    stand.world_from_scan = station->world_from_scan;
    if (station->accuracy) stand.ellipse = ellipse_95(station->covariance.topLeftCorner<2, 2>());
    const GroupOutcome& group = project.solution->outcome.groups[station->group];
    stand.is_parked =
        station->group > 0 && !group.is_on_control && !group.has_place && !scan.prior && !have_own_places;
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
  stand.height = (*stand.world_from_scan * scanner).z();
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

Plan make_plan(const Project& project, size_t most_wall_points) {
  Plan plan{stands_of(project), {}, {}, {}, {}};
  std::vector<Eigen::Vector3d> scanners;
  for (const Plan::Stand& stand : plan.stands) {
    if (!stand.is_parked) scanners.emplace_back(stand.place.x(), stand.place.y(), stand.height);
  }
  plan.storeys = find_storeys(scanners, project.metres_per_unit.value_or(1));
  std::map<Id, size_t> places;
  for (Plan::Stand& stand : plan.stands) {
    if (!stand.is_parked && !plan.storeys.empty()) stand.storey = storey_at(plan.storeys, stand.height);
    places.emplace(stand.scan, places.size());
    plan.bounds.extend(stand.place);
    const Preview& preview = project.loaded(stand.scan)->preview;
    const Pose world_from_points = *stand.world_from_scan * translation_by(preview.origin);
    for (const Point& point :
         spread_sample(preview.outline, stand.has_heading ? most_wall_points / plan.stands.size() + 1 : 0)) {
      if (!preview.core.contains(point)) continue;
      stand.walls.emplace_back((world_from_points * point.cast<double>().eval()).head<2>());
      plan.bounds.extend(stand.walls.back());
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
    if (!point.has_plan ||
        !(plan.bounds.exteriorDistance(point.world.head<2>()) < plan.bounds.diagonal().norm() / 10))
      continue;
    const auto station =
        point.picks.empty() ? places.end() : places.find(static_cast<Id>(point.picks.front().station));
    plan.targets.push_back({point.name, point.world.head<2>(), point.is_check,
                            station == places.end() ? std::nullopt : plan.stands[station->second].storey});
  }
  std::set<std::string> drawn;
  for (const TargetRow& row : listed_targets(project)) {
    if (row.is_control || row.target->is_disabled || !places.contains(row.scan) ||
        (!row.name.empty() && !drawn.insert(row.name).second))
      continue;
    const Plan::Stand& stand = plan.stands[places.at(row.scan)];
    plan.targets.push_back(
        {row.name, (*stand.world_from_scan * row.target->centre).head<2>(), false, stand.storey, true});
  }
  return plan;
}

std::vector<Id> moving_with(const Project& project, Id scan) {
  const StationOutcome* const own = project.outcome_of_station(scan);
  if (own == nullptr) return {scan};
  const Solution& solution = *project.solution;
  const auto index = static_cast<size_t>(own - solution.outcome.stations.data());
  std::vector<size_t> stations;
  for (size_t i = 0; own->group > 0 && i < solution.stations.size(); ++i) {
    if (solution.outcome.stations[i].group == own->group) stations.push_back(i);
  }
  for (const OpenJoin& join : solution.outcome.joins) {
    if (own->group == 0 && std::ranges::count(join.stations, index) > 0 &&
        (stations.empty() || join.stations.size() < stations.size()))
      stations = join.stations;
  }
  std::vector<Id> scans;
  std::ranges::transform(stations, std::back_inserter(scans), [&](size_t i) { return solution.stations[i]; });
  return scans.empty() ? std::vector{scan} : scans;
}

PlacementSketch sketch_of(const Project& project, const Plan& plan, const OpenJoin& join,
                          const OpenJoin::Choice& choice) {
  const std::vector<Id>& ids = project.solution->stations;
  std::set<Id> moving;
  for (const size_t station : join.stations) moving.insert(ids[station]);
  const auto source = std::ranges::find(plan.stands, ids[choice.source], &Plan::Stand::scan);
  const auto target = std::ranges::find(plan.stands, ids[choice.target], &Plan::Stand::scan);
  if (source == plan.stands.end() || target == plan.stands.end()) return {};
  const bool moves_source = moving.contains(source->scan);
  const Pose of_source =
      *target->world_from_scan * choice.target_from_source * source->world_from_scan->inverse();
  const Pose motion = moves_source ? of_source : of_source.inverse();
  const auto moved_to = [&](const Eigen::Vector2d& place, double height) {
    return (motion * Eigen::Vector3d(place.x(), place.y(), height)).eval();
  };
  const Plan::Stand& tied = moves_source ? *source : *target;
  const Plan::Stand& neighbour = moves_source ? *target : *source;
  const Eigen::Vector3d middle = moved_to(tied.place, tied.height);
  PlacementSketch sketch{
      {},
      {},
      middle.head<2>(),
      neighbour.storey ? std::optional(storey_at(plan.storeys, middle.z())) : std::nullopt};
  for (const Plan::Stand& stand : plan.stands) {
    if (!moving.contains(stand.scan)) {
      if (stand.storey == sketch.storey || &stand == &neighbour)
        std::ranges::copy(stand.walls, std::back_inserter(sketch.walls[1]));
      continue;
    }
    const Eigen::Vector3d scanner = moved_to(stand.place, stand.height);
    if (sketch.storey && storey_at(plan.storeys, scanner.z()) != sketch.storey) continue;
    sketch.scanners.emplace_back(scanner.head<2>());
    for (const Eigen::Vector2d& wall : stand.walls)
      sketch.walls[0].emplace_back(moved_to(wall, stand.height).head<2>());
  }
  return sketch;
}

void place_station(Id scan, const Eigen::Vector2d& place, std::optional<double> storey_height,
                   Project& project) {
  std::optional<double> height;
  for (ProjectScan& other : project.scans) {
    const StationOutcome* const station = project.outcome_of_station(other.id);
    if (other.id != scan && !other.prior && station != nullptr && station->group == 0)
      other.prior = {station->position, {}, station->world_from_scan};
    if (other.prior && (!height || other.id == scan)) height = other.prior->position.z();
  }
  const std::optional<StationPrior>& old = project.scan(scan)->prior;
  project.set_prior(scan, StationPrior{{place.x(), place.y(), storey_height.value_or(height.value_or(0))},
                                       old ? old->heading : std::nullopt});
}

double Plan::ellipse_scale() const {
  double largest = 0;
  for (const Stand& stand : stands) largest = std::max(largest, stand.ellipse.value_or(Ellipse()).major);
  return largest > 0 ? round_length(1.6 * largest) : 0;
}

double round_length(double length) {
  const double decade = std::pow(10.0, std::floor(std::log10(length)));
  return decade * (length >= 5 * decade ? 5 : (length >= 2 * decade ? 2 : 1));
}

}  // namespace backsight
