#include "engine/network/assembly/claims.hpp"

#include "engine/network/pair_sweep.hpp"
#include "engine/pipeline/target_pose.hpp"
#include "engine/verdict/limits.hpp"

namespace backsight {
namespace {

/// Floors and ceilings do not count: they meet all over a building.
size_t shared_upright_planes(const LevelPair& levels, const Pose& target_from_source) {
  constexpr int kFewestPoints = 6;
  struct SharedPlane {
    Point place;
    Point normal;
    int points;
  };
  const SurfaceSpan source = levels.source.sample(8000);
  const SurfaceSpan target = levels.target.surface();
  const FastPose pose(target_from_source);
  std::vector<SharedPlane> planes;
  for (size_t i = 0; i < source.size(); ++i) {
    const Point point = pose * source.points[i];
    const uint32_t partner = levels.target.map().nearest(point);
    if (partner == kNoPoint) continue;
    const Point& normal = target.normals[partner];
    if (std::abs(normal.z()) > 0.5F || normal.dot(pose.turn(source.normals[i])) < 0.98F ||
        std::abs(normal.dot(point - target.points[partner])) > 0.08F * levels.voxel())
      continue;
    // Loosely, or one long and slightly bent wall would count several times.
    const auto same = std::find_if(planes.begin(), planes.end(), [&](const SharedPlane& plane) {
      const Point apart = point - plane.place;
      return plane.normal.dot(normal) > 0.8F &&
             std::abs(plane.normal.dot(apart)) < levels.voxel() + 0.03F * apart.norm();
    });
    ++(same == planes.end() ? planes.emplace_back(SharedPlane{point, normal, 0}) : *same).points;
  }
  return std::count_if(planes.begin(), planes.end(),
                       [](const SharedPlane& plane) { return plane.points >= kFewestPoints; });
}

bool is_spotless(const Evidence& evidence) {
  return evidence.tightness() > kClaimLimits.tight && evidence.contradiction() < kClaimLimits.spotless;
}

Footing footing_of(const Claim& claim) {
  const Evidence& evidence = claim.evidence;
  if (claim.hold < kLeastHold) return Footing::kLoose;
  const bool is_sound = evidence.agreeing > kJudgeLimits.least_agreement &&
                        evidence.agreeing * evidence.tightness() > kJudgeLimits.least_tight_agreement &&
                        evidence.contradiction() < tolerated_contradiction(evidence);
  return is_sound ? Footing::kSound : Footing::kThin;
}

/// `best` is the highest score among the poses of its link.
float fit_of(const HeldPair& pair, const Claim& claim, float best, bool is_green) {
  const WeighingLimits& limits = kWeighingLimits;
  const Evidence& evidence = claim.evidence;
  float fit = limits.full_fit * std::min(1.0F, evidence.agreeing * evidence.tightness() / limits.ample);
  if (claim.footing < Footing::kSound) fit = std::min(fit, limits.thin_fit);
  if (claim.footing == Footing::kThin && is_spotless(evidence) &&
      shared_upright_planes(pair.fine(), claim.target_from_source) >= kClaimLimits.redundant_planes)
    fit += limits.redundant_fit;
  // A little for more surface, so that of two poses that are otherwise alike the likelier is shown.
  const float tie_break = evidence.agreeing / 2;
  if (is_green) return std::max(fit, limits.green_fit) + tie_break;
  return fit + tie_break -
         (is_spotless(evidence) ? 0
                                : limits.behind_best * std::log(best / std::max(evidence.score(), 1e-9F)));
}

}  // namespace

std::vector<Claim> ClaimBook::claims_of(const Link& link, size_t index) const {
  const PairResult& result = *link.result;
  const bool is_marked = link.trust == Trust::kRight;
  if (!result.target_from_source || (!is_marked && (link.trust != Trust::kByVerdict || link.is_derived)))
    return {};
  if (!is_marked && stations_.options().placed == Placed::kRefine &&
      result.moved.distance * stations_.metres_per_unit() > kClaimLimits.most_refined)
    return {};
  std::vector<Pose> poses = {*result.target_from_source};
  if (!is_marked && stations_.options().placed == Placed::kNo)
    std::ranges::transform(result.judgement.rivals, std::back_inserter(poses), &Rival::target_from_source);
  const HeldPair pair = stations_.pair(link.source, link.target);
  const Spread& spread = pair.fine().source.spread();
  std::vector<Claim> all;
  float best = 1e-9F;
  for (const Pose& pose : poses) {
    Claim& claim = all.emplace_back(
        Claim{.link = index,
              .source = link.source,
              .target = link.target,
              .target_from_source = to_local(pose, stations_.scan(link.source), stations_.scan(link.target)),
              .voxel = pair.coarse().voxel(),
              .spread = spread});
    claim.evidence = final_evidence(pair, claim.target_from_source);
    best = std::max(best, claim.evidence.score());
  }
  std::vector<Claim> claims;
  for (Claim& claim : all) {
    const Evidence& evidence = claim.evidence;
    const bool is_own = &claim == all.data();
    const bool is_green = is_own && result.judgement.verdict == Verdict::kAligned;
    claim.is_by_targets = is_green && is_held_by_points(result);
    if (!is_marked && !claim.is_by_targets &&
        (evidence.agreeing < kClaimLimits.some_agreement || evidence.contradiction() > kClaimLimits.hopeless))
      continue;
    // Finer evidence than this has ruled out the rivals of a green pose, but for those that only share less.
    if (!is_own && result.judgement.verdict == Verdict::kAligned && !is_spotless(evidence)) continue;
    claim.hold = is_marked || is_green ? kLeastHold
                                       : find_constraint(pair.fine(), claim.target_from_source, 2000, 0.5F,
                                                         stations_.options().keep_level)
                                             .holds[0];
    claim.footing = is_marked ? Footing::kMarked : (is_green ? Footing::kSound : footing_of(claim));
    claim.fit =
        claim.is_by_targets ? kWeighingLimits.targets_fit : fit_of(pair, claim, best, is_green || is_marked);
    if (claim.fit < 1) continue;
    claim.look = &looks_.at(link.source, link.target, claim.target_from_source);
    const double looseness = std::pow(1 - evidence.tightness(), 2) * claim.voxel / 2;
    claim.error = is_own && result.accuracy ? PoseError{result.accuracy->degrees, result.accuracy->distance}
                                            : PoseError{to_degrees(looseness / spread.radius()), looseness};
    claims.push_back(claim);
  }
  return claims;
}

const std::vector<Claim>& ClaimBook::update(const std::vector<Link>& links, const Progress& progress) {
  const size_t first = std::exchange(links_read_, links.size());
  std::vector<std::vector<Claim>> by_link(links.size() - first);
  std::vector<StationPair> ends;
  for (const Link& link : std::span(links).subspan(first)) ends.emplace_back(link.source, link.target);
  sweep_pairs(ends, "Weighing link", progress, [&](size_t i, const Progress& /*quiet*/) {
    by_link[i] = claims_of(links[first + i], first + i);
  });
  for (const std::vector<Claim>& some : by_link) claims_.insert(claims_.end(), some.begin(), some.end());
  std::ranges::stable_sort(claims_, std::greater(), [](const Claim& claim) {
    return std::tuple(claim.footing == Footing::kMarked, claim.footing != Footing::kLoose,
                      claim.fit - claim.look->changes.count());
  });
  return claims_;
}

}  // namespace backsight
