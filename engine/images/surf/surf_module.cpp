#include <optional>

#include "engine/images/opencv/box_means.hpp"

namespace backsight {
namespace {

/// The determinant of the Hessian by box filters of one size, at every `stride`th pixel where they fit.
cv::Mat hessian_layer(const BoxMeans& means, int size, int stride) {
  const int lobe = size / 3;
  const int breadth = cvRound(5.0 * size / 9) | 1;
  const int half = size / 2;
  const int gap = cvRound(size / 18.0 + 0.5);
  cv::Mat layer =
      cv::Mat::zeros((means.height() + stride - 1) / stride, (means.width() + stride - 1) / stride, CV_32F);
  const int first = (half + stride - 1) / stride * stride;
  for (int y = first; y + half < means.height(); y += stride) {
    for (int x = first; x + half < means.width(); x += stride) {
      float xx = 0;
      float yy = 0;
      for (int part = 0; part < 3; ++part) {
        const float weight = part == 1 ? -2 : 1;
        xx += weight * means.inside(x - half + part * lobe, y - breadth / 2, lobe, breadth);
        yy += weight * means.inside(x - breadth / 2, y - half + part * lobe, breadth, lobe);
      }
      const int before = 1 - gap - lobe;
      const float xy =
          means.inside(x + before, y + before, lobe, lobe) + means.inside(x + gap, y + gap, lobe, lobe) -
          means.inside(x + before, y + gap, lobe, lobe) - means.inside(x + gap, y + before, lobe, lobe);
      layer.at<float>(y / stride, x / stride) = xx * yy - 0.81F * xy * xy;
    }
  }
  return layer;
}

/// From a sample to the top of the quadratic through its neighbours; absent unless it is their maximum.
std::optional<cv::Vec3f> peak_offset(const cv::Mat* layer, int x, int y) {
  const auto at = [&](const cv::Vec3i& step) { return layer[step[2]].at<float>(y + step[1], x + step[0]); };
  for (int i = 0; i < 27; ++i) {
    if (i != 13 && at({i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1}) >= at({})) return std::nullopt;
  }
  const std::array<cv::Vec3i, 3> axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  cv::Vec3f slope;
  cv::Matx33f curvature;
  for (int i = 0; i < 3; ++i) {
    const cv::Vec3i& a = axes.at(i);
    slope[i] = (at(a) - at(-a)) / 2;
    for (int j = 0; j < 3; ++j) {
      const cv::Vec3i& b = axes.at(j);
      curvature(i, j) =
          i == j ? at(a) + at(-a) - 2 * at({}) : (at(a + b) + at(-a - b) - at(a - b) - at(b - a)) / 4;
    }
  }
  const cv::Vec3f offset(curvature.solve(-slope).val);
  return cv::norm(offset, cv::NORM_INF) <= 1 ? std::optional(offset) : std::nullopt;
}

void add_blobs(const BoxMeans& means, int stride, std::vector<cv::KeyPoint>& blobs) {
  constexpr float kLeastResponse = 100;
  const auto size_of = [stride](auto level) {
    return (9 + 6 * level) * static_cast<decltype(level)>(stride);
  };
  std::array<cv::Mat, 4> layers;
  for (int level = 0; level < 4; ++level) layers.at(level) = hessian_layer(means, size_of(level), stride);
  for (const int level : {1, 2}) {
    const cv::Mat& layer = layers.at(level);
    const int edge = size_of(level + 1) / 2 / stride + 2;
    for (int y = edge; y < layer.rows - edge; ++y) {
      for (int x = edge; x < layer.cols - edge; ++x) {
        if (layer.at<float>(y, x) <= kLeastResponse) continue;
        const std::optional<cv::Vec3f> offset = peak_offset(&layer, x, y);
        if (!offset) continue;
        const cv::Vec3f peak = cv::Vec3f(cv::Vec3i(x, y, level)) + *offset;
        // A filter of even size has its middle between two pixels.
        const float lag = stride == 1 ? 0 : 0.5F;
        blobs.emplace_back(cv::Point2f(peak[0], peak[1]) * stride - cv::Point2f(lag, lag), size_of(peak[2]),
                           -1, layer.at<float>(y, x));
      }
    }
  }
}

/// The responses of the two Haar wavelets, weighted by a Gaussian of the offset, which is in steps.
cv::Point2f haar(const BoxMeans& means, const cv::Point2f& place, float half_size, const cv::Point2f& offset,
                 float sigma) {
  const int half = std::max(1, cvRound(half_size));
  const int x = cvRound(place.x + 0.5F);
  const int y = cvRound(place.y + 0.5F);
  return std::exp(-offset.dot(offset) / (2 * sigma * sigma)) *
         cv::Point2f(
             means.anywhere(x, y - half, half, 2 * half) - means.anywhere(x - half, y - half, half, 2 * half),
             means.anywhere(x - half, y, 2 * half, half) -
                 means.anywhere(x - half, y - half, 2 * half, half));
}

/// The direction of the longest sum of responses within a sector of 60 degrees.
cv::Point2f dominant_direction(const BoxMeans& means, const cv::Point2f& centre, float step) {
  std::array<cv::Point2f, 72> by_angle{};
  for (int i = 0; i < 13 * 13; ++i) {
    const cv::Point2f offset = cv::Point(i % 13 - 6, i / 13 - 6);
    if (offset.dot(offset) > 36) continue;
    const cv::Point2f response = haar(means, centre + step * offset, 2 * step, offset, 2.5F);
    by_angle.at(cvFloor(cv::fastAtan2(response.y, response.x) / 5) % by_angle.size()) += response;
  }
  cv::Point2f longest(1e-9F, 0);
  for (size_t first = 0; first < by_angle.size(); ++first) {
    cv::Point2f sum;
    for (size_t i = first; i < first + by_angle.size() / 6; ++i) sum += by_angle.at(i % by_angle.size());
    if (sum.dot(sum) > longest.dot(longest)) longest = sum;
  }
  return longest / cv::norm(longest);
}

void describe_blob(const BoxMeans& means, const cv::KeyPoint& keypoint, cv::Mat row) {
  const float step = std::max(1.0F, 1.2F * keypoint.size / 9);
  const cv::Point2f unit = dominant_direction(means, keypoint.pt, step);
  for (int i = 0; i < 20 * 20; ++i) {
    const cv::Point sample(i % 20, i / 20);
    const cv::Point2f offset = cv::Point2f(sample) - cv::Point2f(9.5, 9.5);
    const cv::Point2f response =
        turned(haar(means, keypoint.pt + step * turned(offset, unit), step, offset, 3.3F), {unit.x, -unit.y});
    row.ptr<cv::Vec4f>()[sample.y / 5 * 4 + sample.x / 5] +=
        cv::Vec4f(response.x, response.y, std::abs(response.x), std::abs(response.y));
  }
  cv::normalize(row, row);
}

/// Bay et al. 2006.
class Surf : public cv::Feature2D {
 public:
  void detectAndCompute(cv::InputArray image, cv::InputArray /*mask*/, std::vector<cv::KeyPoint>& keypoints,
                        cv::OutputArray descriptors, bool are_provided) override {
    const BoxMeans means(image);
    if (!are_provided) {
      keypoints.clear();
      for (const int stride : {1, 2, 4, 8}) add_blobs(means, stride, keypoints);
    }
    if (!descriptors.needed()) return;
    const cv::Mat rows = cv::Mat::zeros(static_cast<int>(keypoints.size()), 64, CV_32F);
    for (int i = 0; i < rows.rows; ++i) describe_blob(means, keypoints[i], rows.row(i));
    rows.copyTo(descriptors);
  }
};

}  // namespace

}  // namespace backsight

extern "C" cv::Feature2D* backsight_new_surf() {
  return new backsight::Surf;
}
