#include "engine/io/recordings/frame_source.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/formats/foreign_formats.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/frame_file.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/point_times.hpp"
#include "engine/io/recordings/carmen_log.hpp"
#include "engine/io/recordings/ouster/capture.hpp"
#include "engine/io/recordings/ros/bag_folder.hpp"
#include "engine/io/recordings/velodyne/capture.hpp"
#include "engine/io/scan_file.hpp"

namespace backsight {
namespace {

/// A 2D log is small, and cannot be read from its middle, so it is held whole.
class CarmenFrames : public FrameSource {
 public:
  CarmenFrames(const std::filesystem::path& file, size_t frames_before, const Progress& progress) {
    for (LaserSweep& sweep : read_carmen_log(file, progress)) {
      auto scan = std::make_shared<Scan>();
      scan->name = fmt::format("frame {}", frames_before + scans_.size() + 1);
      scan->file_points = sweep.points.size();
      scan->points = std::move(sweep.points);
      scan->metres_per_unit = 1;
      scan->scanner = Eigen::Vector3d::Zero();
      scans_.push_back(scan);
      poses_.push_back(sweep.world_from_laser);
    }
  }

  size_t size() const override { return scans_.size(); }
  ScanPtr scan(size_t index) const override { return scans_.at(index); }
  std::vector<Pose> poses() const override { return poses_; }

  LidarFrame frame(size_t index, double /*usual_unit*/) const override {
    LidarFrame whole;
    whole.points = scans_.at(index)->points;
    return whole;
  }

 private:
  std::vector<ScanPtr> scans_;
  std::vector<Pose> poses_;
};

/// Tools name the frames that they dump by the time since 1970: seconds.fraction, or milli-, micro- or
/// nanoseconds.
std::optional<double> seconds_in_name(const std::filesystem::path& file) {
  std::string name = file.filename();
  name.erase(std::min(name.size(), name.find_last_of("0123456789", name.rfind('.')) + 1));
  name.erase(0, name.find_last_not_of("0123456789.") + 1);
  const size_t digits = std::min(name.size(), name.find('.'));
  const std::optional<double> number = parse_number(name);
  if (!number || digits < 10 || digits > 19 || digits % 3 != 1 || name[0] != '1') return std::nullopt;
  return *number / std::pow(10.0, digits - 10);
}

class ScanFileFrames : public FrameSource {
 public:
  explicit ScanFileFrames(std::filesystem::path file)
      : file_(std::move(file)),
        size_(count_scans(file_)),
        stamp_(size_ == 1 ? seconds_in_name(file_) : std::nullopt) {}

  size_t size() const override { return size_; }
  LidarFrame frame(size_t index, double usual_unit) const override {
    if (!stamp_) return read_lidar_frame(file_, index, {}, usual_unit);
    const std::unique_ptr<ScanReader> reader = open();
    const ScanHeader& header = reader->scans().front();
    return assemble_lidar_frame(file_, header, header.metres_per_unit.value_or(usual_unit),
                                [&](const BlockSink& sink) { read_and_time(*reader, sink); });
  }
  ScanPtr scan(size_t index) const override { return load_scan(file_, {}, {{}, index}); }
  std::optional<double> seconds_of(size_t /*index*/) const override {
    if (!stamp_) return std::nullopt;
    try {
      if (middle_ == 0) {
        const std::unique_ptr<ScanReader> reader = open();
        if (!time_field(reader->scans().front())) return middle_ = *stamp_;
        read_and_time(*reader, [](PointBlock& /*block*/) {});
      }
      return middle_;
    } catch (const InputError&) {
      return stamp_;
    }
  }

 private:
  std::unique_ptr<ScanReader> open() const {
    std::unique_ptr<ScanReader> reader = format_for_reading(file_).open(file_);
    if (reader->scans().empty()) throw InputError(file_, "the file holds no scans");
    return reader;
  }

  void read_and_time(ScanReader& reader, const BlockSink& sink) const {
    SweepClock clock(reader.scans().front());
    const auto take = [&](PointBlock& block) {
      clock.add(block);
      sink(block);
    };
    reader.read(0, Attributes::kRead, take, {});
    middle_ = clock.middle(*stamp_);
  }

  /// One for a file that cannot be opened: it is reported in its turn.
  static size_t count_scans(const std::filesystem::path& file) {
    const Format& format = format_for_reading(file);
    if (format.output == nullptr || !format.output->holds_stations) return 1;
    try {
      return format.open(file)->scans().size();
    } catch (const InputError&) {
      return 1;
    }
  }

  std::filesystem::path file_;
  size_t size_;
  std::optional<double> stamp_;
  /// Of the sweep. Zero until the file has been read.
  mutable std::atomic<double> middle_ = 0;
};

}  // namespace

bool is_recording(const std::filesystem::path& file) {
  return is_carmen_log(file) || ouster::is_capture(file) || ros::is_bag(file) || ros::is_bag_folder(file);
}

std::shared_ptr<const FrameSource> open_frames(const std::filesystem::path& file, size_t frames_before,
                                               const Progress& progress) {
  progress.throw_if_cancelled();
  refuse_foreign_format(file);
  if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored))
    const InputFile refusal(file);
  if (is_carmen_log(file)) return std::make_shared<CarmenFrames>(file, frames_before, progress);
  if (velodyne::is_capture(file)) return frames_of(velodyne::open_capture(file, progress));
  if (ouster::is_capture(file)) return frames_of(std::make_shared<ouster::Capture>(file, progress));
  return std::make_shared<ScanFileFrames>(file);
}

}  // namespace backsight
