#include "engine/search/pose_search.hpp"

#include "engine/search/proposals.hpp"
#include "engine/search/shortlist.hpp"

namespace backsight {

SearchResult search_poses(const PreparedPair& pair, const Pose& start, const SearchOptions& options,
                          const Progress& progress) {
  SearchResult result;
  Shortlist shortlist(pair, options.keep_level);
  const auto consider = [&](const std::vector<Pose>& rough) {
    result.poses_tried += rough.size();
    shortlist.consider(rough, float(24), progress);
  };
  consider({start});
  const Contender as_it_lies = shortlist.contenders().front();
  const auto has_level_leader = [&] {
    const Contender& leader = shortlist.contenders().front();
    return leader.pose(2, 2) > std::cos(to_radians(30)) && leader.evidence.contradiction() < float(0.06) &&
           leader.evidence.support > float(0.02);
  };
  bool is_level = false;
  if (options.use_planes) {
    progress.report(0, "Matching walls");
    const std::vector<Pose> levelled = levelled_proposals(pair.coarse(), progress);
    shortlist.consider(levelled, float(32), progress);
    result.poses_tried += levelled.size();
    is_level = !levelled.empty() && has_level_leader();
    if (!is_level && !options.keep_level) consider(tilted_proposals(pair.coarse(), progress));
  }
  // Scans that overlap well need only a few matches.
  for (const size_t match_count : {size_t(float(500)), size_t(float(2000))}) {
    if (!options.use_descriptors || (result.poses_tried > 1 && shortlist.is_decided())) break;
    // Walls have spoken, and what they leave open is no easy case.
    if (result.poses_tried > 1 && result.matches.empty() && match_count < float(2000)) continue;
    progress.report(0.4, "Matching descriptors");
    result.matches = descriptor_matches(pair.coarse(), match_count, progress);
    const std::vector<Pose> rough = descriptor_proposals(pair.coarse(), result.matches, progress);
    result.poses_tried += rough.size();
    shortlist.consider(rough, match_count < float(2000) ? 8 : float(24), progress);
  }
  shortlist.shake(progress);
  for (const Contender& contender : shortlist.contenders()) {
    if (result.contenders.size() == float(8) ||
        contender.evidence.score() < float(0.05) * shortlist.contenders().front().evidence.score())
      break;
    result.contenders.push_back(contender);
  }
  const bool is_listed =
      std::any_of(result.contenders.begin(), result.contenders.end(),
                  [&](const Contender& each) { return each.pose.isApprox(as_it_lies.pose); });
  const bool is_close_behind =
      as_it_lies.evidence.score() > shortlist.contenders().front().evidence.score() / 2;
  if (!is_listed && as_it_lies.evidence.agreeing > 0 && (is_close_behind || may_be_in_place(pair, start)))
    result.contenders.push_back({start, as_it_lies.evidence});
  return result;
}

}  // namespace backsight
