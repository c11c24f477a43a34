#include "engine/odometry/sequence.hpp"

#include <fmt/format.h>

#include "engine/io/recordings/ros/bag_folder.hpp"
#include "engine/io/recordings/ros/topic.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/io/scan_units.hpp"
#include "engine/prepare/planar.hpp"

namespace backsight {

Sequence::Sequence(const std::vector<std::filesystem::path>& paths, const Progress& progress,
                   std::string bag_topic)
    : files(scan_files_in(paths)), topic(std::move(bag_topic)) {
  if (!paths.empty())
    name = (paths.front().has_filename() ? paths.front() : paths.front().parent_path()).filename();
  const auto count = static_cast<double>(files.size());
  for (size_t first = 0, end = 0; first < files.size(); first = end) {
    // Bags in a row are the parts of one.
    for (end = first + 1; end < files.size() && ros::is_bag(files[first]) && ros::is_bag(files[end]);) ++end;
    add_files(first, end,
              progress.part(static_cast<double>(first) / count, static_cast<double>(end) / count));
  }
  const auto is_elsewhere = [&](const Pose& pose) { return !pose.isApprox(reference.front()); };
  if (reference.size() != size() || std::ranges::none_of(reference, is_elsewhere) ||
      !std::ranges::all_of(reference, [](const Pose& pose) { return pose.matrix().allFinite(); }))
    reference.clear();
  look_at_first_frame(progress);
}

void Sequence::add_files(size_t first, size_t end, const Progress& progress) {
  const std::filesystem::path& file = files[first];
  const FrameSource& source = *sources_.emplace_back(
      ros::is_bag(file)
          ? frames_of(ros::open_topic(std::span(files).subspan(first, end - first), topic, progress))
          : open_frames(file, size(), progress));
  if (!topic.empty() && !ros::is_bag(file))
    throw UsageError(file.string() + " is no ROS bag, so it has no topics");
  std::ranges::copy(source.problems(), std::back_inserter(problems));
  std::ranges::copy(source.poses(), std::back_inserter(reference));
  for (size_t index = 0; index < source.size(); ++index)
    entries_.push_back({first, sources_.size() - 1, index});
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
  for (const auto& source : sources_) std::ranges::copy(source->companions(), std::back_inserter(all));
  return all;
}

std::optional<double> Sequence::seconds_of(size_t index) const {
  const Entry& entry = entries_.at(index);
  return sources_[entry.source]->seconds_of(entry.index);
}

std::vector<std::string> Sequence::steps_back_in_time() const {
  constexpr size_t kMostListed = 10;
  std::vector<std::string> found;
  std::optional<double> before;
  for (size_t i = 0; i < size() && found.size() < kMostListed; ++i) {
    const std::optional<double> now = seconds_of(i);
    if (before && now && *now < *before)
      found.push_back(
          fmt::format("{}: time runs backwards by {:.3f} s at frame {}", name, *before - *now, i + 1));
    before = now;
  }
  return found;
}

LidarFrame Sequence::frame(size_t index) const {
  const Entry& entry = entries_.at(index);
  return sources_[entry.source]->frame(entry.index, metres_per_unit.value_or(1));
}

ScanPtr Sequence::scan(size_t index) const {
  const Entry& entry = entries_.at(index);
  if (const ScanPtr stored = sources_[entry.source]->scan(entry.index))
    return in_unit(stored, metres_per_unit);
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
