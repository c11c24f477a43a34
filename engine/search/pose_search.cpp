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
    shortlist.consider(rough, 32, progress);
  };
  consider({start});
  if (options.use_planes) {
    progress.report(0, "Matching walls");
    const std::vector<Pose> levelled = levelled_proposals(pair.coarse(), progress);
    consider(levelled.empty() ? tilted_proposals(pair.coarse(), progress) : levelled);
  }
  if (options.use_descriptors) {
    progress.report(0.4, "Matching descriptors");
    result.matches = descriptor_matches(pair.coarse(), progress);
    consider(descriptor_proposals(pair.coarse(), result.matches, progress));
  }
  shortlist.shake(progress);
  result.contenders = shortlist.contenders();
  if (result.contenders.size() > 6) result.contenders.resize(6);
  return result;
}

}  // namespace backsight
