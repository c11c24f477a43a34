#include "engine/io/frame_file.hpp"

#include <fmt/format.h>

#include "engine/io/formats/formats.hpp"
#include "engine/io/point_times.hpp"

namespace backsight {
namespace {

/// None if the stamps are all alike.
void set_times(const std::vector<double>& stamps, LidarFrame& frame) {
  FieldValues range;
  for (size_t i = 0; i < stamps.size(); ++i) {
    if (!frame.has_return(i)) continue;
    if (!std::isfinite(stamps[i])) return;
    range.low = std::min(range.low, stamps[i]);
    range.high = std::max(range.high, stamps[i]);
  }
  if (!(range.high > range.low) || !std::isfinite(range.high - range.low)) return;
  frame.times.resize(stamps.size());
  for (size_t i = 0; i < stamps.size(); ++i) {
    if (frame.has_return(i))
      frame.times[i] = static_cast<float>((stamps[i] - range.low) / (range.high - range.low));
  }
  frame.sweep_seconds = (range.high - range.low) * seconds_per_tick(range.high - range.low);
}

/// Puts points that name their cells where those are. False if some lie outside the grid.
bool sort_into_grid(const ScanGrid& grid, const std::vector<double>& rows, const std::vector<double>& columns,
                    LidarFrame& frame) {
  for (size_t i = 0; i < rows.size(); ++i) {
    if (!(rows[i] >= 0 && rows[i] < grid.rows && columns[i] >= 0 && columns[i] < grid.columns)) return false;
  }
  const auto sort = [&](auto& values, const auto& blank) {
    if (values.empty()) return;
    std::remove_reference_t<decltype(values)> sorted(size_t{grid.rows} * grid.columns, blank);
    for (size_t i = 0; i < rows.size(); ++i)
      sorted[static_cast<size_t>(rows[i]) * grid.columns + static_cast<size_t>(columns[i])] = values[i];
    values = std::move(sorted);
  };
  sort(frame.points, Point::Constant(std::nanf("")).eval());
  for (auto* values : {&frame.signal, &frame.reflectivity, &frame.near_infrared, &frame.times})
    sort(*values, 0.0F);
  return true;
}

}  // namespace

LidarFrame read_lidar_frame(const std::filesystem::path& file, size_t index, const ReadHints& hints,
                            double usual_unit, const Progress& progress) {
  const std::unique_ptr<ScanReader> reader = format_for_reading(file).open(file, hints, progress.part(0, 0));
  if (index >= reader->scans().size()) throw InputError(file, fmt::format("it has no scan {}", index + 1));
  const ScanHeader& header = reader->scans()[index];
  return assemble_lidar_frame(
      file, header, hints.metres_per_unit.value_or(header.metres_per_unit.value_or(usual_unit)),
      [&](const BlockSink& sink) { reader->read(index, Attributes::kRead, sink, progress); });
}

LidarFrame assemble_lidar_frame(const std::filesystem::path& file, const ScanHeader& header, double unit,
                                const std::function<void(const BlockSink&)>& read) {
  LidarFrame frame;
  frame.metres_per_unit = unit;
  frame.file_from_sensor =
      header.pose.value_or(translation_by(header.scanner.value_or(Eigen::Vector3d::Zero())));
  frame.file_from_sensor.translation() *= unit;
  const Eigen::Affine3d sensor_from_numbers = frame.file_from_sensor.inverse() * Eigen::Scaling(unit);

  const std::array channels = {
      std::pair(first_field(header, {"signal", "intensity"}), &frame.signal),
      std::pair(first_field(header, {"reflectivity", "reflectance"}), &frame.reflectivity),
      std::pair(first_field(header, {"near_infrared", "near_ir", "ambient", "nir"}), &frame.near_infrared)};
  std::vector<double> stamps;
  std::vector<double> rows;
  std::vector<double> columns;
  const std::array others = {std::pair(time_field(header), &stamps), std::pair(header.find("row"), &rows),
                             std::pair(header.find("column"), &columns)};
  const auto take = [&](const PointBlock& block) {
    if (frame.points.size() + block.positions.size() > kMostPointsInFrame)
      throw InputError(
          file, fmt::format("it has over {} points, too many for one frame of a lidar", kMostPointsInFrame));
    for (const Eigen::Vector3d& position : block.positions) {
      const Eigen::Vector3d place = sensor_from_numbers * position;
      const double squared = place.squaredNorm();
      frame.points.push_back(squared > 0 && squared < 1e16 ? Point(place.cast<float>())
                                                           : Point::Constant(std::nanf("")));
    }
    for (const auto& [field, values] : channels) {
      if (field)
        values->insert(values->end(), block.attributes[*field].begin(), block.attributes[*field].end());
    }
    for (const auto& [field, values] : others) {
      if (field)
        values->insert(values->end(), block.attributes[*field].begin(), block.attributes[*field].end());
    }
  };
  read(take);
  set_times(stamps, frame);
  const uint64_t cells = header.grid ? uint64_t{header.grid->rows} * header.grid->columns : 0;
  if (cells == 0 || cells > kMostPointsInFrame) return frame;
  if (rows.empty() || columns.empty() ? cells == frame.points.size()
                                      : sort_into_grid(*header.grid, rows, columns, frame))
    frame.grid = header.grid;
  return frame;
}

}  // namespace backsight
