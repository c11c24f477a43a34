#pragma once

#include "engine/geometry/cloud.hpp"
#include "engine/io/point_stream.hpp"

namespace backsight {

/// For the 2D formats, which are small enough to be read as a whole.
class LoadedReader : public ScanReader {
 public:
  void add(ScanHeader header, Points points,
           const Eigen::Affine3d& file_from_points = Eigen::Affine3d::Identity()) {
    headers_.push_back(std::move(header));
    clouds_.emplace_back(std::move(points), file_from_points);
  }

  const std::vector<ScanHeader>& scans() const override { return headers_; }

  void read(size_t scan, Attributes /*attributes*/, const BlockSink& sink,
            const Progress& progress) override {
    const auto& [points, file_from_points] = clouds_.at(scan);
    for (size_t first = 0; first < points.size(); first += PointBlock::kCapacity) {
      progress.throw_if_cancelled();
      PointBlock block;
      for (const Point& point :
           PointSpan(points).subspan(first, std::min(PointBlock::kCapacity, points.size() - first)))
        block.positions.emplace_back(file_from_points * point.cast<double>().eval());
      sink(block);
    }
  }

 private:
  std::vector<ScanHeader> headers_;
  std::vector<std::pair<Points, Eigen::Affine3d>> clouds_;
};

}  // namespace backsight
