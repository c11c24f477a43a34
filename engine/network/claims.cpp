#include "engine/network/claims.hpp"

#include "engine/network/side_by_side.hpp"

namespace backsight {
namespace {

bool objects_only_to_rivals(const Judgement& judgement) {
  const auto has = [&](std::string_view code) {
    return std::any_of(judgement.reasons.begin(), judgement.reasons.end(),
                       [&](const Reason& each) { return each.code == code; });
  };
  return judgement.verdict == Verdict::kDoubtful && has("rival") && !judgement.is_loose &&
         !has("contradicted") && !has("little_overlap") && !has("poor_fit") && !has("unsettled") &&
         !has("scale");
}

std::vector<Claim> claims_of(const StationSet& stations, const Link& link, size_t index) {
  constexpr float kSomeAgreement = 0.025F;
  constexpr float kGreenAgreement = 0.05F;
  const PairResult& result = *link.result;
  const Judgement& judgement = result.judgement;
  const bool is_marked = link.trust == Trust::kRight;
  if (!result.target_from_source) return {};
  if (!is_marked &&
      (link.trust != Trust::kByVerdict || link.is_derived || judgement.verdict == Verdict::kFailed))
    return {};

  std::vector<Pose> poses = {*result.target_from_source};
  // A green pose has already beaten its rivals.
  for (const Rival& rival : judgement.rivals) {
    if (!is_marked && judgement.verdict != Verdict::kAligned) poses.push_back(rival.target_from_source);
  }
  const PreparedPair pair = stations.pair(link.source, link.target);
  const PairRequest request = stations.request(link.source, link.target);
  const Scan& source = stations.scan(link.source);
  const Scan& target = stations.scan(link.target);
  std::vector<Claim> claims;
  for (const Pose& pose : poses) {
    const Pose local = to_local(pose, source, target);
    const Evidence evidence = final_evidence(pair, local);
    if (!is_marked && evidence.agreeing < kSomeAgreement) continue;
    // The poses in scan files are too often nonsense to be held against a link.
    const bool is_expected =
        stations.has_file_priors() ||
        keeps_to_prior(pair, local, to_local(request.start, source, target), request.prior);
    const bool is_sound = is_expected && evidence.agreeing > kGreenAgreement;
    const bool is_firm =
        find_constraint(pair.fine(), local, 1000, 0.5F, stations.options().keep_level).holds[0] >= kLeastHold;
    claims.push_back({index, link.source, link.target, local, evidence.score(), is_marked,
                      is_marked || (is_sound && judgement.verdict == Verdict::kAligned),
                      is_sound && is_firm && objects_only_to_rivals(judgement) &&
                          evidence.agreeing > judgement.agreement / 2,
                      is_firm, pair.coarse().voxel(), pair.fine().source.spread()});
  }
  return claims;
}

}  // namespace

std::vector<Claim> gather_claims(const StationSet& stations, const std::vector<Link>& links,
                                 const Progress& progress) {
  std::vector<std::vector<Claim>> by_link(links.size());
  side_by_side(links.size(), "Weighing link", progress,
               [&](size_t i, const Progress& /*quiet*/) { by_link[i] = claims_of(stations, links[i], i); });
  std::vector<Claim> claims;
  for (const std::vector<Claim>& some : by_link) claims.insert(claims.end(), some.begin(), some.end());
  std::stable_sort(claims.begin(), claims.end(), [](const Claim& a, const Claim& b) {
    return std::tuple(a.is_marked, a.is_green, a.score) > std::tuple(b.is_marked, b.is_green, b.score);
  });
  return claims;
}

bool agrees_with(const Claim& claim, const Pose& target_from_source, size_t steps) {
  return separation(claim.target_from_source, target_from_source, claim.spread) <
         claim.voxel * (1 + 0.05 * static_cast<double>(steps));
}

}  // namespace backsight
