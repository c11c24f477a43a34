#include <pcl/point_types.h>
#include <pcl/registration/ndt.h>

#include "engine/geometry/voxel_grid.hpp"
#include "engine/method/method.hpp"
#include "engine/solvers/rigid_fit.hpp"

namespace backsight {
namespace {

using PclCloud = pcl::PointCloud<pcl::PointXYZ>;

struct NdtOptions {
  std::optional<float> cell;
  int levels = 2;
  double outlier_share = 0.55;
  double step = 0.2;
  int points = 2000;
  int max_iterations = 35;
};

Description<NdtOptions> describe_ndt() {
  return Description<NdtOptions>()
      .number(
          &NdtOptions::cell, 1e-6, 1e6,
          {.key = "cell",
           .label = "Cell size",
           .help = "The target becomes one Gaussian in each cell. Automatic is four times the resolution.",
           .unit = kLengthUnit})
      .number(&NdtOptions::levels, 1, 6,
              {.key = "levels",
               .label = "Levels",
               .help = "Each level beyond the first starts with cells twice as large, which reach farther."})
      .number(&NdtOptions::outlier_share, 0.01, 0.99,
              {.key = "outlier_share",
               .label = "Outlier share",
               .help = "The share of the source that is expected to fit no Gaussian.",
               .advanced = true})
      .number(&NdtOptions::step, 0.001, 10,
              {.key = "step",
               .label = "Longest step",
               .help = "The limit of the line search, in cells and radians.",
               .advanced = true})
      // PCL can be stopped only between iterations, and the range keeps those short.
      .number(&NdtOptions::points, 10, 10000,
              {.key = "points",
               .label = "Source points",
               .help = "The most points that are taken from the source.",
               .advanced = true})
      .number(&NdtOptions::max_iterations, 1, 10000,
              {.key = "max_iterations",
               .label = "Iterations",
               .help = "The most iterations at each level. It stops earlier when the pose has converged.",
               .advanced = true});
}

PclCloud::Ptr to_pcl(PointSpan points) {
  auto cloud = std::make_shared<PclCloud>();
  for (const Point& point : points) cloud->push_back({point.x(), point.y(), point.z()});
  return cloud;
}

/// The points of the unit cells that hold enough for a Gaussian. PCL numbers its cells with 32 bits, and so
/// those far from the origin are left out.
Points in_full_cells(Points points) {
  constexpr int kFewestInCell = 6;
  constexpr float kFarthest = 600;
  std::erase_if(points, [](const Point& point) { return !(point.cwiseAbs().maxCoeff() < kFarthest); });
  CellMap<int> counts;
  for (const Point& point : points) ++counts[cell_of(point, 1)];
  std::erase_if(points, [&](const Point& point) { return counts[cell_of(point, 1)] < kFewestInCell; });
  return points;
}

struct NdtFit {
  Pose target_from_source;
  int iterations;
  double score;
};

/// PCL's constants and steps depend on the unit of length and on the origin, and its Euler angles on the
/// start. So it is given a source that is already at the start, in units of a cell, about its own centre.
std::optional<NdtFit> fit_at_cell(const PairInput& input, const NdtOptions& options, float cell,
                                  const Pose& start) {
  constexpr size_t kMostTargetPoints = 500'000;
  const Points source = spread_sample(input.pair.coarse().source.centroids(), options.points);
  const Pose centred_from_target = translation_by(-(start * spread_of(source).centre));
  const auto in_cells = [&](const Pose& pose, PointSpan points) {
    Points result = moved(pose, points);
    for (Point& point : result) point /= cell;
    return result;
  };
  const Points target = in_full_cells(in_cells(
      centred_from_target,
      spread_sample(voxel_centroids(input.pair.target().scan().points, cell / 8), kMostTargetPoints)));
  input.progress.throw_if_cancelled();
  if (target.empty()) return {};

  pcl::NormalDistributionsTransform<pcl::PointXYZ, pcl::PointXYZ> ndt;
  ndt.setResolution(1);
#if PCL_VERSION_COMPARE(>=, 1, 15, 0)
  ndt.setOutlierRatio(options.outlier_share);
#else
  ndt.setOulierRatio(options.outlier_share);
#endif
  ndt.setStepSize(options.step);
  // The square of the step at which it stops.
  ndt.setTransformationEpsilon(1e-5);
  ndt.setTransformationRotationEpsilon(std::cos(1e-3));
  ndt.setMaximumIterations(options.max_iterations);
  ndt.setInputTarget(to_pcl(target));
  ndt.setInputSource(to_pcl(in_cells(centred_from_target * start, source)));
  // NDT searches its cells, never the target's points: spare it the tree.
  ndt.setSearchMethodTarget(ndt.getSearchMethodTarget(), true);
  std::function<void(const PclCloud&, const pcl::Indices&, const PclCloud&, const pcl::Indices&)>
      each_iteration = [&](const auto&... /*state*/) { input.progress.throw_if_cancelled(); };
  ndt.registerVisualizationCallback(each_iteration);
  PclCloud aligned;
  ndt.align(aligned);

  const Eigen::Matrix4d step = ndt.getFinalTransformation().cast<double>();
  if (ndt.getFinalNumIteration() == 0 || !step.allFinite()) return {};
  const Pose motion =
      make_pose(nearest_rotation(step.topLeftCorner<3, 3>()), cell * step.topRightCorner<3, 1>());
  return NdtFit{centred_from_target.inverse() * motion * centred_from_target * start,
                ndt.getFinalNumIteration(), ndt.getTransformationLikelihood()};
}

Proposal propose_ndt(const PairInput& input, const NdtOptions& options) {
  const float cell = options.cell.value_or(4 * input.pair.coarse().voxel());
  std::optional<NdtFit> best;
  int iterations = 0;
  for (int level = 0; level < options.levels; ++level) {
    input.progress.report(static_cast<double>(level) / options.levels, "Fitting the distributions");
    const std::optional<NdtFit> fit =
        fit_at_cell(input, options, std::ldexp(cell, options.levels - 1 - level),
                    best ? best->target_from_source : input.start);
    if (!fit) continue;
    best = fit;
    iterations += fit->iterations;
  }

  Proposal proposal;
  proposal.explanation.figures = {{"cell", "Cell size", {cell}, kLengthUnit},
                                  {"iterations", "Iterations", {static_cast<double>(iterations)}}};
  if (best) {
    proposal.candidates.push_back(best->target_from_source);
    proposal.explanation.figures.push_back({"score", "Score per point", {best->score}});
  } else {
    proposal.explanation.notes.emplace_back(
        "No point of the source lies near a cell that holds six points of the target. NDT needs a rough "
        "alignment to start from, and cells that suit the scans.");
  }
  return proposal;
}

}  // namespace

const Method& plugin_method() {
  static const DescribedPairMethod<NdtOptions> kMethod(
      "The Normal Distributions Transform (Magnusson 2009) fits the source to a grid of Gaussians. Like ICP, "
      "it refines an initial pose that is roughly right.",
      describe_ndt(), propose_ndt);
  return kMethod;
}

}  // namespace backsight
