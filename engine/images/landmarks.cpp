#include "engine/images/landmarks.hpp"

#include "engine/core/random.hpp"
#include "engine/solvers/paired_points.hpp"
#include "engine/solvers/pose_system.hpp"
#include "engine/solvers/rigid_fit.hpp"

namespace backsight {
namespace {

Landmark lift(const LidarImage& image, const Eigen::Vector2f& pixel) {
  // As a share of the range; a surface so steep that it changes more between pixels is no use either.
  constexpr float kJump = 0.08F;
  Landmark landmark{pixel, Point::Constant(std::nanf(""))};
  const Eigen::Vector2i corner = pixel.array().floor().cast<int>();
  std::array<Point, 4> around;
  for (int i = 0; i < 4; ++i) {
    const uint32_t point = image.point_at(corner.x() + i % 2, corner.y() + i / 2);
    if (point == LidarImage::kNoReturn) return landmark;
    around.at(i) = image.frame().points[point];
    // Where the sweep ends beside its own beginning, the two sides are a whole frame apart.
    if (i > 0 && std::abs(image.frame().time_of(point) - landmark.time) > 0.5F) return landmark;
    landmark.time = image.frame().time_of(point);
  }
  const float range = around[0].norm();
  if (std::ranges::any_of(around,
                          [&](const Point& each) { return std::abs(each.norm() - range) > kJump * range; }))
    return landmark;
  const Eigen::Vector2f share = pixel - corner.cast<float>();
  const Point upper = around[0] + share.x() * (around[1] - around[0]);
  const Point lower = around[2] + share.x() * (around[3] - around[2]);
  landmark.place = upper + share.y() * (lower - upper);
  landmark.footprint =
      std::max({(around[3] - around[0]).norm(), (around[2] - around[1]).norm(), 0.002F * range});
  return landmark;
}

/// The matches' places with the sweeps' motion taken out, and how far apart those of a right match may lie.
struct LiftedPairs : PairedPoints {
  LiftedPairs(std::span<const LandmarkMatch> matches, const Vector6d& sweep) {
    const auto at_middle = [&](const Landmark& landmark) {
      return FastPose(pose_after((landmark.time - 0.5) * sweep)) * landmark.place;
    };
    for (const LandmarkMatch& match : matches) {
      source.push_back(at_middle(match.now));
      target.push_back(at_middle(match.before));
      tolerances.push_back(0.5F * (match.now.footprint + match.before.footprint));
    }
  }

  /// From one for a perfect fit to zero at the tolerance.
  float support(const FastPose& pose, size_t i) const {
    return std::max(0.0F, 1 - (pose * source[i] - target[i]).squaredNorm() / (tolerances[i] * tolerances[i]));
  }

  std::vector<float> tolerances;
};

Pose best_of_triples(const LiftedPairs& pairs) {
  constexpr int kTries = 400;
  Random random(1);
  Pose best = Pose::Identity();
  float best_support = 0;
  for (int attempt = 0; attempt < kTries; ++attempt) {
    const std::array picks = {random.below(pairs.size()), random.below(pairs.size()),
                              random.below(pairs.size())};
    PairedPoints triple;
    for (size_t side = 0; side < 3; ++side) {
      const size_t a = picks.at(side);
      const size_t b = picks.at((side + 1) % 3);
      const float stretch =
          (pairs.source[a] - pairs.source[b]).norm() - (pairs.target[a] - pairs.target[b]).norm();
      if (a == b || std::abs(stretch) > pairs.tolerances[a] + pairs.tolerances[b]) break;
      triple.source.push_back(pairs.source[a]);
      triple.target.push_back(pairs.target[a]);
    }
    if (triple.size() < 3) continue;
    const Pose pose = fit_rigid(triple.source, triple.target);
    const FastPose fast(pose);
    float support = 0;
    for (size_t i = 0; i < pairs.size(); ++i) support += pairs.support(fast, i);
    if (support > best_support) std::tie(best, best_support) = std::pair(pose, support);
  }
  return best;
}

}  // namespace

GreyImage small_picture(const LidarImage& image, Channel channel, size_t most_width, size_t most_height) {
  const GreyImage full = image.picture(channel);
  return vision().resized(full, std::min(full.width, most_width), std::min(full.height, most_height),
                          Interpolation::kLinear);
}

Eigen::Vector2f full_size_pixel(const Eigen::Vector2f& pixel, const GreyImage& picture,
                                const LidarImage& image) {
  const Eigen::Array2f scale = Eigen::Array2i(image.width(), image.height()).cast<float>() /
                               Eigen::Array2<size_t>(picture.width, picture.height).cast<float>();
  return (pixel.array() + 0.5F) * scale - 0.5F;
}

Landmarks find_landmarks(const LidarImage& image, const GreyImage& picture, const KeypointFinder& finder) {
  Landmarks landmarks{finder.describe(picture), {}};
  for (const Keypoint& keypoint : landmarks.described.keypoints)
    landmarks.lifted.push_back(lift(image, full_size_pixel(keypoint.pixel, picture, image)));
  return landmarks;
}

Landmarks find_landmarks(const LidarImage& image) {
  return find_landmarks(image, small_picture(image, image.frame().texture()),
                        *vision().finder({.is_lean = true}));
}

std::vector<LandmarkMatch> match_landmarks(const Landmarks& now, const Landmarks& before) {
  std::vector<LandmarkMatch> matches;
  for (const KeypointMatch& match : vision().mutual_matches(now.described, before.described)) {
    if (now.lifted[match.now].place.allFinite() && before.lifted[match.before].place.allFinite())
      matches.push_back({now.lifted[match.now], before.lifted[match.before]});
  }
  return matches;
}

std::optional<ImageMotion> motion_from_matches(std::span<const LandmarkMatch> matches,
                                               const Vector6d& sweep) {
  constexpr size_t kFewestInliers = 12;
  if (matches.size() < kFewestInliers) return std::nullopt;
  const LiftedPairs pairs(matches, sweep);
  std::array<Vector6d, 6> every_step;
  for (int i = 0; i < 6; ++i) every_step.at(i) = Vector6d::Unit(i);
  ImageMotion motion{
      slide_to_matches(best_of_triples(pairs), matches, sweep, every_step, Eigen::Vector3d::Zero()), {}};
  for (size_t i = 0; i < matches.size(); ++i) {
    if (pairs.support(FastPose(motion.before_from_now), i) > 0) motion.inliers.push_back(matches[i]);
  }
  if (motion.inliers.size() < std::max(kFewestInliers, matches.size() / 5)) return std::nullopt;
  return motion;
}

Pose slide_to_matches(const Pose& before_from_now, std::span<const LandmarkMatch> matches,
                      const Vector6d& sweep, std::span<const Vector6d> steps, const Eigen::Vector3d& centre) {
  const LiftedPairs pairs(matches, sweep);
  Matrix6d basis = Matrix6d::Zero();
  for (int i = 0; i < std::ssize(steps); ++i) basis.col(i) = steps[i];
  Pose pose = before_from_now;
  for (int iteration = 0; iteration < 8; ++iteration) {
    const FastPose fast(pose);
    PoseSystem system;
    for (size_t i = 0; i < pairs.size(); ++i) {
      const Point point = fast * pairs.source[i];
      const Point residual = point - pairs.target[i];
      const float width = pairs.tolerances[i] * pairs.tolerances[i] / 2;
      const float weight = width / ((width + residual.squaredNorm()) * (width + residual.squaredNorm()));
      system.add(point - centre.cast<float>(), residual, weight * Eigen::Matrix3f::Identity());
    }
    // LDLT leaves the unused columns at zero.
    const Vector6d amounts =
        (basis.transpose() * system.hessian * basis).ldlt().solve(basis.transpose() * system.gradient);
    if (amounts.allFinite()) pose = motion_about(centre, -basis * amounts) * pose;
  }
  return pose;
}

}  // namespace backsight
