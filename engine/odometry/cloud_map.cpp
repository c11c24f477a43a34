#include "engine/odometry/cloud_map.hpp"
#include "engine/core/temporary.hpp"

#include <fmt/format.h>

#include "engine/geometry/cell.hpp"
#include "engine/geometry/twist.hpp"
#include "engine/io/export/export.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/odometry/in_order.hpp"

namespace backsight {
namespace {

class MapBuilder {
 public:
  MapBuilder(float spacing, size_t most_points) : cells_per_unit_(1 / spacing), most_points_(most_points) {}

  void add_frame(PointSpan points, std::span<const float> intensities) {
    add_points(points, intensities);
    while (map.points.size() > most_points_) coarsen();
  }

  CloudMap map;

 private:
  void add_points(PointSpan points, std::span<const float> intensities) {
    Cell last{1 << 30};
    for (size_t i = 0; i < points.size(); ++i) {
      if (!std::isfinite(points[i].x())) continue;
      const Cell cell = cell_of(points[i], cells_per_unit_);
      if (cell == std::exchange(last, cell) || !taken_.try_emplace(cell).second) continue;
      map.points.push_back(points[i]);
      map.intensities.push_back(intensities.empty() ? 0 : intensities[i]);
    }
    map.sizes.push_back(map.points.size());
  }

  void coarsen() {
    const CloudMap fine = std::exchange(map, {});
    cells_per_unit_ /= 2;
    taken_.clear();
    size_t first = 0;
    for (const size_t end : fine.sizes) {
      add_points(std::span(fine.points).subspan(first, end - first),
                 std::span(fine.intensities).subspan(first, end - first));
      first = end;
    }
  }

  float cells_per_unit_;
  size_t most_points_;
  CellMap<bool> taken_;
};

void write_map_as_ply(const CloudMap& map, const std::filesystem::path& file, const Progress& progress) {
  ScanHeader header{"map", {}, map.metres_per_unit, {}, {}};
  if (!map.intensities.empty()) header.fields.push_back({"intensity"});
  const std::unique_ptr<ScanWriter> writer = create_ply(file, header);
  for (size_t first = 0; first < map.points.size(); first += PointBlock::kCapacity) {
    progress.throw_if_cancelled();
    PointBlock block{{}, std::vector<std::vector<double>>(header.fields.size())};
    for (size_t i = first; i < std::min(map.points.size(), first + PointBlock::kCapacity); ++i) {
      block.positions.emplace_back(map.origin + map.points[i].cast<double>());
      if (!map.intensities.empty()) block.attributes[0].push_back(map.intensities[i]);
    }
    writer->write(block);
  }
  writer->finish();
}

}  // namespace

Points placed_points(const LidarFrame& frame, const FrameOutcome& outcome, const Sequence& sequence,
                     const Eigen::Vector3d& origin) {
  const Eigen::Affine3f placing =
      (translation_by(-origin) * outcome.world_from_scan *
       Eigen::Scaling(1 / sequence.metres_per_unit.value_or(1)) * frame.file_from_sensor)
          .cast<float>();
  Points points = TimedPoints{frame.points, frame.times}.deskewed(outcome.sweep);
  for (Point& point : points) point = placing.linear() * point + placing.translation();
  return points;
}

CloudMap make_cloud_map(const Sequence& sequence, const Trajectory& trajectory, size_t most_points,
                        const Progress& progress) {
  const double metres = sequence.metres_per_unit.value_or(1);
  const LidarFrame first = sequence.frame(sequence.first_readable);
  const Eigen::Vector3d origin = first.file_from_sensor.translation() / metres;
  const Channel channel = first.has(Channel::kReflectivity) ? Channel::kReflectivity : Channel::kSignal;
  using Placed = std::pair<Points, std::vector<float>>;
  const auto read = [&](size_t index) {
    if (trajectory.frames[index].verdict == Verdict::kFailed) return Placed();
    const LidarFrame frame = sequence.frame(index);
    return Placed(placed_points(frame, trajectory.frames[index], sequence, origin), frame.values_of(channel));
  };
  MapBuilder builder(static_cast<float>(trajectory.voxel / metres / 4), most_points);
  stream_in_order(sequence.size(), read, [&](size_t index, const Placed& placed) {
    progress.step(index, sequence.size()).report(0, "Building the map");
    builder.add_frame(placed.first, placed.second);
  });
  CloudMap map = std::move(builder.map);
  map.origin = origin;
  map.metres_per_unit = sequence.metres_per_unit;
  if (!first.has(channel)) map.intensities.clear();
  return map;
}

void write_cloud_map(const CloudMap& map, const std::filesystem::path& file, const Progress& progress) {
  if (format_for_writing(file).output == &kPlyOutput) {
    write_map_as_ply(map, file, progress);
    return;
  }
  // An export streams from a file.
  const TemporaryFolder folder(std::filesystem::absolute(file).parent_path());
  const std::filesystem::path draft = folder / "map.ply";
  write_map_as_ply(map, draft, progress);
  ExportPlan({{{source_at(draft), Pose::Identity(), "map"}}, file}, progress.part(0, 0.5))
      .write(progress.part(0.5, 1));
}

}  // namespace backsight
