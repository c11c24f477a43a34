#include "engine/simulate/moving_lidar.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/random.hpp"
#include "engine/geometry/cell.hpp"

namespace backsight {
namespace {

/// Some tiles of a surface carry a light or dark patch, square or round. No two places look alike.
double paint_at(const Eigen::Vector3d& place, const Hit& hit, uint64_t seed) {
  Eigen::Index facing = 0;
  hit.normal.cwiseAbs().maxCoeff(&facing);
  for (const double tile : {0.55, 1.7}) {
    // Off the round numbers, at which walls stand.
    const Eigen::Array3d in_tiles = place.array() / tile + 0.37;
    Random random(CellHash()(cell_of(in_tiles.cast<float>(), 1)) + (seed << 32U));
    if (random.uniform() > (tile < 1 ? 0.15 : 0.5)) continue;
    Eigen::Array3d away = in_tiles - in_tiles.floor();
    for (double& part : away) {
      const double middle = random.uniform(0.35, 0.65);
      part = (part - middle) / random.uniform(0.12, 0.33);
    }
    away[facing] = 0;
    if ((random.below(2) == 0 ? away.abs().maxCoeff() : away.matrix().norm()) > 1) continue;
    return random.below(2) == 0 ? 0.1 : 1;
  }
  return 0.7 * hit.albedo;
}

uint16_t counted(double photons, Random& random) {
  // Shot noise; a uniform draw of that variance is far cheaper than a normal one.
  return static_cast<uint16_t>(
      std::clamp(photons + std::sqrt(3 * photons) * random.uniform(-1, 1), 0.0, 65535.0));
}

}  // namespace

MovingLidar::MovingLidar(Drive drive, double range_noise, uint64_t seed, uint32_t rows, uint32_t columns)
    : drive_(std::move(drive)), scene_(drive_.solids), range_noise_(range_noise), seed_(seed) {
  lidar_.columns = columns;
  for (uint32_t row = 0; row < rows; ++row) {
    lidar_.altitudes.push_back(drive_.field_degrees * (0.5 - row / (rows - 1.0)));
    // Four banks of beams, whole columns apart.
    lidar_.azimuths.push_back((12.0 - 8 * (row % 4)) * 360 / 1024);
  }
  lidar_.derive_shifts();
  lidar_.beam_origin.x() = 0.02767;
  lidar_.sensor_from_lidar = translation_by({0, 0, 0.03618}) * turn_about_z(std::numbers::pi);
  rays_ = lidar_.rays();
}

RawSweep MovingLidar::sweep(size_t frame) const {
  const std::vector<uint16_t> blank(rays_.size());
  const double start = static_cast<double>(frame) / lidar_.turns_per_second;
  RawSweep sweep{std::vector<uint32_t>(rays_.size()), blank, blank, blank,
                 start + 0.5 / lidar_.turns_per_second};
  for_each_index(lidar_.columns, 32, [&](size_t column) {
    const Pose pose = drive_.world_from_sensor(start + static_cast<double>(column) / lidar_.columns /
                                                           lidar_.turns_per_second);
    Random random(Random(seed_ + 1000 * (frame * lidar_.columns + column)).next());
    for (size_t i = column; i < rays_.size(); i += lidar_.columns) {
      const Eigen::Vector3d from = pose * rays_[i].origin.cast<double>().eval();
      const Eigen::Vector3d direction = (pose.linear() * rays_[i].direction.cast<double>()).normalized();
      const std::optional<Hit> hit = scene_.cast(from, direction, drive_.farthest);
      if (!hit) continue;
      const double albedo =
          drive_.is_marked ? paint_at(from + hit->range * direction, *hit, seed_) : hit->albedo;
      const double facing = std::abs(hit->normal.dot(direction));
      sweep.millimetres[i] = std::lround(1000 * std::max(0.0, hit->range + random.normal(range_noise_)));
      sweep.signal[i] = counted(6000 * albedo * (0.3 + 0.7 * facing) / (2 + hit->range), random);
      sweep.reflectivity[i] = counted(1600 * albedo, random) / 16;
      sweep.near_infrared[i] = counted(800 * albedo * (0.6 + 0.4 * std::abs(hit->normal.z())), random);
    }
  });
  return sweep;
}

}  // namespace backsight
