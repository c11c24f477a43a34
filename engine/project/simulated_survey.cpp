#include "engine/project/simulated_survey.hpp"

#include <fmt/format.h>

#include "engine/geometry/cell.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/formats.hpp"
#include "engine/project/pair_table.hpp"

namespace backsight {
namespace {

using Footprint = CellMap<bool>;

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
  make_folder(folder);

  const Scene scene(site.solids);
  std::vector<std::filesystem::path> files;
  std::vector<Footprint> footprints;
  std::string poses = "file" + matrix_headings() + "\n";
  PairTable table{{}, Tolerance{0.5, 0.1}};
  for (size_t i = 0; i < site.stations.size(); ++i) {
    const std::string name = fmt::format("station-{:02}.ply", i + 1);
    Scanner this_sweep = scanner;
    this_sweep.seed = scanner.seed * 1000 + i;

    files.push_back(folder / name);
    footprints.push_back(
        write_station(scene, site.stations[i], this_sweep, files[i], progress.step(i, site.stations.size())));
    poses += name + matrix_cells(site.stations[i]) + "\n";
    for (size_t earlier = 0; earlier < i; ++earlier) {
      const double overlap = shared_share(footprints[i], footprints[earlier]);
      if (overlap >= kLeastOverlap)
        table.pairs.push_back(
            {files[i], files[earlier], site.stations[earlier].inverse() * site.stations[i], overlap});
    }
  }
  write_atomically(folder / "poses.tsv", poses);
  write_pair_table(table, true, folder);
  return files;
}

}  // namespace backsight
