#include "engine/network/assembly/claims.hpp"

#include "engine/core/side_by_side.hpp"
#include "engine/core/statistics.hpp"
#include "engine/network/limits.hpp"
#include "engine/verdict/tolerated_contradiction.hpp"

namespace backsight {
namespace {

bool gives_reason(const Judgement& judgement, std::string_view code) {
  return std::ranges::count(judgement.reasons, code, &Reason::code) > 0;
}

bool objects_only_to_rivals(const Judgement& judgement) {
  const auto has = [&](std::string_view code) { return gives_reason(judgement, code); };
  return judgement.verdict == Verdict::kDoubtful && has("rival") && !judgement.is_loose &&
         !has("contradicted") && !has("little_overlap") && !has("poor_fit") && !has("unsettled") &&
         !has("scale");
}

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

std::vector<Claim> claims_of(const StationSet& stations, const Link& link, size_t index) {
  const PairResult& result = *link.result;
  const Judgement& judgement = result.judgement;
  const bool is_marked = link.trust == Trust::kRight;
  if (!result.target_from_source) return {};
  if (!is_marked && (link.trust != Trust::kByVerdict || link.is_derived)) return {};

  std::vector<Pose> poses;
  if (is_marked || judgement.verdict != Verdict::kFailed) poses.push_back(*result.target_from_source);
  // A green pose has already beaten its rivals; a failed one may have crowded the true pose out.
  for (const Rival& rival : judgement.rivals) {
    if (!is_marked && judgement.verdict != Verdict::kAligned) poses.push_back(rival.target_from_source);
  }
  if (poses.empty()) return {};
  const PreparedPair pair = stations.pair(link.source, link.target);
  const PairRequest request = stations.request(link.source, link.target);
  const Scan& source = stations.scan(link.source);
  const Scan& target = stations.scan(link.target);
  std::vector<Claim> claims;
  for (const Pose& pose : poses) {
    const Pose local = to_local(pose, source, target);
    const Evidence evidence = final_evidence(pair, local);
    if (!is_marked &&
        (evidence.agreeing < kClaimLimits.some_agreement || evidence.contradiction() > kClaimLimits.hopeless))
      continue;
    // The poses in scan files are too often nonsense to be held against a link.
    const bool is_expected =
        stations.has_file_priors() ||
        keeps_to_prior(pair, local, to_local(request.start, source, target), request.prior);
    const bool is_sound = is_expected && evidence.agreeing > kClaimLimits.sound_agreement;
    const bool is_firm =
        find_constraint(pair.fine(), local, 1000, 0.5F, stations.options().keep_level).holds[0] >= kLeastHold;
    const bool is_clean = is_firm && is_expected && evidence.contradiction() < kClaimLimits.clean;
    claims.push_back(
        {index, link.source, link.target, local, evidence.score(), evidence.contradiction(), is_marked,
         is_marked || (is_sound && judgement.verdict == Verdict::kAligned),
         is_sound && is_firm && objects_only_to_rivals(judgement) &&
             evidence.agreeing > judgement.agreement / 2,
         is_firm,
         evidence.contradiction() > tolerated_contradiction(evidence) && !gives_reason(judgement, "changed"),
         is_clean && is_sound,
         is_clean && shared_upright_planes(pair.fine(), local) >= kClaimLimits.redundant_planes,
         pair.coarse().voxel(), pair.fine().source.spread()});
  }
  return claims;
}

/// The pair verdict allows for people and doors on any site. Where the other links show that there were none,
/// the same contradiction gives away a twin.
void hold_to_site_standard(std::vector<Claim>& claims) {
  std::vector<float> usual;
  for (const Claim& claim : claims) {
    if (claim.is_green) usual.push_back(claim.contradiction);
  }
  const float limit = usual.size() < kClaimLimits.fewest_usual
                          ? 1
                          : std::max(kClaimLimits.always_fine,
                                     kClaimLimits.times_usual * quantile(usual, kClaimLimits.usual_quantile));
  for (Claim& claim : claims) {
    claim.is_contradicted |= claim.contradiction > limit;
  }
}

}  // namespace

std::vector<Claim> gather_claims(const StationSet& stations, const std::vector<Link>& links,
                                 const Progress& progress) {
  std::vector<std::vector<Claim>> by_link(links.size());
  side_by_side(links.size(), "Weighing link", progress,
               [&](size_t i, const Progress& /*quiet*/) { by_link[i] = claims_of(stations, links[i], i); });
  std::vector<Claim> claims;
  for (const std::vector<Claim>& some : by_link) claims.insert(claims.end(), some.begin(), some.end());
  hold_to_site_standard(claims);
  const auto merit = [](const Claim& claim) {
    return std::tuple(claim.is_marked, claim.is_green, !claim.is_contradicted, claim.score);
  };
  std::stable_sort(claims.begin(), claims.end(),
                   [&](const Claim& a, const Claim& b) { return merit(a) > merit(b); });
  return claims;
}

bool agrees_with(const Claim& claim, const Pose& target_from_source, size_t steps) {
  return separation(claim.target_from_source, target_from_source, claim.spread) <
         claim.voxel * (1 + kClaimLimits.drift_per_link * static_cast<double>(steps));
}

}  // namespace backsight
