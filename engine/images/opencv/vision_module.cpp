#include <opencv2/core/utils/logger.hpp>
#include <opencv2/imgproc.hpp>

#include "engine/images/opencv/finder.hpp"

namespace backsight {
namespace {

class OpenCvVision : public Vision {
 public:
  /// Its log would go to standard output, and its errors reach the user as ours.
  OpenCvVision() { cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT); }

  GreyImage resized(const GreyImage& image, size_t width, size_t height,
                    Interpolation interpolation) const override {
    constexpr std::array kFlags = {cv::INTER_LINEAR, cv::INTER_AREA, cv::INTER_CUBIC, cv::INTER_LANCZOS4,
                                   cv::INTER_NEAREST};
    GreyImage result{width, height, std::vector<uint8_t>(width * height)};
    cv::Mat into = matrix_of(result);
    cv::resize(matrix_of(image), into, into.size(), 0, 0, kFlags.at(static_cast<size_t>(interpolation)));
    return result;
  }

  std::shared_ptr<const KeypointFinder> finder(const KeypointMethod& method) const override {
    return std::make_shared<OpenCvFinder>(method);
  }

  std::vector<KeypointMatch> mutual_matches(const DescribedKeypoints& now,
                                            const DescribedKeypoints& before) const override {
    return mutual_nearest(now, before);
  }

  void score_detector(const KeypointMethod& method, std::span<const GreyImage> images, KeypointScores& scores,
                      const Progress& progress) const override {
    score_robustness(OpenCvFinder(method), images, scores, progress);
  }

  void score_matching(const KeypointMethod& method, std::span<const GreyImage> images, KeypointScores& scores,
                      const Progress& progress) const override {
    score_matches(OpenCvFinder(method), images, scores, progress);
  }
};

}  // namespace

}  // namespace backsight

extern "C" const backsight::Vision* backsight_vision() {
  static const backsight::OpenCvVision kVision;
  return &kVision;
}
