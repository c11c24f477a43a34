#include "engine/project/sequence_run.hpp"

#include "engine/core/random.hpp"

namespace backsight {

SequenceRun run_for_viewing(const Sequence& sequence, const OdometryRequest& request, std::string label,
                            const Progress& progress) {
  SequenceRun run{std::move(label), run_odometry(sequence, request, progress.part(0, 0.8))};
  if (sequence.is_planar) {
    run.occupancy = make_occupancy_map(sequence, run.trajectory, progress.part(0.8, 1));
    return run;
  }
  run.map = make_cloud_map(sequence, run.trajectory, kMostPreviewPoints, progress.part(0.8, 1));
  Scan whole;
  whole.origin = run.map.origin;
  whole.points = run.map.points.empty() ? Points{Point::Zero()} : run.map.points;
  run.preview = std::make_shared<const Preview>(make_preview(whole, 100'000));
  return run;
}

Preview map_so_far(const SequenceRun& run, size_t frame, size_t most_points) {
  const Preview& whole = *run.preview;
  Preview part{spread_sample(PointSpan(run.map.points).first(run.map.sizes.at(frame)), most_points),
               whole.origin, whole.core, whole.extent, whole.under_ceiling};
  Random(1).shuffle(part.points);
  return part;
}

}  // namespace backsight
