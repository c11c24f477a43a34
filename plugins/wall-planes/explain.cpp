#include "plugins/wall-planes/explain.hpp"

#include "plugins/wall-planes/overlap.hpp"

namespace backsight::wall_planes {
namespace {

constexpr size_t kDrawnPoints = 20'000;

Layer layer_of(const StationPair& pair, std::string name, Layer::Kind kind, PointSpan source,
               PointSpan target) {
  return {std::move(name), kind, moved(pair.source.station_from_scan.inverse(), source),
          moved(pair.target.station_from_scan.inverse(), target)};
}

Points corners_of(const std::vector<WallPlane>& planes) {
  Points corners;
  for (const WallPlane& plane : planes) corners.insert(corners.end(), plane.begin(), plane.end());
  return corners;
}

Plot::Series series_of(std::string name, const Azimuths& azimuths) {
  Plot::Series series{std::move(name), false, {}, {}};
  for (int bin = 0; bin < Azimuths::kBins; ++bin) {
    series.x.push_back(to_degrees(bin * Azimuths::kBinRadians));
    series.y.push_back(azimuths.shares()[bin]);
  }
  return series;
}

}  // namespace

void explain_walls(const StationPair& pair, Explanation& explanation) {
  const Station& source = pair.source;
  const Station& target = pair.target;
  std::vector<Figure>& figures = explanation.figures;
  figures.push_back({"voxel", "Voxel size", {pair.lengths.voxel}, kLengthUnit});
  figures.push_back({"overlap_distance", "Overlap distance", {pair.lengths.overlap_distance}, kLengthUnit});
  for (const auto& [name, station] : {std::pair{"source", &source}, std::pair{"target", &target}}) {
    figures.push_back({fmt::format("{}_tilt", name),
                       fmt::format("Tilt of the {}", name),
                       {rotation_degrees(station->station_from_scan.linear())},
                       "degrees"});
    figures.push_back({fmt::format("{}_planes", name),
                       fmt::format("Wall planes in the {}", name),
                       {static_cast<double>(station->planes.size())}});
    if (!station->planes.empty()) continue;
    explanation.notes.push_back(fmt::format(
        "The {} has no wall plane of {} points or more. This method needs upright walls, and scans "
        "with z up.",
        name, pair.lengths.plane_points));
  }
  explanation.layers.push_back(layer_of(pair, "Wall points", Layer::Kind::kPoints,
                                        spread_sample(source.walls.points, kDrawnPoints),
                                        spread_sample(target.walls.points, kDrawnPoints)));
  explanation.layers.push_back(layer_of(pair, "Wall planes", Layer::Kind::kPatches, corners_of(source.planes),
                                        corners_of(target.planes)));
  explanation.plots.push_back({"Wall directions",
                               "Azimuth of the normal (degrees)",
                               "Share of wall points",
                               {series_of("Source", source.azimuths), series_of("Target", target.azimuths)}});
}

void explain_fit(const StationPair& pair, const std::vector<Finalist>& finalists, Explanation& explanation) {
  const Finalist& best = finalists[0];
  const IndexedSurface& source = pair.source.walls;
  const IndexedSurface& target = pair.target.walls;
  const Pose pose = best.fit.start.pose();
  const float distance = pair.lengths.overlap_distance;
  const Progress& progress = pair.input.progress;
  const Surface source_patch = matching_patch(source, target.octree, pose, distance, kAllPoints, progress);
  const Surface target_patch =
      matching_patch(target, source.octree, pose.inverse(), distance, kAllPoints, progress);
  explanation.layers.push_back(layer_of(pair, "Matching patches", Layer::Kind::kPoints,
                                        spread_sample(source_patch.points, kDrawnPoints),
                                        spread_sample(target_patch.points, kDrawnPoints)));

  std::vector<Figure>& figures = explanation.figures;
  figures.push_back({"overlap_score",
                     "Overlap score",
                     {static_cast<double>(source_patch.size() + target_patch.size()) /
                      static_cast<double>(source.size() + target.size())}});
  if (finalists.size() > 1 && best.merit > 0)
    figures.push_back(
        {"runner_up", "Evidence for the runner-up, as a share", {finalists[1].merit / best.merit}});
  figures.push_back({"iterations", "Iterations", {static_cast<double>(best.fit.iterations)}});
  if (best.fit.is_height_free)
    explanation.notes.emplace_back("No floor or ceiling was paired, so the fit left the height as it was.");
  if (best.fit.slides_in_plan)
    explanation.notes.emplace_back(
        "The shared walls are nearly all parallel, so the fit did not move along them.");
}

}  // namespace backsight::wall_planes
