#include "plugins/wall-planes/options.hpp"

namespace backsight::wall_planes {
namespace {

float metre_of(const PreparedPair& pair, float natural_voxel) {
  // Natural voxels in metres: of a small room, of a floor of offices, and of a campus.
  constexpr double kSmallest = 0.07;
  constexpr double kTypical = 0.3;
  constexpr double kLargest = 3;
  const double unit =
      pair.target().scan().metres_per_unit.value_or(pair.source().scan().metres_per_unit.value_or(1));
  const bool is_building = natural_voxel * unit >= kSmallest && natural_voxel * unit <= kLargest;
  return static_cast<float>(is_building ? 1 / unit : natural_voxel / kTypical);
}

/// How far apart the points would be if they covered the surface evenly.
float point_spacing(const PreparedScan& scan) {
  // About so many voxels of the natural size are occupied, or a third of the points.
  constexpr float kNaturalCount = 5000;
  const auto points = static_cast<float>(scan.scan().points.size());
  return scan.natural_voxel() * std::sqrt(std::min(kNaturalCount / points, 1.0F / 3));
}

}  // namespace

Lengths lengths_for(const PreparedPair& pair, const Options& options) {
  const float natural = std::max(pair.source().natural_voxel(), pair.target().natural_voxel());
  Lengths lengths;
  const float metre = lengths.metre = metre_of(pair, natural);

  const float published = 0.05F * metre;
  // An eighth of the natural size leaves some 300,000 voxels at most.
  const float finest =
      std::max({published, natural / 8, point_spacing(pair.source()), point_spacing(pair.target())});
  // On a ladder, so that the pairs of a station set share their levels.
  lengths.voxel =
      options.voxel.value_or(published * std::exp2(std::round(2 * std::log2(finest / published)) / 2));

  lengths.overlap_distance = options.overlap_distance.value_or(std::max(0.5F * metre, 3 * lengths.voxel));
  lengths.plane_tolerance = options.plane_tolerance.value_or(std::max(0.05F * metre, lengths.voxel / 2));
  lengths.plane_spacing = options.plane_spacing.value_or(metre);
  const double voxels_in_least_wall = 1000 * std::pow(static_cast<double>(published) / lengths.voxel, 2);
  lengths.plane_points = options.plane_points.value_or(
      static_cast<int>(std::lround(std::clamp(voxels_in_least_wall, 20.0, 1000.0))));
  return lengths;
}

}  // namespace backsight::wall_planes
