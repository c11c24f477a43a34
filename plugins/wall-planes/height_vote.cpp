#include "plugins/wall-planes/height_vote.hpp"

#include "plugins/wall-planes/overlap.hpp"
#include "plugins/wall-planes/peaks.hpp"

namespace backsight::wall_planes {

HeightVote::HeightVote(const StationPair& pair)
    : has_signed_normals_(pair.has_signed_normals()),
      bin_(std::max(0.05F * pair.lengths.metre, pair.lengths.voxel / 2)),
      columns_per_unit_(1 / (15 * bin_)) {
  const Surface& source = pair.source.floors;
  for (const uint32_t i : spread_indices(source.size(), 400))
    voters_.add(source.points[i], source.normals[i]);
  const Surface& target = pair.target.floors;
  for (size_t i = 0; i < target.size(); ++i) {
    std::vector<float>& heights = columns_[column_of(target.points[i], target.normals[i])];
    const float height = target.points[i].z();
    if (std::none_of(heights.begin(), heights.end(),
                     [&](float each) { return std::abs(each - height) < bin_; }))
      heights.push_back(height);
  }
}

Cell HeightVote::column_of(const Point& point, const Point& normal) const {
  Cell cell = cell_of(point, columns_per_unit_);
  cell.z = has_signed_normals_ && normal.z() < 0 ? 1 : 0;
  return cell;
}

double HeightVote::height_of(const Placement& placement, double reach) const {
  constexpr double kMostBinsEachWay = 500;
  const double middle = std::ceil(std::min(kMostBinsEachWay, reach / bin_)) + 1;
  std::vector<double> votes(2 * static_cast<size_t>(middle) + 1);
  const FastPose pose(placement.pose());
  for (size_t i = 0; i < voters_.size(); ++i) {
    const Point point = pose * voters_.points[i];
    const auto column = columns_.find(column_of(point, voters_.normals[i]));
    if (column == columns_.end()) continue;
    for (const float height : column->second) {
      // Twice, a bin apart, so that a floor between two bins does not lose to a table within one.
      for (const double blur : {-0.5, 0.5})
        add_between_bins(votes, middle + blur + (height - point.z()) / bin_, 1);
    }
  }
  const std::vector<Peak> peaks = highest_peaks(votes, 1);
  return placement.position.z() + (peaks.empty() ? 0 : (peaks[0].place - middle) * bin_);
}

}  // namespace backsight::wall_planes
