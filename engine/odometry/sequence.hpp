#pragma once

#include "engine/io/recordings/frame_source.hpp"

namespace backsight {

/// Scans in the order in which a moving sensor took them. They stay in their files until they are asked for.
class Sequence {
 public:
  /// Recordings, or files and folders of scans. Refuses what has no readable frame.
  explicit Sequence(const std::vector<std::filesystem::path>& paths, const Progress& progress = {},
                    std::string bag_topic = {});

  size_t size() const { return entries_.size(); }
  /// Of a split bag, its first part.
  const std::filesystem::path& file_of(size_t index) const { return files[entries_.at(index).file]; }
  /// All that an export must not overwrite.
  std::vector<std::filesystem::path> inputs() const;
  /// The sensor's clock in the middle of the sweep, where the recording has it. It may read the frame.
  std::optional<double> seconds_of(size_t index) const;
  /// A sentence for each of the first few frames that are older than the one before.
  std::vector<std::string> steps_back_in_time() const;

  // These throw an `InputError` for a frame that cannot be read, and are safe from several threads at once.
  LidarFrame frame(size_t index) const;
  /// In the sequence's unit. A frame without a return may have no points.
  ScanPtr scan(size_t index) const;
  ScanPtr scan_of(size_t index, const LidarFrame& frame, std::span<const uint32_t> points) const;

  /// Of the first that can be read.
  size_t first_readable = 0;
  std::optional<double> metres_per_unit;
  bool is_planar = false;

  std::string name;
  std::vector<std::filesystem::path> files;
  /// Empty unless it was named.
  std::string topic;
  /// What was found lost on opening.
  std::vector<std::string> problems;
  /// A `world_from_scan` for each frame, or none. Only for comparison: no method sees them.
  std::vector<Pose> reference;
  std::filesystem::path reference_file;
  /// From a calib.txt. KITTI gives and expects the poses of its camera.
  std::optional<Pose> camera_from_lidar;

 private:
  struct Entry {
    size_t file = 0;
    size_t source = 0;
    size_t index = 0;
  };

  void add_files(size_t first, size_t end, const Progress& progress);

  void look_at_first_frame(const Progress& progress);

  std::vector<std::shared_ptr<const FrameSource>> sources_;
  std::vector<Entry> entries_;
};

}  // namespace backsight
