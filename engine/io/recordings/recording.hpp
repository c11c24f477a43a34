#pragma once

#include "engine/io/point_stream.hpp"
#include "engine/io/recordings/frame_source.hpp"

namespace backsight {

/// One message or one turn, in the sensor's frame and in metres.
struct RecordedScan {
  ScanHeader header{"", {}, 1, Eigen::Vector3d::Zero(), {}};
  /// All of them, however many.
  PointBlock points{};
  /// What the points' times count from, if that is not the stamp of their message.
  std::optional<double> stamp{};
};

/// A file whose frames are decoded one at a time. All calls are safe from several threads at once.
class Recording {
 public:
  explicit Recording(std::filesystem::path path) : file(std::move(path)) {}
  virtual ~Recording() = default;

  virtual RecordedScan scan(size_t index) const = 0;
  /// In the middle of the sweep.
  virtual double seconds_of(size_t index) const { return arrivals.at(index); }
  /// Only where the packets say more of a frame than its scan holds.
  virtual std::optional<LidarFrame> own_frame(size_t /*index*/) const { return std::nullopt; }

  size_t size() const { return arrivals.size(); }

  std::filesystem::path file;
  /// When each frame was recorded, in seconds.
  std::vector<double> arrivals;
  /// What was found lost on opening, as sentences that name the file.
  std::vector<std::string> problems;
  /// Other files that it reads.
  std::vector<std::filesystem::path> companions;
};

std::shared_ptr<const FrameSource> frames_of(std::shared_ptr<const Recording> recording);

/// As a file of scans, one for each frame.
std::unique_ptr<ScanReader> reader_of(std::shared_ptr<const Recording> recording);

}  // namespace backsight
