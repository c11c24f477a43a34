#include "engine/io/recordings/recording.hpp"

#include <fmt/format.h>

#include "engine/core/statistics.hpp"
#include "engine/io/frame_file.hpp"

namespace backsight {
namespace {

void stream_recorded(const RecordedScan& scan, Attributes attributes, const BlockSink& sink,
                     const Progress& progress) {
  const std::vector<Eigen::Vector3d>& positions = scan.points.positions;
  PointBlock block;
  for (size_t first = 0; first < positions.size(); first += PointBlock::kCapacity) {
    progress.throw_if_cancelled();
    const auto copy_part = [&](const auto& whole, auto& part) {
      const auto values =
          std::span(whole).subspan(first, std::min(PointBlock::kCapacity, whole.size() - first));
      part.assign(values.begin(), values.end());
    };
    copy_part(positions, block.positions);
    block.attributes.resize(attributes == Attributes::kRead ? scan.header.fields.size() : 0);
    for (size_t field = 0; field < block.attributes.size(); ++field)
      copy_part(scan.points.attributes[field], block.attributes[field]);
    sink(block);
  }
}

class RecordedFrames : public FrameSource {
 public:
  explicit RecordedFrames(std::shared_ptr<const Recording> recording) : recording_(std::move(recording)) {
    std::vector<double> gaps;
    for (size_t i = 1; i < recording_->arrivals.size(); ++i)
      gaps.push_back(recording_->arrivals[i] - recording_->arrivals[i - 1]);
    if (!gaps.empty()) period_ = std::max(1e-3, quantile(gaps, 0.5));
  }

  size_t size() const override { return recording_->arrivals.size(); }
  std::optional<double> seconds_of(size_t index) const override { return recording_->seconds_of(index); }
  std::vector<std::string> problems() const override { return recording_->problems; }

  LidarFrame frame(size_t index, double /*usual_unit*/) const override {
    const RecordedScan scan = recording_->scan(index);
    LidarFrame frame = assemble_lidar_frame(recording_->file, scan.header, 1, [&](const BlockSink& sink) {
      stream_recorded(scan, Attributes::kRead, sink, {});
    });
    // A narrow field of view, or a topic that holds only some of the sweeps, fills a part of the period.
    const auto share = static_cast<float>(frame.sweep_seconds / period_);
    for (size_t i = 0; share < 1 && i < frame.times.size(); ++i)
      frame.times[i] = 0.5F + (frame.times[i] - 0.5F) * share;
    frame.sweep_seconds = period_;
    frame.seconds = recording_->seconds_of(index);
    return frame;
  }

 private:
  std::shared_ptr<const Recording> recording_;
  double period_ = 0.1;
};

class RecordingReader : public ScanReader {
 public:
  explicit RecordingReader(std::shared_ptr<const Recording> recording) : recording_(std::move(recording)) {
    if (recording_->arrivals.empty()) throw InputError(recording_->file, "the topic has no messages");
    ScanHeader header = recording_->scan(0).header;
    header.pass_over("the frames' time stamps, and all else that was recorded");
    for (const std::string& problem : recording_->problems) {
      header.remarks.push_back(problem.substr(recording_->file.string().size() + 2) + ".");
      header.remarks.back()[0] = static_cast<char>(std::toupper(header.remarks.back()[0]));
    }
    for (size_t i = 0; i < recording_->arrivals.size(); ++i) {
      header.name = fmt::format("frame {}", i + 1);
      headers_.push_back(header);
      header.remarks.clear();
    }
  }

  const std::vector<ScanHeader>& scans() const override { return headers_; }

  void read(size_t index, Attributes attributes, const BlockSink& sink, const Progress& progress) override {
    const RecordedScan scan = recording_->scan(index);
    const ScanHeader& first = headers_.front();
    if (!std::ranges::equal(scan.header.fields, first.fields, {}, &Field::name, &Field::name) ||
        (first.grid && scan.points.positions.size() != size_t{first.grid->rows} * first.grid->columns))
      throw InputError(recording_->file,
                       fmt::format("frame {} has other fields or another grid than the first", index + 1));
    stream_recorded(scan, attributes, sink, progress);
  }

 private:
  std::shared_ptr<const Recording> recording_;
  std::vector<ScanHeader> headers_;
};

}  // namespace

std::shared_ptr<const FrameSource> frames_of(std::shared_ptr<const Recording> recording) {
  return std::make_shared<RecordedFrames>(std::move(recording));
}

std::unique_ptr<ScanReader> reader_of(std::shared_ptr<const Recording> recording) {
  return std::make_unique<RecordingReader>(std::move(recording));
}

}  // namespace backsight
