#include "engine/network/adjustment/adjustment.hpp"

#include "engine/core/installation.hpp"
#include "engine/core/side_by_side.hpp"
#include "engine/network/adjustment/ceres/pose_graph.hpp"
#include "engine/precision/limits.hpp"
#include "engine/precision/precise_fit.hpp"
#include "engine/prepare/planar.hpp"
#include "engine/solvers/icp.hpp"
#include "engine/verdict/like_normals.hpp"

namespace backsight {
namespace {

/// An edge's pull fades where the surfaces would stand a quarter of a voxel apart.
double trusted_up_to(const Matrix6d& information, float voxel) {
  return std::max(std::sqrt(information.diagonal().tail<3>().sum()) * voxel / 4, 1e-9);
}

/// One Gauss-Newton step on the points, as an edge: its pose and information give the same quadratic as they
/// do. `width` is the robust kernel's, and is narrowed to the residuals.
PoseGraph::Edge edge_from_points(const StationSet& stations, size_t source, size_t target, const Pose& start,
                                 float& width) {
  const PreparedPair pair = stations.pair(source, target);
  const LevelPair& fine = pair.fine();
  IcpOptions options;
  options.reach = 2 * fine.voxel();
  options.first_width = options.last_width = width =
      std::clamp(width, 1e-3F * fine.voxel(), 0.5F * fine.voxel());
  options.least_cosine = kLikeNormals;
  options.signed_normals = fine.has_signed_normals();
  options.width_per_radian = 4 * fine.voxel();
  options.max_iterations = 1;
  const IcpResult result =
      run_icp(fine.source.sample(8000), fine.target.surface(), fine.target.map(), start, options);
  if (result.iterations == 0) return {source, target, start};
  const Matrix6d information = result.hessian / (width * width);

  width = std::min(width, 2.5F * static_cast<float>(result.residual));
  return {source,      target,        result.target_from_source,
          information, result.centre, trusted_up_to(information, fine.voxel())};
}

/// The pair's pose as its own points give it, from `start`. Where they give none, the edge holds the start,
/// weakly.
PoseGraph::Edge precise_edge(const StationSet& stations, const Link& link, const Pose& start,
                             const Progress& progress) {
  // No link is trusted beyond this share of its residuals, however many points it has.
  constexpr double kLeastDeviation = 0.02;
  const PreparedPair pair = stations.pair(link.source, link.target);
  const Level& source = pair.fine().source;
  ContactFinder finder(pair, progress);
  const std::optional<PreciseFit> fit = fit_precisely(pair, finder, start, stations.options().keep_level);
  PoseCovariance covariance =
      fit ? fit->covariance : PoseCovariance{Matrix6d::Zero(), start * source.spread().centre};
  const double least = fit ? kLeastDeviation * residuals_of(fit->contacts).rmse + 1e-5 * source.voxel()
                           : kSolveLimits.start_deviation * source.voxel();
  covariance.matrix.diagonal().head<3>().array() += std::pow(least / source.spread().radius(), 2);
  covariance.matrix.diagonal().tail<3>().array() += least * least;
  const Matrix6d information = covariance.matrix.llt().solve(Matrix6d::Identity());
  return {link.source, link.target,       fit ? fit->target_from_source : start,
          information, covariance.centre, trusted_up_to(information, source.voxel())};
}

float first_width_of(const PairResult& result) {
  // The residuals may be those of raw points, and centroids lie farther off curved surfaces.
  constexpr double kLeastInVoxels = 0.02;
  return static_cast<float>(
      result.fit.residuals ? std::max(4 * result.fit.residuals->median, kLeastInVoxels * result.resolution)
                           : result.resolution);
}

void solve(const StationSet& stations, std::vector<PoseGraph::Edge> edges, Assembly& assembly) {
  std::erase_if(edges, [](const PoseGraph::Edge& edge) {
    return !edge.information.allFinite() || edge.information.isZero(0);
  });
  if (edges.empty()) return;
  PoseGraph graph{{}, std::move(edges), stations.options().keep_level};
  for (size_t i = 0; i < stations.size(); ++i)
    graph.nodes.push_back({assembly.group_from_local[i], stations[i].locked.has_value()});
  for (const std::vector<size_t>& members : assembly.groups) {
    if (std::none_of(members.begin(), members.end(), [&](size_t i) { return graph.nodes[i].is_fixed; }))
      graph.nodes[members.front()].is_fixed = true;
  }
  reinterpret_cast<decltype(&backsight_solve_pose_graph)>(
      helper_function("adjustment", "backsight_solve_pose_graph"))(graph);
  for (size_t i = 0; i < stations.size(); ++i) assembly.group_from_local[i] = graph.nodes[i].frame_from_local;
}

}  // namespace

void adjust_to_links(const StationSet& stations, const std::vector<Link>& links,
                     const std::vector<size_t>& used, Assembly& assembly, const Progress& progress) {
  std::vector<PoseGraph::Edge> edges(used.size());
  side_by_side(used.size(), "Adjusting link", progress, [&](size_t i, const Progress& /*quiet*/) {
    const Link& link = links[used[i]];
    float width = first_width_of(*link.result);
    edges[i] = edge_from_points(stations, link.source, link.target, local_pose_of(stations, link), width);
    edges[i].target_from_source = local_pose_of(stations, link);
  });
  solve(stations, std::move(edges), assembly);
}

void refine_jointly(const StationSet& stations, const std::vector<Link>& links,
                    const std::vector<size_t>& used, Assembly& assembly, const Progress& progress) {
  constexpr size_t kRounds = 5;
  std::vector<float> widths;
  for (const size_t link : used) widths.insert(widths.end(), 2, first_width_of(*links[link].result));
  for (size_t round = 0; round < kRounds; ++round) {
    std::vector<PoseGraph::Edge> edges(widths.size());
    side_by_side(used.size(), "Refining link", progress.step(round, kRounds),
                 [&](size_t i, const Progress& /*quiet*/) {
                   const Link& link = links[used[i]];
                   const Pose pose = assembly.target_from_source(link.source, link.target);
                   edges[2 * i] = edge_from_points(stations, link.source, link.target, pose, widths[2 * i]);
                   edges[2 * i + 1] = edge_from_points(stations, link.target, link.source, pose.inverse(),
                                                       widths[2 * i + 1]);
                 });
    solve(stations, std::move(edges), assembly);
  }
}

void adjust_precisely(const StationSet& stations, const std::vector<Link>& links,
                      const std::vector<size_t>& used, Assembly& assembly, const Progress& progress) {
  if (!stations.wants_precision() || is_planar(stations.pair(0, 0).fine().source)) return;
  std::vector<PoseGraph::Edge> edges(used.size());
  side_by_side(used.size(), "Measuring link", progress, [&](size_t i, const Progress& quiet) {
    const Link& link = links[used[i]];
    edges[i] = precise_edge(stations, link, assembly.target_from_source(link.source, link.target), quiet);
  });
  solve(stations, std::move(edges), assembly);
}

}  // namespace backsight
