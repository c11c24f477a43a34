#include "engine/network/station_set.hpp"

#include <bitset>

#include "engine/core/side_by_side.hpp"
#include "engine/core/statistics.hpp"
#include "engine/geometry/voxel_grid.hpp"

namespace backsight {

namespace {

bool looks_all_round(const Viewpoint& viewpoint, PointSpan points) {
  constexpr double kLeastSpan = to_radians(65);
  if (viewpoint.basis == Viewpoint::Basis::kNone || points.empty()) return false;
  std::vector<float> elevations;
  std::bitset<12> sectors;
  for (const Point& point : points) {
    const Point ray = point - viewpoint.position;
    elevations.push_back(std::atan2(ray.z(), ray.head<2>().norm()));
    sectors.set(static_cast<size_t>(6 + 5.999 * std::atan2(ray.y(), ray.x()) / std::numbers::pi));
  }
  const float highest = quantile(elevations, 0.99);
  return sectors.all() && highest > 0 && highest - quantile(elevations, 0.01) > kLeastSpan;
}

}  // namespace

StationSet::StationSet(std::vector<Station> stations, const NetworkOptions& options, const Settings& settings,
                       const Progress& progress)
    : stations_(std::move(stations)),
      pool_(stations_),
      options_(options),
      settings_(settings),
      common_(common_description().read(settings)),
      sizes_(stations_.size()) {
  // A link that is right but less accurate still ties two stations.
  common_.pose_tolerance.reset();
  common_.keep_level = options_.keep_level |= common_.keep_level;
  side_by_side(size(), "Preparing station", progress, [&](size_t i, const Progress& quiet) {
    const std::shared_ptr<const PreparedScan> held = prepared(i);
    const Viewpoint& viewpoint = held->viewpoint(quiet);
    const Point scanner = viewpoint.position;
    std::vector<float> ranges = {0};
    const Points thinned = first_in_each_voxel(spread_sample(scan(i).points, 20'000), held->natural_voxel());
    for (const Point& point : thinned) ranges.push_back((point - scanner).norm());
    sizes_[i] = {scanner.cast<double>(), quantile(ranges, 0.98),
                 held->natural_voxel(),  viewpoint.basis != Viewpoint::Basis::kNone,
                 spread_of(thinned),     looks_all_round(viewpoint, spread_sample(scan(i).points, 2000)),
                 quantile(ranges, 0.9)};
  });
  adopt_file_priors();
}

/// Files that each put their scanner somewhere else may share a frame.
void StationSet::adopt_file_priors() {
  const auto scanner_of = [&](size_t i) { return scan(i).scanner.value_or(scan(i).origin + eye(i)); };
  const bool are_placed = options_.placed != Placed::kNo;
  size_t elsewhere = 0;
  for (size_t i = 0; i < size(); ++i) {
    if (stations_[i].prior && !are_placed) return;
    // A scanner that was found from the points is known less well than one that the file states.
    const double least = scan(i).scanner ? reach(0) / 1000 : 4 * natural_voxel(i);
    elsewhere +=
        (scan(i).scanner || sizes_[i].has_viewpoint) && (scanner_of(i) - scanner_of(0)).norm() > least ? 1
                                                                                                       : 0;
  }
  has_file_priors_ = !are_placed && 2 * elsewhere >= size();
  for (size_t i = 0; i < size(); ++i) {
    if (has_file_priors_ || (are_placed && !expected_world_from_scan(i)))
      stations_[i].prior = {scanner_of(i), {}, Pose::Identity()};
  }
}

std::optional<Pose> StationSet::expected_world_from_scan(size_t i) const {
  const Station& station = stations_[i];
  // A lock is in the job's frame, which the priors of a table need not share.
  const bool has_table_prior = station.prior && !has_file_priors_ && options_.placed == Placed::kNo;
  if (station.locked && !has_table_prior) return station.locked;
  if (!station.prior || station.prior->world_from_scan)
    return station.prior ? station.prior->world_from_scan : std::nullopt;
  if (!station.prior->heading) return std::nullopt;
  return translation_by(station.prior->position) * turn_about_z(to_radians(*station.prior->heading)) *
         translation_by(-scan(i).origin - eye(i));
}

std::optional<Eigen::Vector3d> StationSet::expected_position(size_t i) const {
  if (const std::optional<Pose> pose = expected_world_from_scan(i))
    return *pose * (scan(i).origin + eye(i)).eval();
  return stations_[i].prior ? std::optional(stations_[i].prior->position) : std::nullopt;
}

PairRequest StationSet::request(size_t source, size_t target) const {
  const std::optional<Eigen::Vector3d> from = expected_position(source);
  const std::optional<Eigen::Vector3d> to = expected_position(target);
  // A lock is in the world's frame; the files' own poses need not be.
  const bool are_comparable =
      !has_file_priors_ || stations_[source].locked.has_value() == stations_[target].locked.has_value();
  if (!from || !to || !are_comparable) return {.settings = settings_, .common = common_};
  const std::optional<Pose> known = expected_world_from_scan(target);
  PairRequest found =
      request(source, target, *from, known.value_or(translation_by(*to - scan(target).origin - eye(target))));
  if (!known) found.prior.knows = StartPrior::Knows::kDistance;
  return found;
}

PairRequest StationSet::request(size_t source, size_t target, const Eigen::Vector3d& source_position,
                                const Pose& world_from_target) const {
  const std::optional<Pose> expected = expected_world_from_scan(source);
  Pose world_from_source = expected.value_or(Pose::Identity());
  world_from_source.translation() =
      source_position - world_from_source.linear() * (scan(source).origin + eye(source));
  const double apart =
      (source_position - world_from_target * (scan(target).origin + eye(target)).eval()).norm();
  return {settings_,
          world_from_target.inverse() * world_from_source,
          {},
          {expected ? StartPrior::Knows::kPose : StartPrior::Knows::kPosition, prior_radius_at(apart)},
          common_};
}

}  // namespace backsight
