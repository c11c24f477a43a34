#include "engine/odometry/sequence.hpp"

#include <fmt/format.h>

#include "engine/io/carmen_log.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/io/scan_units.hpp"

namespace backsight {
namespace {

void add_log(const std::filesystem::path& file, Sequence& sequence, const Progress& progress) {
  for (LaserSweep& sweep : read_carmen_log(file, progress)) {
    auto frame = std::make_shared<Scan>();
    frame->name = fmt::format("frame {}", sequence.frames.size() + 1);
    frame->file_points = sweep.points.size();
    frame->points = std::move(sweep.points);
    frame->metres_per_unit = 1;
    frame->scanner = Eigen::Vector3d::Zero();
    sequence.frames.push_back(frame);
    sequence.reference.push_back(sweep.world_from_laser);
  }
}

}  // namespace

Sequence load_sequence(const std::vector<std::filesystem::path>& paths, const Progress& progress) {
  Sequence sequence{paths.empty() ? "" : paths.front().filename().string(), {}, {}, scan_files_in(paths)};
  const size_t count = sequence.files.size();
  for (size_t i = 0; i < count; ++i) {
    if (is_carmen_log(sequence.files[i])) {
      add_log(sequence.files[i], sequence, progress.step(i, count));
      continue;
    }
    for (const ScanPtr& scan : load_scans(sequence.files[i], progress.step(i, count), {{}, {}, count - 1}))
      sequence.frames.push_back(scan);
  }
  if (sequence.frames.size() < 2) throw InputError(sequence.name + ": a sequence needs two scans or more");
  const auto is_elsewhere = [&](const Pose& pose) { return !pose.isApprox(sequence.reference.front()); };
  if (sequence.reference.size() != sequence.frames.size() ||
      std::ranges::none_of(sequence.reference, is_elsewhere) ||
      !std::ranges::all_of(sequence.reference, [](const Pose& pose) { return pose.matrix().allFinite(); }))
    sequence.reference.clear();
  unify_units(sequence.frames);
  return sequence;
}

}  // namespace backsight
