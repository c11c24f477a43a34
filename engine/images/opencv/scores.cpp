#include <opencv2/calib3d.hpp>
#include <opencv2/imgproc.hpp>

#include "engine/core/stopwatch.hpp"
#include "engine/images/opencv/finder.hpp"

namespace backsight {
namespace {

double share_of(size_t part, size_t whole) {
  return static_cast<double>(part) / static_cast<double>(std::max<size_t>(1, whole));
}

/// The share of keypoints that are found again within four pixels of where `altered_from_image` puts them.
double found_again(const std::vector<Keypoint>& keypoints, const cv::Matx23d& altered_from_image,
                   std::vector<Keypoint> altered) {
  constexpr float kReach = 4;
  const auto across = [](const Keypoint& each) { return each.pixel.x(); };
  std::ranges::sort(altered, {}, across);
  const auto is_found = [&](const Keypoint& keypoint) {
    const cv::Vec2f place = altered_from_image * cv::Vec3d(keypoint.pixel.x(), keypoint.pixel.y(), 1);
    return std::any_of(std::ranges::lower_bound(altered, place[0] - kReach, {}, across),
                       std::ranges::upper_bound(altered, place[0] + kReach, {}, across),
                       [&](const Keypoint& other) {
                         return (other.pixel - Eigen::Vector2f(place[0], place[1])).norm() <= kReach;
                       });
  };
  return share_of(std::ranges::count_if(keypoints, is_found), keypoints.size());
}

double found_when_turned(const OpenCvFinder& finder, const cv::Mat& image,
                         const std::vector<Keypoint>& keypoints) {
  const cv::Mat whole = finder.padded(image);
  const int side = cvCeil((whole.cols + whole.rows) / std::sqrt(2.0));
  cv::Matx23d turn = cv::getRotationMatrix2D(cv::Point2f(cv::Point(whole.size())) / 2, 45, 1);
  turn(0, 2) += (side - whole.cols) / 2.0;
  turn(1, 2) += (side - whole.rows) / 2.0;
  cv::Mat canvas;
  cv::warpAffine(whole, canvas, turn, {side, side});
  std::vector<Keypoint> altered;
  for (const cv::KeyPoint& each : finder.detect_unpadded(canvas)) altered.push_back({{each.pt.x, each.pt.y}});
  for (const int row : {0, 1}) turn(row, 2) += finder.margin() * (turn(row, 0) + turn(row, 1));
  return found_again(keypoints, turn, altered);
}

double homography_inliers(const DescribedKeypoints& now, const DescribedKeypoints& before,
                          const std::vector<KeypointMatch>& matches) {
  if (matches.size() < 4) return 0;
  std::vector<cv::Point2f> from;
  std::vector<cv::Point2f> to;
  for (const KeypointMatch& match : matches) {
    from.emplace_back(now.keypoints[match.now].pixel.x(), now.keypoints[match.now].pixel.y());
    to.emplace_back(before.keypoints[match.before].pixel.x(), before.keypoints[match.before].pixel.y());
  }
  cv::Mat is_inlier;
  return cv::findHomography(from, to, cv::RANSAC, 3, is_inlier).empty()
             ? 0
             : share_of(cv::countNonZero(is_inlier), matches.size());
}

double clearly_nearest(const DescribedKeypoints& now, const DescribedKeypoints& before) {
  if (now.keypoints.empty() || before.keypoints.size() < 2) return 0;
  std::vector<std::vector<cv::DMatch>> nearest;
  cv::BFMatcher(norm_for(now.kind)).knnMatch(matrix_of(now), matrix_of(before), nearest, 2);
  return share_of(std::ranges::count_if(nearest,
                                        [](const auto& two) {
                                          return two.size() == 2 && two[0].distance < 0.8F * two[1].distance;
                                        }),
                  nearest.size());
}

}  // namespace

void score_robustness(const OpenCvFinder& finder, std::span<const GreyImage> images, KeypointScores& scores,
                      const Progress& progress) {
  const double weight = share_of(1, images.size());
  scores.keypoints = scores.rotation = scores.scale = scores.blur = 0;
  for (const GreyImage& grey : images) {
    progress.throw_if_cancelled();
    const cv::Mat image = matrix_of(grey);
    const std::vector<Keypoint> keypoints = finder.detect(image);
    cv::Mat doubled;
    cv::Mat blurred;
    cv::resize(image, doubled, {}, 2, 2, cv::INTER_LINEAR);
    cv::GaussianBlur(image, blurred, {5, 5}, 0);
    scores.keypoints += weight * static_cast<double>(keypoints.size());
    scores.scale += weight * found_again(keypoints, {2, 0, 0.5, 0, 2, 0.5}, finder.detect(doubled));
    scores.blur += weight * found_again(keypoints, cv::Matx23d::eye(), finder.detect(blurred));
    progress.throw_if_cancelled();
    scores.rotation += weight * found_when_turned(finder, image, keypoints);
  }
}

void score_matches(const OpenCvFinder& finder, std::span<const GreyImage> images, KeypointScores& scores,
                   const Progress& progress) {
  const double weight = share_of(1, images.size() - 1);
  scores.milliseconds = scores.match_ratio = scores.match_score = scores.distinctiveness = 0;
  DescribedKeypoints before = finder.describe(images.front());
  for (const GreyImage& image : images.subspan(1)) {
    progress.throw_if_cancelled();
    const Stopwatch watch;
    DescribedKeypoints now = finder.describe(image);
    const std::vector<KeypointMatch> matches = mutual_nearest(now, before);
    scores.milliseconds += weight * 1000 * watch.seconds();
    scores.match_ratio += weight * share_of(matches.size(), now.keypoints.size());
    scores.match_score += weight * homography_inliers(now, before, matches);
    scores.distinctiveness += weight * clearly_nearest(now, before);
    before = std::move(now);
  }
}

}  // namespace backsight
