#pragma once

#include "engine/geometry/twist.hpp"
#include "engine/images/keypoints.hpp"
#include "engine/images/lidar_image.hpp"

namespace backsight {

/// A keypoint lifted to 3D.
struct Landmark {
  /// In the frame's full image.
  Eigen::Vector2f pixel;
  /// Not finite where the keypoint lies on a jump in depth, or on no return.
  Point place;
  float time = 0.5F;
  /// How far apart neighbouring pixels lie on its surface.
  float footprint = 0;
};

struct Landmarks {
  DescribedKeypoints described;
  /// One for each keypoint.
  std::vector<Landmark> lifted;
};

/// The paper detects in images of at most this size.
inline constexpr size_t kSmallImageWidth = 1024;
inline constexpr size_t kSmallImageHeight = 64;

GreyImage small_picture(const LidarImage& image, Channel channel, size_t most_width = kSmallImageWidth,
                        size_t most_height = kSmallImageHeight);

/// Where a pixel of a resized picture lies in the full image.
Eigen::Vector2f full_size_pixel(const Eigen::Vector2f& pixel, const GreyImage& picture,
                                const LidarImage& image);

Landmarks find_landmarks(const LidarImage& image, const GreyImage& picture, const KeypointFinder& finder);
/// With the default detector, in the channel that shows texture best.
Landmarks find_landmarks(const LidarImage& image);

struct LandmarkMatch {
  Landmark now;
  Landmark before;
};

/// Mutual matches that have a place in both frames.
std::vector<LandmarkMatch> match_landmarks(const Landmarks& now, const Landmarks& before);

/// The matches that one rigid motion explains.
struct ImageMotion {
  Pose before_from_now = Pose::Identity();
  std::vector<LandmarkMatch> inliers;
};

/// By RANSAC; absent if too few agree. `sweep` is the sensor's motion during a frame, as far as it is known.
std::optional<ImageMotion> motion_from_matches(std::span<const LandmarkMatch> matches, const Vector6d& sweep);

/// The pose that fits the matches best among those reached by `steps` about `centre`, in the earlier frame.
Pose slide_to_matches(const Pose& before_from_now, std::span<const LandmarkMatch> matches,
                      const Vector6d& sweep, std::span<const Vector6d> steps, const Eigen::Vector3d& centre);

}  // namespace backsight
