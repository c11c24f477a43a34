#include "engine/core/random.hpp"
#include "engine/images/opencv/box_means.hpp"
#include "engine/images/opencv/extractors.hpp"

namespace backsight {
namespace {

/// Calonder et al. 2010: which of two smoothed pixels is darker, for pairs drawn once from a Gaussian.
class Brief : public cv::Feature2D {
 public:
  Brief() {
    constexpr double kPatch = 48;
    Random random(1);
    for (cv::Point2f& offset : offsets_) {
      for (float* part : {&offset.x, &offset.y})
        *part = static_cast<float>(std::clamp(random.normal(kPatch / 5), -kPatch / 2, kPatch / 2));
    }
  }

  void detectAndCompute(cv::InputArray image, cv::InputArray /*mask*/, std::vector<cv::KeyPoint>& keypoints,
                        cv::OutputArray descriptors, bool /*provided*/) override {
    const BoxMeans means(image);
    cv::Mat rows = cv::Mat::zeros(static_cast<int>(keypoints.size()), kBits / 8, CV_8U);
    for (int i = 0; i < rows.rows; ++i) {
      for (size_t bit = 0; bit < kBits; ++bit) {
        if (means.around(keypoints[i].pt + offsets_[2 * bit], 4) <
            means.around(keypoints[i].pt + offsets_[2 * bit + 1], 4))
          rows.ptr(i)[bit / 8] |= 1U << (bit % 8);
      }
    }
    rows.copyTo(descriptors);
  }

 private:
  static constexpr size_t kBits = 256;
  std::array<cv::Point2f, 2 * kBits> offsets_;
};

}  // namespace

cv::Ptr<cv::Feature2D> make_brief() {
  return cv::makePtr<Brief>();
}

}  // namespace backsight
