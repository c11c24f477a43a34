#include "engine/search/shortlist.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"
#include "engine/search/limits.hpp"
#include "engine/solvers/icp.hpp"
#include "engine/verdict/constraint.hpp"

namespace backsight {
namespace {

/// The best `count` that lie at least `distance` from every better one.
std::vector<Contender> best_distinct(const std::vector<Contender>& all, float leniency, const Spread& cloud,
                                     double distance, size_t count) {
  std::vector<float> scores;
  std::vector<Eigen::Vector3d> centres;
  for (const Contender& each : all) {
    scores.push_back(each.evidence.score(leniency));
    centres.emplace_back(each.pose * cloud.centre);
  }
  std::vector<uint32_t> kept;
  for (const uint32_t i : highest(scores, all.size())) {
    if (kept.size() == count) break;
    // The centres alone settle most comparisons.
    const auto is_near = [&](uint32_t other) {
      return (centres[other] - centres[i]).squaredNorm() < distance * distance &&
             separation(all[other].pose, all[i].pose, cloud) < distance;
    };
    if (std::none_of(kept.begin(), kept.end(), is_near)) kept.push_back(i);
  }
  return pick(all, kept);
}

}  // namespace

void Shortlist::consider(std::vector<Pose> rough, size_t count, const Progress& progress) {
  const LevelPair& coarse = pair_.coarse();
  // A glance with few points sorts out the hopeless, and a longer one the rest.
  for (const auto& [scrutiny, kept] :
       {std::pair(kShortlistLimits.glance, 4 * count), std::pair(kShortlistLimits.second_look, count)}) {
    std::vector<Contender> glanced(rough.size());
    for_each_index(rough.size(), 2, [&, scrutiny = scrutiny](size_t i) {
      progress.throw_if_cancelled();
      glanced[i] = {rough[i], weigh_evidence(coarse, pair_.fine(), rough[i], scrutiny)};
    });
    rough.clear();
    for (const Contender& each :
         best_distinct(glanced, kShortlistLimits.rough_leniency, coarse.source.spread(),
                       kShortlistLimits.same_rough_pose * coarse.voxel(), kept)) {
      const auto is_known = [&](const Contender& known) {
        return separation(known.pose, each.pose, coarse.source.spread()) < coarse.voxel() / 2;
      };
      if (std::none_of(contenders_.begin(), contenders_.end(), is_known)) rough.push_back(each.pose);
    }
  }
  settle(rough, progress);
}

void Shortlist::settle(const std::vector<Pose>& rough, const Progress& progress) {
  const LevelPair& coarse = pair_.coarse();
  IcpOptions icp;
  icp.reach = 3 * coarse.voxel();
  icp.first_width = 1.5F * coarse.voxel();
  icp.last_width = 0.4F * coarse.voxel();
  icp.least_cosine = 0.7F;
  icp.signed_normals = coarse.has_signed_normals();
  icp.keep_level = keep_level_;
  icp.max_iterations = 8;
  icp.tolerance = 0.1F;

  const size_t known = contenders_.size();
  contenders_.resize(known + rough.size());
  for_each_index(rough.size(), 1, [&](size_t i) {
    const Pose pose = run_icp(coarse.source.sample(kShortlistLimits.settled.samples), coarse.target.surface(),
                              coarse.target.map(), rough[i], icp, progress)
                          .target_from_source;
    contenders_[known + i] = {pose, weigh_evidence(coarse, pair_.fine(), pose, kShortlistLimits.settled)};
  });

  contenders_ =
      best_distinct(contenders_, 1, coarse.source.spread(), coarse.voxel(), kShortlistLimits.length);
}

void Shortlist::shake(const Progress& progress) {
  const LevelPair& coarse = pair_.coarse();
  std::vector<Pose> pushed;
  for (size_t rank = 0; rank < std::min<size_t>(2, contenders_.size()); ++rank) {
    if (contenders_[rank].evidence.score() < contenders_[0].evidence.score() / kShortlistLimits.worth_shaking)
      break;
    const Pose& pose = contenders_[rank].pose;
    const Constraint constraint = find_constraint(coarse, pose, 2 * kShortlistLimits.settled.samples,
                                                  kShortlistLimits.settled.tolerance, keep_level_);
    for (const double voxels : {-8, -4, -2, 2, 4, 8})
      pushed.push_back(motion_about(constraint.centre, voxels * coarse.voxel() * constraint.steps[0]) * pose);
  }
  settle(pushed, progress);
}

bool Shortlist::is_decided() const {
  if (contenders_.empty()) return false;
  const Evidence& leader = contenders_.front().evidence;
  const bool is_unrivalled =
      contenders_.size() == 1 ||
      contenders_[1].evidence.score() < kShortlistLimits.decided_runner_up * leader.score();
  return is_unrivalled && leader.support > kShortlistLimits.decided_support &&
         leader.contradiction() < kShortlistLimits.decided_contradiction;
}

}  // namespace backsight
