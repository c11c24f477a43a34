#include <fmt/format.h>

#include "engine/io/formats/formats.hpp"
#include "engine/io/recordings/ouster/capture.hpp"

namespace backsight {
namespace {

/// A capture as a file of scans, one for each frame.
class CaptureReader : public ScanReader {
 public:
  explicit CaptureReader(const Opening& opening) : capture_(opening.path, opening.progress) {
    const ouster::Metadata& metadata = capture_.metadata();
    ScanHeader header{
        "", {}, 1, Eigen::Vector3d::Zero(), ScanGrid{metadata.lidar.rows(), metadata.lidar.columns}};
    const auto offer = [&](const ouster::PixelField& field, const char* name, Channel channel) {
      if (field.bits == 0) return;
      header.fields.push_back({header.fields.empty() ? "intensity" : name, ScalarType::kUint16});
      channels_.push_back(channel);
    };
    offer(metadata.profile->signal, "signal", Channel::kSignal);
    offer(metadata.profile->reflectivity, "reflectivity", Channel::kReflectivity);
    offer(metadata.profile->near_infrared, "near_infrared", Channel::kNearInfrared);
    header.passed_over = {
        "the capture's IMU packets and time stamps, and any second returns, colours or zones"};
    header.fields.push_back({"time", ScalarType::kFloat});
    for (size_t i = 0; i < capture_.size(); ++i) {
      header.name = fmt::format("frame {}", i + 1);
      headers_.push_back(header);
    }
  }

  const std::vector<ScanHeader>& scans() const override { return headers_; }

  void read(size_t scan, Attributes attributes, const BlockSink& sink, const Progress& progress) override {
    const LidarFrame frame = capture_.frame(scan);
    for (size_t first = 0; first < frame.points.size(); first += PointBlock::kCapacity) {
      progress.throw_if_cancelled();
      PointBlock block;
      if (attributes == Attributes::kRead) block.attributes.resize(channels_.size() + 1);
      for (size_t i = first; i < std::min(frame.points.size(), first + PointBlock::kCapacity); ++i) {
        block.positions.emplace_back(frame.points[i].cast<double>());
        if (attributes == Attributes::kSkip) continue;
        for (size_t field = 0; field < channels_.size(); ++field)
          block.attributes[field].push_back(frame.values_of(channels_[field])[i]);
        block.attributes.back().push_back(frame.times[i] * frame.sweep_seconds);
      }
      sink(block);
    }
  }

 private:
  ouster::Capture capture_;
  std::vector<Channel> channels_;
  std::vector<ScanHeader> headers_;
};

}  // namespace

std::unique_ptr<ScanReader> open_ouster(const Opening& opening) {
  return std::make_unique<CaptureReader>(opening);
}

}  // namespace backsight
