#include "engine/odometry/sequence.hpp"

#include <fmt/format.h>

#include "engine/io/carmen_log.hpp"
#include "engine/io/formats.hpp"
#include "engine/io/frame_file.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/ouster/capture.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/io/scan_units.hpp"
#include "engine/prepare/planar.hpp"

namespace backsight {
namespace {

/// One for a file that cannot be opened: it is reported in its turn.
size_t scans_in_file(const std::filesystem::path& file) {
  const Format& format = format_for_reading(file);
  if (format.output == nullptr || !format.output->holds_stations) return 1;
  try {
    return format.open(file)->scans().size();
  } catch (const InputError&) {
    return 1;
  }
}

}  // namespace

bool is_recording(const std::filesystem::path& file) {
  return is_carmen_log(file) || ouster::is_capture(file);
}

Sequence::Sequence(const std::vector<std::filesystem::path>& paths, const Progress& progress)
    : files(scan_files_in(paths)) {
  if (!paths.empty())
    name = (paths.front().has_filename() ? paths.front() : paths.front().parent_path()).filename();
  for (size_t i = 0; i < files.size(); ++i) add_file(i, progress.step(i, files.size()));
  const auto is_elsewhere = [&](const Pose& pose) { return !pose.isApprox(reference.front()); };
  if (reference.size() != size() || std::ranges::none_of(reference, is_elsewhere) ||
      !std::ranges::all_of(reference, [](const Pose& pose) { return pose.matrix().allFinite(); }))
    reference.clear();
  look_at_first_frame(progress);
}

void Sequence::add_file(size_t file, const Progress& progress) {
  progress.throw_if_cancelled();
  if (std::error_code ignored; !std::filesystem::is_regular_file(files[file], ignored))
    const InputFile refusal(files[file]);
  if (is_carmen_log(files[file])) {
    add_log(file, progress);
    return;
  }
  const auto capture = ouster::is_capture(files[file])
                           ? std::make_shared<const ouster::Capture>(files[file], progress)
                           : nullptr;
  if (capture) std::ranges::copy(capture->problems(), std::back_inserter(problems));
  const size_t count = capture ? capture->size() : scans_in_file(files[file]);
  for (size_t index = 0; index < count; ++index) entries_.push_back({file, index, nullptr, capture});
}

void Sequence::add_log(size_t file, const Progress& progress) {
  for (LaserSweep& sweep : read_carmen_log(files[file], progress)) {
    auto scan = std::make_shared<Scan>();
    scan->name = fmt::format("frame {}", size() + 1);
    scan->file_points = sweep.points.size();
    scan->points = std::move(sweep.points);
    scan->metres_per_unit = 1;
    scan->scanner = Eigen::Vector3d::Zero();
    entries_.push_back({file, 0, scan});
    reference.push_back(sweep.world_from_laser);
  }
}

void Sequence::look_at_first_frame(const Progress& progress) {
  std::string first_fault = name + ": none of its frames has points";
  for (first_readable = 0; first_readable < size(); ++first_readable) {
    progress.throw_if_cancelled();
    try {
      const ScanPtr first = scan(first_readable);
      if (first->points.empty()) continue;
      metres_per_unit = first->metres_per_unit;
      is_planar = lies_in_level_plane(first->points);
      return;
    } catch (const InputError& error) {
      if (first_readable == 0) first_fault = error.what();
    }
  }
  throw InputError(first_fault);
}

std::vector<std::filesystem::path> Sequence::inputs() const {
  std::vector<std::filesystem::path> all = files;
  all.push_back(reference_file);
  for (const std::filesystem::path& file : files) {
    if (ouster::is_capture(file)) all.push_back(ouster::metadata_beside(file));
  }
  return all;
}

std::optional<double> Sequence::seconds_of(size_t index) const {
  const Entry& entry = entries_.at(index);
  return entry.capture ? std::optional(entry.capture->seconds_of(entry.index)) : std::nullopt;
}

LidarFrame Sequence::frame(size_t index) const {
  const Entry& entry = entries_.at(index);
  if (entry.capture) return entry.capture->frame(entry.index);
  if (!entry.held) return read_lidar_frame(files[entry.file], entry.index, {}, metres_per_unit.value_or(1));
  LidarFrame frame;
  frame.points = entry.held->points;
  return frame;
}

ScanPtr Sequence::scan(size_t index) const {
  const Entry& entry = entries_.at(index);
  if (entry.held) return entry.held;
  if (!entry.capture) {
    const ScanPtr loaded = load_scan(files[entry.file], {}, {{}, entry.index});
    return metres_per_unit ? in_unit(loaded, metres_per_unit) : loaded;
  }
  const LidarFrame whole = frame(index);
  return scan_of(index, whole, whole.returns());
}

ScanPtr Sequence::scan_of(size_t index, const LidarFrame& frame, std::span<const uint32_t> points) const {
  auto scan = std::make_shared<Scan>();
  scan->name = fmt::format("frame {}", index + 1);
  const double metres = metres_per_unit.value_or(1);
  scan->metres_per_unit = metres;
  scan->scanner = scan->origin = frame.file_from_sensor.translation() / metres;
  const Eigen::Matrix3f turn = (frame.file_from_sensor.linear() / metres).cast<float>();
  for (const uint32_t point : points) scan->points.emplace_back(turn * frame.points[point]);
  scan->file_points = points.size();
  return scan;
}

}  // namespace backsight
