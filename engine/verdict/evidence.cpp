#include "engine/verdict/evidence.hpp"

#include "engine/verdict/evidence_kernels.hpp"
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
Tally tally_one_way(SurfaceSpan sample, const Level& other, const FreeSpace* free_space,
                    const FastPose& other_from_sample, float tolerance, bool signed_normals) {
  TallyRules rules{
      tolerance, kLikeNormals, signed_normals, nullptr, 0, {}, kEvidenceLimits.piercing_margin * tolerance};
  if (free_space != nullptr) {
    rules.ranges = free_space->ranges().pixels();
    rules.side = free_space->ranges().side();
    std::ranges::copy(free_space->scanner(), rules.scanner.begin());
  }
  const NearestMap& map = other.map();
  TallySums sums{};
  PairedBatch batch;
  for (size_t first = 0; first < sample.size(); first += PairedBatch::kCapacity) {
    map.pair_up(sample, first, other_from_sample, other.surface(), batch);
    tally_batch(batch, rules, sums);
  }
  const float share = 0.5F / static_cast<float>(std::max<size_t>(1, sample.size()));
  return {share * sums[0], share * sums[1], share * sums[2], share * Eigen::Map<Eigen::Matrix3f>(&sums[3])};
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
