#include "engine/images/opencv/finder.hpp"

#include "engine/core/installation.hpp"
#include "engine/images/opencv/extractors.hpp"

namespace backsight {
namespace {

cv::Ptr<cv::Feature2D> make_extractor(ImageDescriptor kind, const KeypointMethod& method) {
  switch (kind) {
    case ImageDescriptor::kAkaze:
      return method.is_lean ? cv::AKAZE::create(cv::AKAZE::DESCRIPTOR_MLDB_UPRIGHT, 0, 3, 0.0007F, 1, 1)
                            : cv::AKAZE::create();
    case ImageDescriptor::kBrief:
      return make_brief();
    case ImageDescriptor::kFreak:
      return make_freak();
    case ImageDescriptor::kBrisk:
      return cv::BRISK::create();
    case ImageDescriptor::kSift:
      return cv::SIFT::create();
    case ImageDescriptor::kSurf:
      return reinterpret_cast<cv::Feature2D* (*)()>(helper_function("surf", "backsight_new_surf"))();
    case ImageDescriptor::kOrb:
      return cv::ORB::create();
    case ImageDescriptor::kSuperPoint:
      break;
  }
  return make_superpoint(method.model);
}

cv::Ptr<cv::Feature2D> make_detector(const KeypointMethod& method) {
  const Detector detector = method.pairing.detector;
  if (detector == Detector::kFast) return cv::FastFeatureDetector::create(30);
  if (detector == Detector::kHarris || detector == Detector::kShiTomasi)
    return cv::GFTTDetector::create(0, 0.01, 4, 4, detector == Detector::kHarris, 0.04);
  return make_extractor(usual_descriptor(detector), method);
}

/// OpenCV's pyramids fail on less.
bool is_too_small(const cv::Mat& image) {
  return std::min(image.rows, image.cols) < 16;
}

}  // namespace

cv::Mat matrix_of(const GreyImage& image) {
  return cv::Mat(image.pixels).reshape(1, static_cast<int>(image.height));
}

int norm_for(ImageDescriptor kind) {
  const bool has_floats = kind == ImageDescriptor::kSift || kind == ImageDescriptor::kSurf ||
                          kind == ImageDescriptor::kSuperPoint;
  return has_floats ? cv::NORM_L2 : cv::NORM_HAMMING;
}

cv::Mat matrix_of(const DescribedKeypoints& described) {
  const cv::Mat bytes =
      cv::Mat(described.descriptors).reshape(1, static_cast<int>(described.keypoints.size()));
  return norm_for(described.kind) == cv::NORM_L2 ? cv::Mat(bytes.rows, bytes.cols / 4, CV_32F, bytes.data)
                                                 : bytes;
}

std::vector<KeypointMatch> mutual_nearest(const DescribedKeypoints& now, const DescribedKeypoints& before) {
  if (now.keypoints.empty() || before.keypoints.empty() || now.kind != before.kind) return {};
  std::vector<cv::DMatch> nearest;
  cv::BFMatcher(norm_for(now.kind), true).match(matrix_of(now), matrix_of(before), nearest);
  std::vector<KeypointMatch> matches;
  for (const cv::DMatch& match : nearest) {
    if (now.kind != ImageDescriptor::kSuperPoint || match.distance < 0.7F)
      matches.push_back({static_cast<uint32_t>(match.queryIdx), static_cast<uint32_t>(match.trainIdx)});
  }
  return matches;
}

OpenCvFinder::OpenCvFinder(const KeypointMethod& method) : kind_(method.pairing.descriptor) {
  check_usable(method);
  const bool is_lean = method.is_lean && kind_ == ImageDescriptor::kAkaze;
  if (method.is_padded) margin_ = is_lean ? 32 : 48;
  detector_ = make_detector(method);
  const bool is_one = kind_ == usual_descriptor(method.pairing.detector) && kind_ != ImageDescriptor::kBrief;
  descriptor_ = is_one ? detector_ : make_extractor(kind_, method);
}

cv::Mat OpenCvFinder::padded(const cv::Mat& image) const {
  cv::Mat wide;
  cv::Mat whole;
  cv::copyMakeBorder(image, wide, 0, 0, margin_, margin_, cv::BORDER_WRAP);
  cv::copyMakeBorder(wide, whole, margin_, margin_, 0, 0, cv::BORDER_REFLECT_101);
  return whole;
}

bool OpenCvFinder::is_inside(const cv::KeyPoint& keypoint, const cv::Size& image) const {
  // What lies on the first or last row is an artefact of the mirror.
  return cv::Rect(margin_, margin_ + 1, image.width, image.height - 2).contains(keypoint.pt);
}

Keypoint OpenCvFinder::unpadded(const cv::KeyPoint& keypoint) const {
  return {Eigen::Array2f(keypoint.pt.x, keypoint.pt.y) - static_cast<float>(margin_), keypoint.response};
}

std::vector<cv::KeyPoint> OpenCvFinder::detect_unpadded(const cv::Mat& image) const {
  std::vector<cv::KeyPoint> keypoints;
  if (!is_too_small(image)) detector_->detect(image, keypoints);
  if (detector_.dynamicCast<cv::GFTTDetector>()) {
    // Its window has an even side, so the middle lies between pixels.
    for (cv::KeyPoint& keypoint : keypoints) keypoint.pt -= cv::Point2f(0.5F, 0.5F);
  }
  return keypoints;
}

std::vector<Keypoint> OpenCvFinder::detect(const cv::Mat& image) const {
  std::vector<Keypoint> keypoints;
  for (const cv::KeyPoint& keypoint : detect_unpadded(padded(image))) {
    if (is_inside(keypoint, image.size())) keypoints.push_back(unpadded(keypoint));
  }
  return keypoints;
}

DescribedKeypoints OpenCvFinder::describe(const GreyImage& image) const {
  const cv::Size size = matrix_of(image).size();
  const cv::Mat whole = padded(matrix_of(image));
  DescribedKeypoints described{{}, {}, kind_};
  if (is_too_small(whole)) return described;
  std::vector<cv::KeyPoint> keypoints;
  cv::Mat rows;
  if (detector_ == descriptor_) {
    cv::Mat mask = cv::Mat::zeros(whole.size(), CV_8U);
    mask(cv::Rect({margin_, margin_}, size)) = 1;
    detector_->detectAndCompute(whole, mask, keypoints, rows);
  } else {
    keypoints = detect_unpadded(whole);
    std::erase_if(keypoints, [&](const cv::KeyPoint& each) { return !is_inside(each, size); });
    // Each algorithm has its own code for a level of its pyramid.
    for (cv::KeyPoint& keypoint : keypoints) keypoint.octave = 0;
    if (!keypoints.empty()) descriptor_->compute(whole, keypoints, rows);
  }
  for (int i = 0; i < rows.rows; ++i) {
    if (!is_inside(keypoints[i], size)) continue;
    described.keypoints.push_back(unpadded(keypoints[i]));
    described.descriptors.insert(described.descriptors.end(), rows.ptr(i),
                                 rows.ptr(i) + rows.cols * rows.elemSize());
  }
  return described;
}

}  // namespace backsight
