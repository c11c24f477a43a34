#pragma once

#include <opencv2/features2d.hpp>
#include <opencv2/imgproc.hpp>

namespace backsight {

/// The mean of any box of an 8-bit image, from its integral.
class BoxMeans {
 public:
  explicit BoxMeans(cv::InputArray image) { cv::integral(image, sums_, CV_64F); }

  int width() const { return sums_.cols - 1; }
  int height() const { return sums_.rows - 1; }

  /// The box must lie in the image.
  float inside(int left, int top, int across, int down) const {
    const double* const upper = sums_.ptr<double>(top) + left;
    const double* const lower = sums_.ptr<double>(top + down) + left;
    return static_cast<float>(lower[across] - lower[0] - upper[across] + upper[0]) /
           static_cast<float>(across * down);
  }

  /// A box that reaches out of the image is pushed back in.
  float anywhere(int left, int top, int across, int down) const {
    across = std::min(across, width());
    down = std::min(down, height());
    return inside(std::clamp(left, 0, width() - across), std::clamp(top, 0, height() - down), across, down);
  }

  float around(const cv::Point2f& centre, int half) const {
    return anywhere(cvRound(centre.x) - half, cvRound(centre.y) - half, 2 * half + 1, 2 * half + 1);
  }

  /// As `around`, for a centre between pixels.
  float exactly_around(const cv::Point2f& centre, int half) const {
    const cv::Point2f corner(std::floor(centre.x), std::floor(centre.y));
    const auto row = [&](float down) {
      return std::lerp(around(corner + cv::Point2f(0, down), half),
                       around(corner + cv::Point2f(1, down), half), centre.x - corner.x);
    };
    return std::lerp(row(0), row(1), centre.y - corner.y);
  }

 private:
  cv::Mat sums_;
};

inline cv::Point2f turned(const cv::Point2f& offset, const cv::Point2f& unit) {
  return {offset.x * unit.x - offset.y * unit.y, offset.x * unit.y + offset.y * unit.x};
}

inline cv::Point2f unit_at(float radians) {
  return {std::cos(radians), std::sin(radians)};
}

}  // namespace backsight
