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
    for (const auto& [field, bits] : scan.points.wide_integers) {
      if (field < block.attributes.size()) copy_part(bits, block.wide_integers[field]);
    }
    sink(block);
  }
}

/// Gives a scan the fields of `header`, in their order. Those that it lacks are zero.
void match_fields(ScanHeader& header, RecordedScan& scan) {
  PointBlock matched{std::move(scan.points.positions), {}};
  for (const Field& field : header.fields) {
    const std::optional<size_t> own = scan.header.find(field.name);
    if (own && scan.header.fields[*own].type == field.type && scan.points.wide_integers.contains(*own))
      matched.wide_integers[matched.attributes.size()] = std::move(scan.points.wide_integers[*own]);
    matched.attributes.push_back(own ? std::move(scan.points.attributes[*own])
                                     : std::vector<double>(matched.positions.size()));
    if (!own && !matched.positions.empty())
      header.remarks.push_back(fmt::format("Some frames lack {}; it is 0 in those.", field.name));
  }
  for (const Field& field : scan.header.fields) {
    if (!header.find(field.name)) header.pass_over(field.name + ", which the first frame lacks");
  }
  scan.points = std::move(matched);
  scan.header.fields = header.fields;
}

class RecordedFrames : public FrameSource {
 public:
  explicit RecordedFrames(std::shared_ptr<const Recording> recording) : recording_(std::move(recording)) {
    std::vector<double> gaps;
    for (size_t i = 1; i < recording_->arrivals.size(); ++i)
      gaps.push_back(recording_->arrivals[i] - recording_->arrivals[i - 1]);
    if (!gaps.empty()) period_ = std::max(1e-3, quantile(gaps, 0.5));
  }

  size_t size() const override { return recording_->size(); }
  std::optional<double> seconds_of(size_t index) const override { return recording_->seconds_of(index); }
  std::vector<std::string> problems() const override { return recording_->problems; }
  std::vector<std::filesystem::path> companions() const override { return recording_->companions; }

  LidarFrame frame(size_t index, double /*usual_unit*/) const override {
    if (std::optional<LidarFrame> own = recording_->own_frame(index)) return std::move(*own);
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
    // A driver that is starting up sends clouds without points, and often without fields.
    RecordedScan first = recording_->scan(0);
    for (size_t i = 1; first.points.positions.empty() && i < recording_->size(); ++i)
      first = recording_->scan(i);
    first.header.pass_over("the frames' time stamps, and all else that was recorded");
    headers_.assign(recording_->size(), first.header);
    for (size_t i = 0; i < headers_.size(); ++i) headers_[i].name = fmt::format("frame {}", i + 1);
  }

  const std::vector<ScanHeader>& scans() const override { return headers_; }

  void read(size_t index, Attributes attributes, const BlockSink& sink, const Progress& progress) override {
    RecordedScan scan = recording_->scan(index);
    ScanHeader& header = headers_.at(index);
    if (const auto count = static_cast<uint32_t>(scan.points.positions.size()); count > 0) {
      // Each frame has a grid of its own. An export has counted on one if the first frame has one.
      if (header.grid) header.grid = scan.header.grid.value_or(ScanGrid{1, count});
      if (!std::exchange(has_told_problems_, true)) tell_problems(header);
    }
    match_fields(header, scan);
    stream_recorded(scan, attributes, sink, progress);
  }

 private:
  /// With whichever frame is read first, since the others may never be.
  void tell_problems(ScanHeader& header) const {
    const std::string prefix = recording_->file.string() + ": ";
    for (const std::string& problem : recording_->problems) {
      const bool is_own = problem.starts_with(prefix);
      std::string& remark = header.remarks.emplace_back(problem.substr(is_own ? prefix.size() : 0) + ".");
      if (is_own) remark[0] = static_cast<char>(std::toupper(remark[0]));
    }
  }

  bool has_told_problems_ = false;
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
