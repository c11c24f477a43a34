#include "engine/images/lidar_image.hpp"

#include "engine/core/statistics.hpp"

namespace backsight {
namespace {

float elevation_of(const Point& point) {
  return std::atan2(point.z(), point.head<2>().norm());
}

}  // namespace

LidarImage::LidarImage(const LidarFrame& frame) : frame_(frame) {
  if (frame.grid) {
    take_grid();
  } else {
    project();
    close_holes();
  }
}

void LidarImage::take_grid() {
  // Some drivers store a lidar's beams as the columns.
  const bool is_sideways = frame_.grid->rows > 2 * frame_.grid->columns;
  width_ = static_cast<int>(is_sideways ? frame_.grid->rows : frame_.grid->columns);
  height_ = static_cast<int>(is_sideways ? frame_.grid->columns : frame_.grid->rows);
  const auto index_of = [&](int x, int y) {
    return static_cast<uint32_t>(is_sideways ? x * height_ + y : y * width_ + x);
  };
  double rise = 0;
  for (int y = 0; y + 1 < height_; y += 3) {
    for (int x = 0; x < width_; x += 31) {
      const float step =
          elevation_of(frame_.points[index_of(x, y + 1)]) - elevation_of(frame_.points[index_of(x, y)]);
      if (std::isfinite(step)) rise += step;
    }
  }
  points_.resize(frame_.points.size());
  auto pixel = points_.begin();
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x) {
      const uint32_t index = index_of(x, rise > 0 ? height_ - 1 - y : y);
      *pixel++ = frame_.has_return(index) ? index : kNoReturn;
    }
  }
}

void LidarImage::project() {
  const std::vector<uint32_t> returns = frame_.returns();
  if (returns.empty()) return;
  std::vector<float> elevations;
  for (size_t i = 0; i < returns.size(); i += 1 + returns.size() / 5000)
    elevations.push_back(elevation_of(frame_.points[returns[i]]));
  const float top = quantile(elevations, 0.999);
  const float span = std::max(0.01F, top - quantile(elevations, 0.001));
  // About a point for each pixel, in the steps that lidars come in, so that the frames of one get one size.
  const auto power_near = [](double value) { return std::exp2(std::round(std::log2(value))); };
  const auto count = static_cast<double>(returns.size());
  height_ = static_cast<int>(std::clamp(power_near(std::sqrt(count * span / 10)), 16.0, 512.0));
  width_ = static_cast<int>(std::clamp(power_near(count / height_), 128.0, 2048.0));
  points_.assign(size_t{1} * width_ * height_, kNoReturn);
  for (const uint32_t index : returns) {
    const Point& point = frame_.points[index];
    const auto y = std::lround((top - elevation_of(point)) / span * static_cast<float>(height_ - 1));
    const auto x = std::lround((0.5 - std::atan2(point.y(), point.x()) / to_radians(360)) * width_) % width_;
    if (y < 0 || y >= height_) continue;
    uint32_t& shown = points_[y * width_ + x];
    if (shown == kNoReturn || point.squaredNorm() < frame_.points[shown].squaredNorm()) shown = index;
  }
}

/// A pixel that the beams happened to miss would be a corner to every detector.
void LidarImage::close_holes() {
  for (const auto& [across, down] : {std::pair(1, 0), std::pair(0, 1), std::pair(0, 2)}) {
    std::vector<uint32_t> closed = points_;
    for (int y = 0; y < height_; ++y) {
      for (int x = 0; x < width_; ++x) {
        if (point_at(x, y) != kNoReturn || point_at(x + across, y + down) == kNoReturn) continue;
        closed[size_t{1} * y * width_ + x] = point_at(x - across, y - std::min(1, down));
      }
    }
    points_ = std::move(closed);
  }
}

GreyImage LidarImage::picture(Channel channel) const {
  std::vector<float> values(points_.size());
  const std::vector<float>& measured = frame_.values_of(channel);
  for (size_t i = 0; i < points_.size(); ++i) {
    if (points_[i] != kNoReturn)
      values[i] = channel == Channel::kRange ? frame_.points[points_[i]].norm() : measured[points_[i]];
  }
  std::vector<float> some = {0};
  for (size_t i = 0; i < values.size(); i += 1 + values.size() / 4999) {
    if (points_[i] != kNoReturn && std::isfinite(values[i])) some.push_back(values[i]);
  }
  // Decibels and centred intensities go below zero.
  const float black = std::min(0.0F, quantile(some, 0.01));
  const float gain = 1 / std::max(1e-20F, quantile(some, 0.99) - black);
  GreyImage image{static_cast<size_t>(width_), static_cast<size_t>(height_),
                  std::vector<uint8_t>(values.size())};
  for (size_t i = 0; i < values.size(); ++i) {
    const float share =
        points_[i] == kNoReturn ? 0 : std::min(1.0F, std::max(0.0F, (values[i] - black) * gain));
    image.pixels[i] = static_cast<uint8_t>(255 * std::sqrt(share));
  }
  return image;
}

}  // namespace backsight
