#include "plugins/wall-planes/wall_offsets.hpp"

#include "plugins/wall-planes/peaks.hpp"

namespace backsight::wall_planes {
namespace {

/// How far along an axis the wall points that face along it lie.
class WallOffsets {
 public:
  WallOffsets(const Surface& walls, double azimuth, bool has_signed_normals) {
    const Point axis = direction_at(azimuth);
    const auto facing = static_cast<float>(std::cos(to_radians(15)));
    for (size_t i = 0; i < walls.size(); ++i) {
      const float cosine = walls.normals[i].dot(axis);
      if (std::abs(cosine) < facing) continue;
      const float offset = walls.points[i].dot(axis);
      sides_[has_signed_normals && cosine < 0 ? 1 : 0].push_back(offset);
      least_ = std::min(least_, offset);
      most_ = std::max(most_, offset);
    }
  }

  bool empty() const { return least_ > most_; }
  double least() const { return least_; }
  double span() const { return most_ - least_; }

  /// Roots of the counts, so that several walls in agreement outweigh the largest alone.
  std::vector<double> histogram(size_t side, double bin) const {
    std::vector<double> counts(size_at(bin));
    for (const float offset : sides_[side]) add_between_bins(counts, (offset - least_) / bin, 1);
    for (double& count : counts) count = std::sqrt(count);
    return counts;
  }

  size_t size_at(double bin) const { return static_cast<size_t>(span() / bin) + 3; }

 private:
  /// The two faces of a wall are kept apart.
  std::array<std::vector<float>, 2> sides_;
  float least_ = std::numeric_limits<float>::max();
  float most_ = std::numeric_limits<float>::lowest();
};

}  // namespace

std::vector<Shift> likely_shifts(const StationPair& pair, double heading, double azimuth, double least,
                                 double most) {
  constexpr double kMostBins = 8000;
  constexpr size_t kMostShifts = 24;
  const WallOffsets source(pair.source.walls, azimuth - heading, pair.has_signed_normals());
  const WallOffsets target(pair.target.walls, azimuth, pair.has_signed_normals());
  if (source.empty() || target.empty()) return {};
  const double bin =
      std::max<double>(pair.lengths.plane_tolerance, (source.span() + target.span()) / kMostBins);

  const size_t middle = source.size_at(bin);
  std::vector<double> correlation(middle + target.size_at(bin) + 1);
  for (size_t side = 0; side < 2; ++side) {
    const std::vector<double> moving = source.histogram(side, bin);
    const std::vector<double> fixed = target.histogram(side, bin);
    for (size_t i = 0; i < moving.size(); ++i) {
      if (moving[i] == 0) continue;
      for (size_t j = 0; j < fixed.size(); ++j) correlation[middle + j - i] += moving[i] * fixed[j];
    }
  }

  std::vector<Shift> shifts;
  double strongest = 0;
  for (const Peak& peak : highest_peaks(correlation, correlation.size())) {
    const double length = target.least() - source.least() + (peak.place - static_cast<double>(middle)) * bin;
    if (length < least || length > most) continue;
    strongest = std::max(strongest, peak.height);
    shifts.push_back({length, peak.height / strongest});
    if (shifts.size() == kMostShifts) break;
  }
  return shifts;
}

}  // namespace backsight::wall_planes
