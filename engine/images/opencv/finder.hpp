#pragma once

#include <opencv2/features2d.hpp>

#include "engine/images/keypoints.hpp"

namespace backsight {

/// Both borrow their argument's bytes.
cv::Mat matrix_of(const GreyImage& image);
cv::Mat matrix_of(const DescribedKeypoints& described);

int norm_for(ImageDescriptor kind);
std::vector<KeypointMatch> mutual_nearest(const DescribedKeypoints& now, const DescribedKeypoints& before);

/// A detector and a descriptor, with the paper's settings.
class OpenCvFinder : public KeypointFinder {
 public:
  explicit OpenCvFinder(const KeypointMethod& method);

  std::vector<Keypoint> detect(const GreyImage& image) const override { return detect(matrix_of(image)); }
  DescribedKeypoints describe(const GreyImage& image) const override;

  std::vector<Keypoint> detect(const cv::Mat& image) const;
  /// In the image as it is.
  std::vector<cv::KeyPoint> detect_unpadded(const cv::Mat& image) const;
  cv::Mat padded(const cv::Mat& image) const;
  int margin() const { return margin_; }

 private:
  bool is_inside(const cv::KeyPoint& keypoint, const cv::Size& image) const;
  Keypoint unpadded(const cv::KeyPoint& keypoint) const;

  ImageDescriptor kind_;
  int margin_ = 0;
  cv::Ptr<cv::Feature2D> detector_;
  cv::Ptr<cv::Feature2D> descriptor_;
};

void score_robustness(const OpenCvFinder& finder, std::span<const GreyImage> images, KeypointScores& scores,
                      const Progress& progress);
void score_matches(const OpenCvFinder& finder, std::span<const GreyImage> images, KeypointScores& scores,
                   const Progress& progress);

}  // namespace backsight
