#include "engine/simulate/scanner.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/random.hpp"

namespace backsight {

namespace {

Eigen::Vector3d ray_at(double azimuth, double elevation) {
  return {std::cos(elevation) * std::cos(azimuth), std::cos(elevation) * std::sin(azimuth),
          std::sin(elevation)};
}

/// A beam that falls on an edge also lights what its neighbour hits, and two echoes within a pulse's length
/// merge.
double mixed_range(const std::optional<Hit>& neighbour, const Hit& hit, const Eigen::Vector3d& ray,
                   const Eigen::Vector3d& next_ray, double share, Random& random) {
  constexpr double kLeastStep = 0.03;
  constexpr double kPulseLength = 2;
  if (!neighbour || std::abs(neighbour->range - hit.range) > kPulseLength) return hit.range;
  const bool is_edge = std::abs(hit.normal.dot(neighbour->range * next_ray - hit.range * ray)) > kLeastStep;
  return is_edge && random.uniform() < share ? std::lerp(hit.range, neighbour->range, random.uniform())
                                             : hit.range;
}

}  // namespace

Calibration Calibration::drawn(uint64_t seed, double times) {
  constexpr double kAngle = to_radians(20.0 / 3600);
  Random random(~seed);
  return {random.normal(times * 0.001), random.normal(times * kAngle), random.normal(times * kAngle)};
}

void sweep(const Scene& scene, const Pose& world_from_scanner, const Scanner& scanner, const ReturnSink& sink,
           const Progress& progress) {
  constexpr double kLowest = to_radians(-60);
  constexpr double kSpan = to_radians(150);
  constexpr double kTurn = to_radians(360);
  constexpr size_t kBatch = 32768;
  const auto rows =
      static_cast<size_t>(std::max(1.0, std::sqrt(static_cast<double>(scanner.rays) * kSpan / kTurn)));
  const size_t columns = std::max<size_t>(1, scanner.rays / rows);
  const uint64_t first_seed = Random(scanner.seed).next();

  std::vector<Eigen::Vector3d> positions;
  std::vector<double> intensities;
  for (size_t first = 0; first < rows * columns; first += kBatch) {
    progress.report(static_cast<double>(first) / static_cast<double>(rows * columns), "Scanning");
    const size_t count = std::min(kBatch, rows * columns - first);
    positions.resize(count);
    intensities.assign(count, -1);
    const auto angles_of = [&](size_t i) {
      const size_t column = (first + i) / rows;
      return std::pair(
          kTurn * (static_cast<double>(column) + 0.5) / static_cast<double>(columns),
          kLowest + kSpan * (static_cast<double>((first + i) % rows) + 0.5) / static_cast<double>(rows));
    };
    std::vector<Eigen::Vector3d> rays(count);
    std::vector<std::optional<Hit>> hits(count);
    for_each_index(count, 1024, [&](size_t i) {
      rays[i] = world_from_scanner.linear() * std::apply(ray_at, angles_of(i));
      hits[i] = scene.cast(world_from_scanner.translation(), rays[i], scanner.farthest);
    });
    for_each_index(count, 1024, [&](size_t i) {
      if (!hits[i]) return;
      Random random(first_seed + first + i);
      const double noise = random.normal(scanner.range_noise);
      const size_t next = std::min(count - 1, i + (i % 2 == 0 ? 1 : rows));
      const double range =
          mixed_range(hits[next], *hits[i], rays[i], rays[next], scanner.mixed_share, random);
      const auto [azimuth, elevation] = angles_of(i);
      const Calibration& off = scanner.calibration;
      positions[i] = ray_at(azimuth + off.collimation / std::cos(elevation), elevation + off.index) *
                     (range + noise + off.range_offset);
      intensities[i] = hits[i]->brightness;
    });
    size_t kept = 0;
    for (size_t i = 0; i < count; ++i) {
      if (intensities[i] < 0) continue;
      positions[kept] = positions[i];
      intensities[kept++] = intensities[i];
    }
    sink(std::span(positions).first(kept), std::span(intensities).first(kept));
  }
}

Scan simulate_scan(const Scene& scene, const Pose& world_from_scanner, const Scanner& scanner) {
  Scan scan;
  scan.name = "simulated";
  scan.metres_per_unit = 1;
  sweep(scene, world_from_scanner, scanner,
        [&](std::span<const Eigen::Vector3d> positions, std::span<const double> /*intensities*/) {
          for (const Eigen::Vector3d& position : positions) scan.points.emplace_back(position.cast<float>());
        });
  scan.file_points = scan.points.size();
  return scan;
}

}  // namespace backsight
