#include "engine/io/frame_file.hpp"
#include "engine/method/sampler.hpp"

namespace backsight {
namespace {

/// The scan's file knows its grid and its intensities, but no longer stands for a scan that was thinned or
/// cropped.
LidarFrame frame_behind(const PreparedScan& prepared, const Progress& progress) {
  const Scan& scan = prepared.scan();
  const double metres = scan.metres_per_unit.value_or(1);
  if (!scan.source.file.empty() && !scan.is_model && scan.points.size() == scan.file_points &&
      scan.scale.x() == scan.scale.z())
    return read_lidar_frame(scan.source.file, scan.source.index, scan.hints, metres, progress);
  LidarFrame frame;
  const Eigen::Vector3d eye = scan.scanner.value_or(Eigen::Vector3d::Zero());
  frame.file_from_sensor = translation_by(metres * eye);
  for (const Point& point : scan.points)
    frame.points.emplace_back((metres * (scan.origin - eye + point.cast<double>())).cast<float>());
  return frame;
}

ScanPtr sampled_scan(const PreparedScan& prepared, const SampleFunction& sample, const Progress& progress) {
  const LidarFrame frame = frame_behind(prepared, progress.silent());
  auto scan = std::make_shared<Scan>(prepared.scan());
  scan->points.clear();
  for (const uint32_t index : sample(frame).kept) {
    const Eigen::Vector3d in_metres = frame.file_from_sensor * frame.points[index].cast<double>().eval();
    scan->points.emplace_back((in_metres / scan->metres_per_unit.value_or(1) - scan->origin).cast<float>());
  }
  return scan;
}

}  // namespace

Proposal SampledPairMethod::propose(const PairInput& input, const Settings& settings) const {
  constexpr size_t kFewestPoints = 100;
  const SampleFunction sample = sampler_.prepare(settings);
  const PreparedScan source(sampled_scan(input.pair.source(), sample, input.progress));
  const PreparedScan target(sampled_scan(input.pair.target(), sample, input.progress));
  const Points& source_points = source.scan().points;
  const Points& target_points = target.scan().points;
  Proposal proposal;
  if (std::min(source_points.size(), target_points.size()) < kFewestPoints) {
    proposal.explanation.notes.emplace_back("The sampler kept too few points.");
  } else {
    const PreparedPair pair(source, target, input.common.resolution, input.progress.silent());
    proposal = method_.propose({pair, input.start, input.common, input.progress, input.prior}, settings);
  }
  // A sample may hide a rival that the whole scans have.
  proposal.includes_rivals = false;
  proposal.explanation.layers.push_back({"Sampled points", Layer::Kind::kPoints,
                                         spread_sample(source_points, 20'000),
                                         spread_sample(target_points, 20'000)});
  proposal.explanation.figures.push_back(
      {"sampled_points",
       "Sampled points",
       {static_cast<double>(source_points.size() + target_points.size())}});
  return proposal;
}

}  // namespace backsight
