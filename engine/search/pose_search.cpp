#include "engine/search/pose_search.hpp"

#include "engine/planar/planar_poses.hpp"
#include "engine/prepare/planar.hpp"
#include "engine/search/limits.hpp"
#include "engine/search/proposals.hpp"
#include "engine/search/relief_search.hpp"
#include "engine/search/shortlist.hpp"
#include "engine/solvers/icp.hpp"

namespace backsight {
namespace {

/// Each way of searching adds its best poses to one shortlist, until the leader is beyond doubt.
class Search {
 public:
  Search(const PreparedPair& pair, const Pose& start, bool keep_level, const Progress& progress)
      : pair_(pair), keep_level_(keep_level), progress_(progress), shortlist_(pair, keep_level) {
    consider({start}, 1);
    as_it_lies_ = {start, shortlist_.contenders().front().evidence};
    settled_start_ = shortlist_.contenders().front().pose;
  }

  void by_walls() {
    progress_.report(0, "Matching walls");
    consider(levelled_proposals(pair_.coarse(), progress_), kSearchLimits.settled_levelled);
    if (!keep_level_ && !has_level_leader())
      consider(tilted_proposals(pair_.coarse(), progress_), kSearchLimits.settled_other);
  }

  void by_spectra() { consider(planar_poses(pair_, progress_), kSearchLimits.settled_other); }

  void by_descriptors() {
    // What the walls have left open takes more than a few matches.
    if (!has_searched()) match(kSearchLimits.few);
    if (!has_searched() || !shortlist_.is_decided()) match(kSearchLimits.many);
  }

  /// The shortlist ranks by normals, which foliage lacks, so these poses go to the judge whatever their rank.
  void by_relief() {
    const LevelPair& fine = pair_.fine();
    if (is_leader_plausible() || !have_relief(fine, pair_.target().scan().metres_per_unit.value_or(1)))
      return;
    progress_.report(0.7, "Matching heights");
    IcpOptions icp{.cost = IcpCost::kPoint,
                   .reach = 1.5F * fine.voxel(),
                   .first_width = fine.voxel(),
                   .last_width = 0.5F * fine.voxel(),
                   .keep_level = true,
                   .max_iterations = 15};
    const Points sample = spread_sample(fine.source.surface().points, 3000);
    for (const Pose& rough : relief_proposals(fine, kReliefLimits.peaks, progress_)) {
      const Pose pose =
          run_icp({sample, {}}, fine.target.surface(), fine.target.tree(), rough, icp, progress_)
              .target_from_source;
      by_relief_.push_back({pose, final_evidence(pair_, pose)});
    }
    result_.poses_tried += by_relief_.size();
  }

  SearchResult finish() && {
    shortlist_.shake(progress_);
    const float best = shortlist_.contenders().front().evidence.score();
    for (const Contender& each : shortlist_.contenders()) {
      if (result_.contenders.size() < kSearchLimits.most_contenders &&
          each.evidence.score() >= best / kSearchLimits.farthest_behind)
        result_.contenders.push_back(each);
    }
    // The judge favours the start, so it has to hear of it.
    const bool is_listed =
        std::any_of(result_.contenders.begin(), result_.contenders.end(),
                    [&](const Contender& each) { return each.pose.isApprox(settled_start_); });
    const bool has_a_chance = as_it_lies_.evidence.score() > best / kSearchLimits.start_behind ||
                              may_be_in_place(pair_, as_it_lies_.pose);
    if (!is_listed && has_a_chance && as_it_lies_.evidence.agreeing > 0)
      result_.contenders.push_back(as_it_lies_);
    std::ranges::copy(by_relief_, std::back_inserter(result_.contenders));
    return std::move(result_);
  }

 private:
  bool has_searched() const { return result_.poses_tried > 1; }

  /// Whether the leader is well supported and little contradicted.
  bool is_leader_plausible() const {
    const std::vector<Contender>& all = shortlist_.contenders();
    const Evidence& leader = all.front().evidence;
    const bool is_ahead =
        all.size() == 1 || all[1].evidence.score() < kShortlistLimits.decided_runner_up * leader.score();
    return leader.support > (is_ahead ? kReliefLimits.support_if_ahead : kReliefLimits.support) &&
           leader.contradiction() < kSearchLimits.level_contradiction;
  }

  /// Whether taking z for up has led to a plausible pose.
  bool has_level_leader() const {
    const Contender& leader = shortlist_.contenders().front();
    return has_searched() && leader.pose(2, 2) > std::cos(to_radians(kSearchLimits.level_tilt)) &&
           leader.evidence.contradiction() < kSearchLimits.level_contradiction &&
           leader.evidence.support > kSearchLimits.level_support;
  }

  void consider(std::vector<Pose> rough, size_t settled) {
    result_.poses_tried += rough.size();
    shortlist_.consider(std::move(rough), settled, progress_);
  }

  void match(const SearchLimits::Matching& effort) {
    progress_.report(0.4, "Matching descriptors");
    result_.matches = descriptor_matches(pair_.coarse(), effort.matches, progress_);
    consider(descriptor_proposals(pair_.coarse(), result_.matches, progress_), effort.settled);
  }

  const PreparedPair& pair_;
  bool keep_level_;
  const Progress& progress_;
  Shortlist shortlist_;
  std::vector<Contender> by_relief_;
  Contender as_it_lies_;
  Pose settled_start_;
  SearchResult result_;
};

}  // namespace

SearchResult search_poses(const PreparedPair& pair, const Pose& start, const SearchOptions& options,
                          const Progress& progress) {
  Search search(pair, start, options.keep_level, progress);
  if (is_planar(pair.fine().source) && is_planar(pair.fine().target)) {
    search.by_spectra();
    return std::move(search).finish();
  }
  if (options.use_planes) search.by_walls();
  if (options.use_descriptors) search.by_descriptors();
  if (options.use_planes) search.by_relief();
  return std::move(search).finish();
}

}  // namespace backsight
