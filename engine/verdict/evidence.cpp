#include "engine/verdict/evidence.hpp"

#include "engine/verdict/like_normals.hpp"
#include "engine/verdict/limits.hpp"

namespace backsight {
namespace {

struct Tally {
  float agreeing = 0;
  float contradicting = 0;
  float missing = 0;
  Eigen::Matrix3f normals = Eigen::Matrix3f::Zero();
};

/// The normals are summed in the frame of `other`.
[[gnu::flatten]] Tally tally_one_way(SurfaceSpan sample, const Level& other, const FreeSpace* free_space,
                                     const FastPose& other_from_sample, float tolerance,
                                     bool signed_normals) {
  const float margin = kEvidenceLimits.piercing_margin * tolerance;
  const NearestMap& map = other.map();
  const SurfaceSpan surface = other.surface();
  Tally tally;
  // In passes over a batch, each appending to a list without a branch: whether a point has a partner, or
  // agrees with it, is a coin toss that the processor cannot predict.
  constexpr size_t kBatch = 64;
  std::array<Point, kBatch> points;
  std::array<Point, kBatch> normals;
  std::array<uint32_t, kBatch> partners{};
  std::array<uint8_t, kBatch> near{};
  std::array<uint8_t, kBatch> unexplained{};
  for (size_t first = 0; first < sample.size(); first += kBatch) {
    size_t near_count = 0;
    size_t unexplained_count = 0;
    for (size_t i = 0; i < std::min(kBatch, sample.size() - first); ++i) {
      points[i] = other_from_sample * sample.points[first + i];
      normals[i] = other_from_sample.turn(sample.normals[first + i]);
      partners[i] = map.nearest(points[i]);
      near[near_count] = unexplained[unexplained_count] = static_cast<uint8_t>(i);
      near_count += static_cast<size_t>(partners[i] != kNoPoint);
      unexplained_count += static_cast<size_t>(partners[i] == kNoPoint);
    }
    for (const uint8_t i : std::span(near).first(near_count)) {
      const Point& partner_normal = surface.normals[partners[i]];
      const float offset = partner_normal.dot(points[i] - surface.points[partners[i]]) / tolerance;
      const float cosine = partner_normal.dot(normals[i]);
      const float closeness = 1 - offset * offset;
      const int agrees = static_cast<int>(closeness > 0) &
                         static_cast<int>((signed_normals ? cosine : std::abs(cosine)) > kLikeNormals);
      const float weight = static_cast<float>(agrees) * closeness;
      tally.agreeing += weight;
      tally.normals.noalias() += std::copysign(weight, cosine) * normals[i] * partner_normal.transpose();
      // The far side of a wall is rightly beside the near side.
      tally.missing += static_cast<float>((1 - agrees) & static_cast<int>(cosine > -kLikeNormals));
      unexplained[unexplained_count] = i;
      unexplained_count += 1 - agrees;
    }
    if (free_space == nullptr) continue;
    for (const uint8_t i : std::span(unexplained).first(unexplained_count)) {
      tally.contradicting += static_cast<float>(free_space->pierces(points[i], normals[i], margin));
    }
  }
  const float share = 0.5F / static_cast<float>(std::max<size_t>(1, sample.size()));
  return {share * tally.agreeing, share * tally.contradicting, share * tally.missing, share * tally.normals};
}

}  // namespace

float Evidence::score(float leniency) const {
  const float one_point = kEvidenceLimits.one_point;
  const float suspicion = (contradicting + one_point) / (contradicting + agreeing + one_point) /
                          (leniency * kEvidenceLimits.stray_contradiction);
  return support * tightness() * tightness() / (1 + suspicion * suspicion);
}

Evidence weigh_evidence(const LevelPair& levels, const LevelPair& rays, const Pose& target_from_source,
                        Scrutiny scrutiny) {
  const float tolerance = scrutiny.tolerance * levels.voxel();
  const FastPose forward(target_from_source);
  const Tally there =
      tally_one_way(levels.source.sample(scrutiny.samples), levels.target, rays.target.free_space(), forward,
                    tolerance, levels.has_signed_normals());
  const Tally back =
      tally_one_way(levels.target.sample(scrutiny.samples), levels.source, rays.source.free_space(),
                    FastPose(target_from_source.inverse()), tolerance, levels.has_signed_normals());

  // Products of the two scans' normals, whose noise is independent and cancels; squares would add it up.
  const Eigen::Matrix3f products =
      there.normals + forward.rotation * back.normals * forward.rotation.transpose();
  Eigen::Matrix3f scatter = (products + products.transpose()) / 2;
  Evidence evidence;

  scatter.diagonal().array() += kEvidenceLimits.free_direction_credit * scatter.trace();
  evidence.agreeing = there.agreeing + back.agreeing;
  evidence.contradicting = there.contradicting + back.contradicting;
  evidence.missing = there.missing + back.missing;
  evidence.support = 3 * std::cbrt(std::max(0.0F, scatter.determinant()));
  return evidence;
}

Points contradicting_points(const Level& scan, const Level& other, const Pose& other_from_scan) {
  Points found;
  const FreeSpace* const free_space = other.free_space();
  const FastPose pose(other_from_scan);
  const SurfaceSpan surface = scan.surface();
  for (size_t i = 0; free_space != nullptr && i < surface.size(); ++i) {
    if (free_space->pierces(pose * surface.points[i], pose.turn(surface.normals[i]), other.voxel()))
      found.push_back(surface.points[i]);
  }
  return found;
}

}  // namespace backsight
