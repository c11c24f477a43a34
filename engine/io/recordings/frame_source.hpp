#pragma once

#include "engine/core/progress.hpp"
#include "engine/geometry/lidar_frame.hpp"

namespace backsight {

/// The frames of one file or one split bag, in the order in which a sensor took them. All calls are safe from
/// several threads at once.
class FrameSource {
 public:
  virtual ~FrameSource() = default;

  virtual size_t size() const = 0;
  /// Throws an `InputError` for a frame that cannot be read. A file that states no unit is in `usual_unit`.
  virtual LidarFrame frame(size_t index, double usual_unit) const = 0;
  /// Null where the frame's returns are all that the scan would hold.
  virtual ScanPtr scan(size_t /*index*/) const { return nullptr; }
  /// The sensor's clock in the middle of the sweep, which is the time of the frame's pose.
  virtual std::optional<double> seconds_of(size_t /*index*/) const { return std::nullopt; }
  /// A `world_from_scan` for each frame where the file has them, or none.
  virtual std::vector<Pose> poses() const { return {}; }
  /// What was found lost on opening, as sentences that name the file.
  virtual std::vector<std::string> problems() const { return {}; }
  /// Other files that it reads.
  virtual std::vector<std::filesystem::path> companions() const { return {}; }
};

/// Whether a file or a ROS 2 bag's folder is a recording of many frames, and so no scan to be registered.
bool is_recording(const std::filesystem::path& file);

/// A recording, or any file of scans, but no bag: see `ros::open_topic`. `frames_before` counts those of
/// earlier files, for the frames' names.
std::shared_ptr<const FrameSource> open_frames(const std::filesystem::path& file, size_t frames_before,
                                               const Progress& progress = {});

}  // namespace backsight
