#include "engine/workflow/demos/simulated_survey.hpp"

#include <fmt/format.h>

#include "engine/compare/pair_table.hpp"
#include "engine/geometry/cell.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/formats/formats.hpp"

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

/// Positions 0.3 m off, in any direction.
std::string priors_text(const Site& site, Random random) {
  std::string text = "name,x,y,z\n";
  for (size_t i = 0; i < site.stations.size(); ++i) {
    Eigen::Vector3d error;
    for (double& part : error) part = random.normal();
    const Eigen::Vector3d place = site.stations[i].translation() + 0.3 * error.normalized();
    text += fmt::format("station-{:02},{:.3f},{:.3f},{:.3f}\n", i + 1, place.x(), place.y(), place.z());
  }
  return text;
}

/// As wheels or a scanner's own tracking give them: each step is 3% off, and the heading strays by a degree
/// and a half.
std::string drifting_priors_text(const Site& site, Random random) {
  const double bias = random.normal(to_radians(0.5));
  std::string text = "name,x,y,z,heading\n";
  Eigen::Vector3d place = site.stations.front().translation();
  double strayed = 0;
  for (size_t i = 0; i < site.stations.size(); ++i) {
    const Pose& pose = site.stations[i];
    if (i > 0) {
      const Eigen::Vector3d step = pose.translation() - site.stations[i - 1].translation();
      strayed += bias + random.normal(to_radians(1.5));
      place += turn_about_z(strayed) * step;
      for (double& part : place) part += random.normal(0.03 * step.norm());
    }
    text += fmt::format("station-{:02},{:.3f},{:.3f},{:.3f},{:.2f}\n", i + 1, place.x(), place.y(), place.z(),
                        to_degrees(std::atan2(pose(1, 0), pose(0, 0)) + strayed));
  }
  return text;
}

/// Exact points on the surfaces: two to check each station by, and control at up to seven stations.
std::string control_text(const Site& site, const Scene& scene, Random random) {
  const size_t stride = (site.stations.size() + 6) / 7;
  std::string text = "name,x,y,z,role,station,scan_x,scan_y,scan_z\n";
  for (size_t i = 0; i < site.stations.size(); ++i) {
    const Pose& pose = site.stations[i];
    const int wanted = 2 + (site.stations.size() < 4 ? 2 : static_cast<int>(i % stride == 0));
    for (int found = 0, tries = 0; found < wanted && tries < 100; ++tries) {
      const double azimuth = random.uniform(0, 2 * std::numbers::pi);
      const Eigen::Vector3d ray =
          Eigen::Vector3d(std::cos(azimuth), std::sin(azimuth), random.uniform(-0.3, 0.3)).normalized();
      const std::optional<Hit> hit = scene.cast(pose.translation(), pose.linear() * ray, 20);
      if (!hit || hit->range < 2) continue;
      const Eigen::Vector3d local = hit->range * ray;
      const Eigen::Vector3d world = pose * local;
      ++found;
      text += fmt::format("P{}.{},{:.5f},{:.5f},{:.5f},{},station-{:02},{:.5f},{:.5f},{:.5f}\n", i + 1, found,
                          world.x(), world.y(), world.z(), found > 2 ? "control" : "check", i + 1, local.x(),
                          local.y(), local.z());
    }
  }
  return text;
}

/// All of them with their kinds; or every other one, in a grid and as a total station lists it.
std::string targets_text(const Site& site, bool as_control) {
  std::string text = as_control ? "" : "name,x,y,z,kind\n";
  for (size_t i = 0; i < site.targets.size(); i += as_control ? 2 : 1) {
    const Eigen::Vector3d place =
        site.targets[i].centre + (as_control ? Eigen::Vector3d(1000, 5000, 100) : Eigen::Vector3d::Zero());
    text += fmt::format("{},{:.5f},{:.5f},{:.5f},{}\n", 101 + i, place.x(), place.y(), place.z(),
                        name_of(site.targets[i].kind));
  }
  return text;
}

std::string scan_file_name(size_t station) {
  return fmt::format("station-{:02}.ply", station + 1);
}

}  // namespace

void add_survey_files(const Site& site, const std::filesystem::path& folder, WritePlan& plan) {
  make_folder(folder);
  for (size_t i = 0; i < site.stations.size(); ++i)
    plan.add({folder / scan_file_name(i)}, OutputKind::kSimulatedScan);
  for (const char* table :
       {"poses.tsv", "priors.csv", "drifting-priors.csv", "control.csv", "pairs.tsv", "set.json"})
    plan.add({folder / table}, OutputKind::kSimulatedTable);
  if (!site.targets.empty())
    plan.add({folder / "targets.csv", folder / "control-penzd.txt"}, OutputKind::kSimulatedTable);
}

std::vector<std::filesystem::path> write_survey(const Site& site, const Scanner& scanner,
                                                const std::filesystem::path& folder,
                                                const Progress& progress) {
  constexpr double kLeastOverlap = 0.1;
  make_folder(folder);

  std::vector<std::filesystem::path> files;
  std::vector<Footprint> footprints;
  std::string poses = "file" + matrix_headings() + "\n";
  PairTable table{{}, Tolerance{0.5, 0.1}};
  for (size_t i = 0; i < site.stations.size(); ++i) {
    const std::string name = scan_file_name(i);
    Scanner this_sweep = site.suited(scanner);
    this_sweep.seed = scanner.seed * 1000 + i;

    files.push_back(folder / name);
    footprints.push_back(write_station(site.scene_at(i), site.stations[i], this_sweep, files[i],
                                       progress.step(i, site.stations.size())));
    poses += name + matrix_cells(site.stations[i]) + "\n";
    for (size_t earlier = 0; earlier < i; ++earlier) {
      if ((site.stations[i].translation() - site.stations[earlier].translation()).norm() >
          this_sweep.farthest)
        continue;
      const double overlap = shared_share(footprints[i], footprints[earlier]);
      // From far apart, two scans of the same ground seldom hit the same cells.
      if (overlap >= kLeastOverlap || (site.ground && earlier + 1 == i))
        table.pairs.push_back(
            {files[i], files[earlier], site.stations[earlier].inverse() * site.stations[i], overlap});
    }
  }
  write_atomically(folder / "poses.tsv", poses);
  write_atomically(folder / "priors.csv", priors_text(site, Random(scanner.seed)));
  write_atomically(folder / "drifting-priors.csv", drifting_priors_text(site, Random(scanner.seed)));
  write_atomically(folder / "control.csv",
                   control_text(site, Scene(site.solids, site.ground), Random(scanner.seed)));
  if (!site.targets.empty()) {
    write_atomically(folder / "targets.csv", targets_text(site, false));
    write_atomically(folder / "control-penzd.txt", targets_text(site, true));
  }
  write_pair_table(table, true, folder);
  return files;
}

}  // namespace backsight
