#include "engine/odometry/occupancy_map.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "engine/core/text.hpp"
#include "engine/io/atomic_file.hpp"

namespace backsight {
namespace {

/// The run has reported the frames that cannot be read.
ScanPtr scan_or_blank(const Sequence& sequence, size_t index) {
  try {
    return sequence.scan(index);
  } catch (const InputError&) {
    return std::make_shared<Scan>();
  }
}

Points level_returns(const Scan& frame, const Pose& world_from_scan) {
  constexpr float kSteepest = 0.05F;
  const Point eye = (frame.scanner.value_or(Eigen::Vector3d::Zero()) - frame.origin).cast<float>();
  Points returns;
  for (const Point& point : frame.points) {
    if (std::abs(point.z() - eye.z()) <= kSteepest * (point - eye).norm()) returns.push_back(point);
  }
  return moved(world_from_scan * frame.file_from_local(), spread_sample(returns, 4000));
}

/// Calls `visit` with the index of each pixel on the way, but for the last `spared`.
template <class Visit>
void walk_pixels(const GreyImage& image, const Eigen::Vector2d& from, const Eigen::Vector2d& to, int spared,
                 const Visit& visit) {
  const auto steps = static_cast<int>((to - from).cwiseAbs().maxCoeff()) + 1;
  for (int step = 0; step <= steps - spared; ++step) {
    const Eigen::Vector2d place = from + (to - from) * step / steps;
    if (place.minCoeff() >= 0 && place.x() < static_cast<double>(image.width) &&
        place.y() < static_cast<double>(image.height))
      visit(static_cast<size_t>(place.y()) * image.width + static_cast<size_t>(place.x()));
  }
}

std::string picture_of_map(const OccupancyMap& map, const Trajectory& trajectory) {
  // Greys that the map does not use give way to the verdicts' colours.
  std::vector<uint32_t> palette = {0x000000, 0x2468c8, 0xe09000, 0xd02828};
  while (palette.size() < 256) palette.push_back(0x010101 * palette.size());
  GreyImage image = map.image;
  for (size_t i = 1; i < trajectory.frames.size(); ++i) {
    const FrameOutcome& frame = trajectory.frames[i];
    for (const Eigen::Vector2d& offset :
         {Eigen::Vector2d(0, 0), Eigen::Vector2d(1, 0), Eigen::Vector2d(0, 1)}) {
      walk_pixels(image, map.pixel_of(trajectory.frames[i - 1].world_from_scan.translation()) + offset,
                  map.pixel_of(frame.world_from_scan.translation()) + offset, 0,
                  [&](size_t pixel) { image.pixels[pixel] = 1 + static_cast<uint8_t>(frame.verdict); });
    }
  }
  return png_bytes(image, palette);
}

}  // namespace

OccupancyMap make_occupancy_map(const Sequence& sequence, const Trajectory& trajectory,
                                const Progress& progress) {
  constexpr double kMostCells = 4000;
  Eigen::AlignedBox2d bounds;
  Points all;
  for (size_t i = 0; i < sequence.size(); ++i) {
    progress.throw_if_cancelled();
    const Points some =
        spread_sample(level_returns(*scan_or_blank(sequence, i), trajectory.frames[i].world_from_scan), 100);
    all.insert(all.end(), some.begin(), some.end());
    bounds.extend(trajectory.frames[i].world_from_scan.translation().head<2>());
  }
  if (!all.empty()) {
    const Eigen::AlignedBox3d core = trimmed_bounds(all, 0.001).cast<double>();
    bounds.extend(core.min().head<2>()).extend(core.max().head<2>());
  }
  OccupancyMap map;
  map.metres_per_unit = sequence.metres_per_unit.value_or(1);
  map.cell = std::max(0.05 / map.metres_per_unit, bounds.sizes().maxCoeff() / kMostCells);
  map.corner = map.cell * ((bounds.min().array() / map.cell).floor() - 20);
  map.image.width = static_cast<size_t>(bounds.sizes().x() / map.cell) + 41;
  map.image.height = static_cast<size_t>(bounds.sizes().y() / map.cell) + 41;
  std::vector<uint32_t> hits(map.image.width * map.image.height);
  std::vector<uint32_t> passes(hits.size());
  for (size_t i = 0; i < sequence.size(); ++i) {
    progress.step(i, sequence.size()).report(0, "Drawing the map");
    const Pose& pose = trajectory.frames[i].world_from_scan;
    const ScanPtr scan = scan_or_blank(sequence, i);
    const Eigen::Vector2d eye = map.pixel_of(pose * scan->scanner.value_or(Eigen::Vector3d::Zero()));
    for (const Point& point : level_returns(*scan, pose)) {
      const Eigen::Vector2d end = map.pixel_of(point.cast<double>());
      if ((end - eye).norm() > 2 * kMostCells) continue;
      walk_pixels(map.image, eye, end, 2, [&](size_t pixel) { ++passes[pixel]; });
      walk_pixels(map.image, end, end, 1, [&](size_t pixel) { ++hits[pixel]; });
    }
  }
  // Beams that graze a wall cross its cells, so a hit outweighs three of them.
  for (size_t i = 0; i < hits.size(); ++i) {
    const uint8_t seen = 3 * hits[i] >= passes[i] ? OccupancyMap::kOccupied : OccupancyMap::kFree;
    map.image.pixels.push_back(hits[i] + passes[i] == 0 ? OccupancyMap::kUnknown : seen);
  }
  return map;
}

std::vector<std::filesystem::path> files_of_occupancy_map(const std::filesystem::path& file) {
  const std::string ending = lower_case(file.extension().string());
  if (ending == ".png") return {file};
  if (ending != ".pgm" && ending != ".yaml") return {};
  return {std::filesystem::path(file).replace_extension(".pgm"),
          std::filesystem::path(file).replace_extension(".yaml")};
}

std::vector<std::filesystem::path> write_map(const OccupancyMap& map, const Trajectory& trajectory,
                                             const std::filesystem::path& file) {
  const std::vector<std::filesystem::path> files = files_of_occupancy_map(file);
  if (files.size() == 1) {
    write_atomically(file, picture_of_map(map, trajectory));
    return {file};
  }
  const std::filesystem::path& image = files[0];
  const std::filesystem::path& notes = files[1];
  const Eigen::Vector2d corner = map.corner * map.metres_per_unit;
  write_atomically(image, pgm_bytes(map.image));
  // A JSON string is a YAML one too, whatever the name holds.
  write_atomically(notes, fmt::format("image: {}\nresolution: {:.6f}\norigin: [{:.6f}, {:.6f}, 0.0]\nnegate: "
                                      "0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n",
                                      nlohmann::json(valid_utf8(image.filename().string())).dump(),
                                      map.cell * map.metres_per_unit, corner.x(), corner.y()));
  return {image, notes};
}

}  // namespace backsight
