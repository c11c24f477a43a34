#pragma once

#include "engine/geometry/lidar_frame.hpp"
#include "engine/io/grey_image.hpp"

namespace backsight {

/// Which point of a frame each pixel shows: by the frame's grid, or else by spherical projection. Up is up.
class LidarImage {
 public:
  static constexpr uint32_t kNoReturn = ~uint32_t{0};

  /// The frame must outlive it.
  explicit LidarImage(const LidarFrame& frame);

  const LidarFrame& frame() const { return frame_; }
  int width() const { return width_; }
  int height() const { return height_; }
  /// Columns wrap round; rows beyond the image have no return.
  uint32_t point_at(int x, int y) const {
    return y < 0 || y >= height_ ? kNoReturn
                                 : points_[size_t{1} * y * width_ + (x % width_ + width_) % width_];
  }

  /// Exposed so that one value in a hundred is white; no return is black. The frame must have the channel.
  GreyImage picture(Channel channel) const;

 private:
  void take_grid();
  void project();
  void close_holes();

  const LidarFrame& frame_;
  int width_ = 1;
  int height_ = 1;
  std::vector<uint32_t> points_ = {kNoReturn};
};

}  // namespace backsight
