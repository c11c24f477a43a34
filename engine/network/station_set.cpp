#include "engine/network/station_set.hpp"

#include "engine/core/side_by_side.hpp"
#include "engine/core/statistics.hpp"
#include "engine/geometry/voxel_grid.hpp"

namespace backsight {

StationSet::StationSet(std::vector<Station> stations, const NetworkOptions& options, const Settings& settings,
                       const Progress& progress)
    : stations_(std::move(stations)), options_(options), settings_(settings), reaches_(stations_.size()) {
  const CommonOptions common = common_description().read(settings);
  resolution_ = common.resolution;
  wants_precision_ = common.precision_stage && common.refine;
  // A link that is right but less accurate still ties two stations.
  settings_.erase("pose_tolerance");
  options_.keep_level |= common.keep_level;
  if (options_.keep_level) settings_["keep_level"] = "true";
  side_by_side(size(), "Preparing station", progress, [&](size_t i, const Progress& quiet) {
    const Point scanner = stations_[i].prepared->viewpoint(quiet).position;
    std::vector<float> ranges = {0};
    for (const Point& point :
         first_in_each_voxel(spread_sample(scan(i).points, 20'000), stations_[i].prepared->natural_voxel()))
      ranges.push_back((point - scanner).norm());
    reaches_[i] = quantile(ranges, 0.98);
  });
  adopt_file_priors();
}

/// Files that each put their scanner somewhere else share a frame.
void StationSet::adopt_file_priors() {
  size_t elsewhere = 0;
  for (size_t i = 0; i < size(); ++i) {
    if (stations_[i].prior || !scan(i).scanner) return;
    elsewhere += (*scan(i).scanner - *scan(0).scanner).norm() > reach(0) / 1000 ? 1 : 0;
  }
  has_file_priors_ = 2 * elsewhere >= size();
  for (size_t i = 0; has_file_priors_ && i < size(); ++i)
    stations_[i].prior = {*scan(i).scanner, {}, Pose::Identity()};
}

PreparedPair StationSet::pair(size_t source, size_t target) const {
  return {*stations_[source].prepared, *stations_[target].prepared, resolution_};
}

std::optional<Pose> StationSet::expected_world_from_scan(size_t i) const {
  const Station& station = stations_[i];
  if (station.locked) return station.locked;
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
  if (!from || !to || !are_comparable) return {settings_};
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
          {expected ? StartPrior::Knows::kPose : StartPrior::Knows::kPosition, prior_radius_at(apart)}};
}

}  // namespace backsight
