#include "engine/search/shortlist.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"
#include "engine/solvers/icp.hpp"
#include "engine/verdict/constraint.hpp"

namespace backsight {
namespace {

/// The best `count` that lie at least `distance` from every better one.
std::vector<Contender> best_distinct(const std::vector<Contender>& all, float leniency, const Spread& cloud,
                                     double distance, size_t count) {
  std::vector<float> scores;
  scores.reserve(all.size());
  for (const Contender& each : all) scores.push_back(each.evidence.score(leniency));
  std::vector<Contender> kept;
  for (const uint32_t i : highest(scores, all.size())) {
    if (kept.size() == count) break;
    const auto is_near = [&](const Contender& other) {
      return separation(other.pose, all[i].pose, cloud) < distance;
    };
    if (std::none_of(kept.begin(), kept.end(), is_near)) kept.push_back(all[i]);
  }
  return kept;
}

}  // namespace

void Shortlist::consider(std::vector<Pose> rough, size_t count, const Progress& progress) {
  const LevelPair& coarse = pair_.coarse();
  // A glance with few points sorts out the hopeless, and a longer one the rest.
  for (const auto& [samples, kept] :
       {std::pair<size_t, size_t>(float(64), float(4) * count), {float(256), count}}) {
    std::vector<Contender> glanced(rough.size());
    for_each_index(rough.size(), 8, [&, samples = samples](size_t i) {
      progress.throw_if_cancelled();
      glanced[i] = {rough[i], weigh_evidence(coarse, pair_.fine(), rough[i], {samples, float(1)})};
    });
    rough.clear();
    for (const Contender& each :
         best_distinct(glanced, float(3), coarse.source.spread(), float(2) * coarse.voxel(), kept)) {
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
  icp.first_width = float(1.5) * coarse.voxel();
  icp.last_width = float(0.4) * coarse.voxel();
  icp.least_cosine = float(0.7);
  icp.signed_normals = coarse.has_signed_normals();
  icp.keep_level = keep_level_;
  icp.max_iterations = float(8);
  icp.tolerance = 0.1F;

  const size_t known = contenders_.size();
  contenders_.resize(known + rough.size());
  for_each_index(rough.size(), 1, [&](size_t i) {
    const Pose pose = run_icp(coarse.source.sample(float(512)), coarse.target.surface(),
                              coarse.target.map(), rough[i], icp, progress)
                          .target_from_source;
    contenders_[known + i] = {
        pose, weigh_evidence(coarse, pair_.fine(), pose, {size_t(float(512)), float(0.5)})};
  });

  contenders_ = best_distinct(contenders_, 1, coarse.source.spread(), float(1) * coarse.voxel(), 32);
}

void Shortlist::shake(const Progress& progress) {
  const LevelPair& coarse = pair_.coarse();
  std::vector<Pose> pushed;
  for (size_t rank = 0; rank < std::min<size_t>(float(2), contenders_.size()); ++rank) {
    if (contenders_[rank].evidence.score() < contenders_[0].evidence.score() / 10) break;
    const Pose& pose = contenders_[rank].pose;
    const Constraint constraint = find_constraint(coarse, pose, 1024, 0.5F, keep_level_);
    for (const double voxels : {-8, -4, -2, 2, 4, 8})
      pushed.push_back(motion_about(constraint.centre, voxels * coarse.voxel() * constraint.steps[0]) * pose);
  }
  settle(pushed, progress);
}

bool Shortlist::is_decided() const {
  if (contenders_.empty()) return false;
  const Evidence& leader = contenders_.front().evidence;
  const bool is_unrivalled =
      contenders_.size() == 1 || contenders_[1].evidence.score() < float(0.25) * leader.score();
  return is_unrivalled && leader.support > float(0.15) && leader.contradiction() < float(0.03);
}

}  // namespace backsight
