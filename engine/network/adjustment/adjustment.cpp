#include "engine/network/adjustment/adjustment.hpp"

#include "engine/core/installation.hpp"
#include "engine/network/adjustment/ceres/pose_graph.hpp"
#include "engine/network/pair_sweep.hpp"
#include "engine/pipeline/target_pose.hpp"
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
  const HeldPair pair = stations.pair(source, target);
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

float first_width_of(const PairResult& result) {
  // The residuals may be those of raw points, and centroids lie farther off curved surfaces.
  constexpr double kLeastInVoxels = 0.02;
  return static_cast<float>(
      result.fit.residuals ? std::max(4 * result.fit.residuals->median, kLeastInVoxels * result.resolution)
                           : result.resolution);
}

std::vector<StationPair> ends_of(const std::vector<Link>& links, const std::vector<size_t>& used) {
  std::vector<StationPair> ends;
  ends.reserve(used.size());
  for (const size_t link : used) ends.emplace_back(links[link].source, links[link].target);
  return ends;
}

/// Where targets hold a pair, its voxels must not slide it.
void stiffen_by_targets(const StationSet& stations, const std::vector<Link>& links, const Assembly& assembly,
                        std::vector<PoseGraph::Edge>& edges) {
  constexpr double kStiffer = 100;
  std::map<StationPair, const Assembly::Bond*> held;
  for (const Assembly::Bond& bond : assembly.bonds) {
    if (is_held_by_points(*links[bond.link].result)) held[std::minmax(bond.source, bond.target)] = &bond;
  }
  for (PoseGraph::Edge& edge : edges) {
    const auto found = held.find(std::minmax(edge.source, edge.target));
    if (found == held.end()) continue;
    const Assembly::Bond& bond = *found->second;
    const Spread& spread = stations.spread(bond.source);
    Matrix6d information =
        Matrix6d::Identity() * std::max(kStiffer * edge.information.diagonal().tail<3>().sum(),
                                        1e8 * std::pow(stations.metres_per_unit(), 2));
    information.topLeftCorner<3, 3>() *= spread.radius() * spread.radius();
    edge = {bond.source,
            bond.target,
            bond.target_from_source,
            information,
            bond.target_from_source * spread.centre,
            trusted_up_to(information, 4 * stations.natural_voxel(bond.source))};
  }
}

void solve(const StationSet& stations, const std::vector<Link>& links, std::vector<PoseGraph::Edge> edges,
           Assembly& assembly) {
  stiffen_by_targets(stations, links, assembly, edges);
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
  if (!graph.failure.empty()) throw InputError("the adjustment failed: " + graph.failure);
  for (size_t i = 0; i < stations.size(); ++i) assembly.group_from_local[i] = graph.nodes[i].frame_from_local;
}

}  // namespace

void adjust_to_bonds(const StationSet& stations, const std::vector<Link>& links, Assembly& assembly,
                     const Progress& progress) {
  std::vector<PoseGraph::Edge> edges(assembly.bonds.size());
  std::vector<StationPair> ends;
  ends.reserve(edges.size());
  for (const Assembly::Bond& bond : assembly.bonds) ends.emplace_back(bond.source, bond.target);
  sweep_pairs(ends, "Adjusting link", progress, [&](size_t i, const Progress& /*quiet*/) {
    const Assembly::Bond& bond = assembly.bonds[i];
    float width = first_width_of(*links[bond.link].result);
    edges[i] = edge_from_points(stations, bond.source, bond.target, bond.target_from_source, width);
    edges[i].target_from_source = bond.target_from_source;
    // A loop that has drifted apart keeps its pull over all of the gap.
    const double gap =
        pose_error(bond.target_from_source, assembly.target_from_source(bond.source, bond.target),
                   stations.eye(bond.source))
            .distance;
    edges[i].trusted *= 1 + 4 * gap / stations.natural_voxel(bond.source);
  });
  solve(stations, links, std::move(edges), assembly);
}

void adjust_to_links(const StationSet& stations, const std::vector<Link>& links,
                     const std::vector<size_t>& used, Assembly& assembly, const Progress& progress) {
  std::vector<PoseGraph::Edge> edges(used.size());
  sweep_pairs(ends_of(links, used), "Adjusting link", progress, [&](size_t i, const Progress& /*quiet*/) {
    const Link& link = links[used[i]];
    float width = first_width_of(*link.result);
    edges[i] = edge_from_points(stations, link.source, link.target, local_pose_of(stations, link), width);
    edges[i].target_from_source = local_pose_of(stations, link);
  });
  solve(stations, links, std::move(edges), assembly);
}

void refine_jointly(const StationSet& stations, const std::vector<Link>& links,
                    const std::vector<size_t>& used, Assembly& assembly, const Progress& progress) {
  constexpr size_t kRounds = 5;
  std::vector<float> widths;
  for (const size_t link : used) widths.insert(widths.end(), 2, first_width_of(*links[link].result));
  for (size_t round = 0; round < kRounds; ++round) {
    std::vector<PoseGraph::Edge> edges(widths.size());
    sweep_pairs(ends_of(links, used), "Refining link", progress.step(round, kRounds),
                [&](size_t i, const Progress& /*quiet*/) {
                  const Link& link = links[used[i]];
                  const Pose pose = assembly.target_from_source(link.source, link.target);
                  edges[2 * i] = edge_from_points(stations, link.source, link.target, pose, widths[2 * i]);
                  edges[2 * i + 1] =
                      edge_from_points(stations, link.target, link.source, pose.inverse(), widths[2 * i + 1]);
                });
    solve(stations, links, std::move(edges), assembly);
  }
}

}  // namespace backsight
