#include "engine/project/simulated_survey.hpp"

#include <fmt/format.h>

#include "engine/geometry/cell.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/formats.hpp"

namespace backsight {
namespace {

using Footprint = CellMap<bool>;

constexpr const char* kMatrixHeadings =
    "m00\tm01\tm02\tm03\tm10\tm11\tm12\tm13\tm20\tm21\tm22\tm23\tm30\tm31\tm32\tm33\n";

std::string matrix_cells(const Pose& pose) {
  const Eigen::Matrix4d by_rows = pose.matrix().transpose();
  return fmt::format("{}\n", fmt::join(by_rows.data(), by_rows.data() + 16, "\t"));
}

Footprint write_station(const Scene& scene, const Pose& world_from_scanner, const Scanner& scanner,
                        const std::filesystem::path& file, const Progress& progress) {
  constexpr float kCellsPerMetre = 4;
  const std::unique_ptr<ScanWriter> writer =
      create_ply(file, {file.stem(), {{"intensity", ScalarType::kFloat}}, 1, Eigen::Vector3d::Zero(), {}});
  Footprint footprint;
  PointBlock block;
  const auto write = [&](std::span<const Eigen::Vector3d> positions, std::span<const double> intensities) {
    block.positions.assign(positions.begin(), positions.end());
    block.attributes = {{intensities.begin(), intensities.end()}};
    writer->write(block);
    // Off the grid's planes, where the site's floors and walls would straddle two cells.
    const Pose grid_from_scanner = translation_by(Eigen::Vector3d::Constant(0.07)) * world_from_scanner;
    for (const Eigen::Vector3d& position : positions)
      footprint[cell_of((grid_from_scanner * position).cast<float>(), kCellsPerMetre)] = true;
  };
  sweep(scene, world_from_scanner, scanner, write, progress);
  writer->finish();
  return footprint;
}

double shared_share(const Footprint& source, const Footprint& target) {
  const auto shared = std::count_if(source.begin(), source.end(),
                                    [&](const auto& cell) { return target.contains(cell.first); });
  return static_cast<double>(shared) / static_cast<double>(std::max<size_t>(1, source.size()));
}

}  // namespace

std::vector<std::filesystem::path> write_survey(const Site& site, const Scanner& scanner,
                                                const std::filesystem::path& folder,
                                                const Progress& progress) {
  constexpr double kLeastOverlap = 0.1;
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw InputError(folder, "the folder cannot be made: " + error.message());

  const Scene scene(site.solids);
  std::vector<std::filesystem::path> files;
  std::vector<Footprint> footprints;
  std::string poses = std::string("file\t") + kMatrixHeadings;
  std::string pairs = std::string("source\ttarget\toverlap\t") + kMatrixHeadings;
  for (size_t i = 0; i < site.stations.size(); ++i) {
    const std::string name = fmt::format("station-{:02}.ply", i + 1);
    Scanner this_sweep = scanner;
    this_sweep.seed = scanner.seed * 1000 + i;
    
    files.push_back(folder / name);
    footprints.push_back(
        write_station(scene, site.stations[i], this_sweep, files[i], progress.step(i, site.stations.size())));
    poses += name + "\t" + matrix_cells(site.stations[i]);
    for (size_t earlier = 0; earlier < i; ++earlier) {
      const double overlap = shared_share(footprints[i], footprints[earlier]);
      if (overlap < kLeastOverlap) continue;
      pairs += fmt::format("{}\t{}\t{:.3f}\t{}", name, files[earlier].filename().string(), overlap,
                           matrix_cells(site.stations[earlier].inverse() * site.stations[i]));
    }
  }
  write_atomically(folder / "poses.tsv", poses);
  write_atomically(folder / "pairs.tsv", pairs);
  write_atomically(folder / "set.json",
                   "{\"levelled\": true, \"max_degrees\": 0.5, \"max_metres\": 0.1, \"peer_voxel\": 0.2}\n");
  return files;
}

}  // namespace backsight
