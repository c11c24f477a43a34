#include "engine/network/pairing/further_poses.hpp"

#include "engine/core/parallel.hpp"
#include "engine/pipeline/refine.hpp"
#include "engine/prepare/planar.hpp"
#include "engine/search/other_places.hpp"
#include "engine/verdict/limits.hpp"

namespace backsight {

void add_further_poses(const PreparedPair& pair, const PairRequest& request, bool keep_level,
                       PairResult& link, const Progress& progress) {
  constexpr float kMostContradiction = 0.06F;
  const Level& source = pair.fine().source;
  if (!link.target_from_source || is_planar(source)) return;
  const Scan& from = pair.source().scan();
  const Scan& to = pair.target().scan();
  const Pose start = to_local(request.start, from, to);
  const Eigen::Vector3d eye = source.viewpoint().position.cast<double>();
  const Eigen::Vector3d other_eye = pair.target().viewpoint().position.cast<double>();
  Ring ring{.least_apart = 3 * pair.coarse().voxel()};
  if (request.prior.knows != StartPrior::Knows::kNothing) {
    // Headings are often wrong where positions are right, so only distance and height are asked.
    const Eigen::Vector3d way = start * eye - other_eye;
    const double radius = request.prior.radius;
    ring = {way.head<2>().norm() - radius, way.head<2>().norm() + radius, way.z() - radius, way.z() + radius};
  }
  std::vector<Contender> found = search_within(pair, ring, keep_level, progress);
  std::erase_if(found, [&](const Contender& each) {
    return each.evidence.agreeing < kClaimLimits.some_agreement ||
           each.evidence.contradiction() > kMostContradiction;
  });
  std::vector<Pose> known = {to_local(*link.target_from_source, from, to)};
  for (const Rival& rival : link.judgement.rivals)
    known.push_back(to_local(rival.target_from_source, from, to));
  const auto is_known = [&](const Pose& pose) {
    return std::ranges::any_of(known, [&](const Pose& each) {
      return separation(each, pose, source.spread()) < kChoiceLimits.same_pose * source.voxel();
    });
  };
  const Refiner refiner(pair, keep_level, progress);
  const float own_score = std::max(final_evidence(pair, known.front()).score(), 1e-9F);
  size_t tried = 0;
  for (const Contender& each : found) {
    if (is_known(each.pose) || tried++ >= kClaimLimits.other_places) continue;
    const Pose pose = refiner.settle(each.pose);
    const Evidence evidence = final_evidence(pair, pose);
    if (is_known(pose) || evidence.agreeing < kClaimLimits.some_agreement ||
        evidence.contradiction() > tolerated_contradiction(evidence))
      continue;
    known.push_back(pose);
    link.judgement.rivals.push_back({to_files(pose, from, to), evidence.score() / own_score,
                                     pose_error(pose, known.front(), source.spread().centre)});
  }
}

}  // namespace backsight
