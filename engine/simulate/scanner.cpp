#include "engine/simulate/scanner.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/random.hpp"

namespace backsight {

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
    for_each_index(count, 1024, [&](size_t i) {
      const size_t column = (first + i) / rows;
      const double azimuth = kTurn * (static_cast<double>(column) + 0.5) / static_cast<double>(columns);
      const double elevation =
          kLowest + kSpan * (static_cast<double>((first + i) % rows) + 0.5) / static_cast<double>(rows);
      const Eigen::Vector3d ray(std::cos(elevation) * std::cos(azimuth),
                                std::cos(elevation) * std::sin(azimuth), std::sin(elevation));
      const std::optional<Hit> hit =
          scene.cast(world_from_scanner.translation(), world_from_scanner.linear() * ray, scanner.farthest);
      if (!hit) return;
      positions[i] = ray * (hit->range + Random(first_seed + first + i).normal(scanner.range_noise));
      intensities[i] = hit->brightness;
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
