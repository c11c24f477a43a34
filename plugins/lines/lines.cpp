#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"
#include "engine/geometry/voxel_grid.hpp"
#include "engine/method/method.hpp"
#include "engine/planar/planar_poses.hpp"
#include "engine/search/shortlist.hpp"
#include "engine/solvers/icp.hpp"
#include "plugins/lines/cylinder.hpp"
#include "plugins/lines/edge_agreement.hpp"
#include "plugins/lines/edge_points.hpp"
#include "plugins/lines/hough.hpp"
#include "plugins/lines/joint_search.hpp"
#include "plugins/lines/turn_fitness.hpp"

namespace backsight {
namespace {

struct LinesOptions {
  enum class Search : uint8_t { kJoint, kPublished };

  Search search = Search::kJoint;
  std::optional<float> spacing;
  float smoothing = 0.5F;
  float sharpness = 0.03F;
  float outlier_deviations = 1.5F;
  std::optional<float> cell;
  int votes = 8;
  int lines = 200;
  std::optional<float> sigma;
};

Description<LinesOptions> describe_lines() {
  return Description<LinesOptions>()
      .choice(&LinesOptions::search, {"joint", "published"},
              {.key = "search",
               .label = "Search",
               .help = "Joint finds the translation along all three axes at once. Published finds y and then "
                       "x on a parabolic cylinder, and takes the floors to be at one height."})
      .number(&LinesOptions::spacing, 1e-6, 1e6,
              {.key = "spacing",
               .label = "Spacing",
               .help = "The points are thinned to this before edges are sought. Automatic is a quarter of "
                       "the resolution, or more for sparse scans.",
               .unit = kLengthUnit,
               .advanced = true})
      .number(&LinesOptions::smoothing, 0, 3,
              {.key = "smoothing",
               .label = "Smoothing",
               .help = "The standard deviation of the Gaussian that smooths the points.",
               .unit = "spacings",
               .advanced = true})
      .number(&LinesOptions::sharpness, 0, 0.33,
              {.key = "sharpness",
               .label = "Sharpness",
               .help = "The least surface variation of an edge point; it is 0 on a plane.",
               .advanced = true})
      .number(&LinesOptions::outlier_deviations, 0, 10,
              {.key = "outlier_deviations",
               .label = "Outlier limit",
               .help = "An edge point is removed if its neighbours are farther than usual by this many "
                       "standard deviations. Prokop et al. use 0.05.",
               .advanced = true})
      .number(&LinesOptions::cell, 1e-6, 1e6,
              {.key = "cell",
               .label = "Hough cell",
               .help = "The cell size of the Hough transform, and how far from its line a point may be. "
                       "Automatic is the spacing.",
               .unit = kLengthUnit,
               .advanced = true})
      .number(&LinesOptions::votes, 4, 10'000,
              {.key = "votes",
               .label = "Fewest votes",
               .help = "How many edge points make a line.",
               .advanced = true})
      .number(&LinesOptions::lines, 2, 500,
              {.key = "lines",
               .label = "Most lines",
               .help = "The most lines that are detected in each scan. Prokop et al. use 80.",
               .advanced = true})
      .number(
          &LinesOptions::sigma, 1e-6, 1e6,
          {.key = "sigma",
           .label = "Sigma",
           .help = "How far apart two lines may lie and still count as one. Automatic follows the spacing.",
           .unit = kLengthUnit,
           .advanced = true});
}

float spacing_for(const PreparedPair& pair, const LinesOptions& options) {
  const float natural = pair.coarse().voxel();
  // Finer than this, a scan would have millions of voxels.
  if (options.spacing) return std::max(*options.spacing, natural / 32);
  float spacing = natural / 4;
  for (const PreparedScan* scan : {&pair.source(), &pair.target()}) {
    const Points& points = scan->scan().points;
    if (points.size() < 300'000) spacing = std::max(spacing, 0.6F * voxel_for_count(points, points.size()));
  }
  return spacing;
}

Points ends_of(const lines::Lines& all) {
  Points ends;
  for (const lines::Line& line : all)
    ends.insert(ends.end(), {line.end(-1).cast<float>(), line.end(1).cast<float>()});
  return ends;
}

Plot plot_of_turns(const std::vector<double>& fitness) {
  Plot::Series curve{"Fitness", false, {}, {}};
  for (size_t i = 0; i < fitness.size(); i += 4) {
    curve.x.push_back(180.0 * static_cast<double>(i) / static_cast<double>(fitness.size()));
    curve.y.push_back(fitness[i]);
  }
  return {"Fitness over the rotation", "Rotation, degrees", "Log fitness", {curve}};
}

Plot plot_of_scores(const std::vector<lines::LinePose>& found) {
  constexpr size_t kMostPlotted = 600;
  Plot::Series scores{"Poses", true, {}, {}};
  for (const auto& [pose, score] : std::span(found).first(std::min(found.size(), kMostPlotted))) {
    scores.x.push_back(to_degrees(std::atan2(pose(1, 0), pose(0, 0))));
    scores.y.push_back(score);
  }
  return {"Joint fitness", "Rotation, degrees", "Lines that constrain each direction", {scores}};
}

/// Scans that have seen everything within their ground, as a walk does, agree in most edges there. Absent if
/// no pose shows that.
std::optional<Pose> best_by_edges(const PairInput& input, const std::vector<lines::LinePose>& found,
                                  const std::array<Points, 2>& edges, float spacing) {
  constexpr size_t kSettled = 24;
  constexpr double kCompleteAgreement = 0.68;
  const LevelPair& fine = input.pair.fine();
  if (fine.source.viewpoint().basis == Viewpoint::Basis::kKnown &&
      fine.target.viewpoint().basis == Viewpoint::Basis::kKnown)
    return std::nullopt;
  const lines::EdgeSet source(fine.source, edges[0], spacing);
  const lines::EdgeSet target(fine.target, edges[1], spacing);
  std::vector<double> merits(found.size());
  for_each_index(found.size(), 64, [&](size_t i) {
    merits[i] = found[i].score * std::pow(edge_agreement(source, target, found[i].target_from_source), 3);
  });
  const IcpOptions options{.reach = 2 * fine.voxel(),
                           .first_width = fine.voxel(),
                           .last_width = fine.voxel() / 4,
                           .least_cosine = 0.8F,
                           .keep_level = input.common.keep_level,
                           .max_iterations = 10,
                           .tolerance = 0.05F};
  std::vector<lines::LinePose> settled = pick(found, highest(merits, kSettled));
  for_each_index(settled.size(), 1, [&](size_t i) {
    auto& [pose, score] = settled[i];
    pose = run_icp(fine.source.sample(4000), fine.target.surface(), fine.target.map(), pose, options,
                   input.progress)
               .target_from_source;
    const double agreement = edge_agreement(source, target, pose);
    // Two rooms put back to back share edges too, but no surface.
    score = agreement < kCompleteAgreement || final_evidence(input.pair, pose).agreeing < 0.03F
                ? 0
                : score * std::pow(agreement, 3);
  });
  const lines::LinePose& best = *std::ranges::max_element(settled, {}, &lines::LinePose::score);
  return best.score > 0 ? std::optional(best.target_from_source) : std::nullopt;
}

/// A count of lines favours the pose with the most overlap. Edges without a partner speak against that, or in
/// single views the empty space.
std::vector<Pose> choose_jointly(const PairInput& input, const std::vector<lines::LinePose>& found,
                                 const std::array<Points, 2>& edges, float spacing) {
  constexpr size_t kSettled = 96;
  constexpr size_t kMostCandidates = 6;
  if (found.empty()) return {};
  if (const std::optional<Pose> pose = best_by_edges(input, found, edges, spacing)) return {*pose};
  std::vector<Pose> poses(found.size());
  std::ranges::transform(found, poses.begin(), &lines::LinePose::target_from_source);
  Shortlist shortlist(input.pair, input.common.keep_level);
  shortlist.consider(std::exchange(poses, {}), kSettled, input.progress);
  shortlist.shake(input.progress);
  for (const Contender& each : shortlist.contenders()) {
    if (poses.size() < kMostCandidates) poses.push_back(each.pose);
  }
  return poses;
}

Proposal propose_by_lines(const PairInput& input, const LinesOptions& options) {
  input.progress.report(0, "Finding lines");
  const float spacing = spacing_for(input.pair, options);
  std::array<Points, 2> edges;
  std::array<lines::Lines, 2> found;
  for_each_index(2, 1, [&](size_t i) {
    edges[i] = lines::edge_points((i == 0 ? input.pair.source() : input.pair.target()).scan().points,
                                  {spacing, options.smoothing, options.sharpness, options.outlier_deviations},
                                  input.progress);
    found[i] = lines::hough_lines(edges[i], {options.cell.value_or(spacing), options.votes, options.lines},
                                  input.progress);
  });
  const auto& [source, target] = found;
  Proposal proposal;
  Explanation& explanation = proposal.explanation;
  explanation.layers = {{"Edge points", Layer::Kind::kPoints, edges[0], edges[1]},
                        {"Lines", Layer::Kind::kSegments, ends_of(source), ends_of(target)}};
  explanation.figures = {
      {"lines", "Lines", {static_cast<double>(source.size()), static_cast<double>(target.size())}}};

  input.progress.report(0.6, "Matching lines");
  const bool is_published = options.search == LinesOptions::Search::kPublished;
  const std::vector<double> fitness = lines::turn_fitness(source, target);
  const std::vector<double> turns = both_ways(peaks_among(fitness, is_published ? 1 : 4));
  if (turns.empty()) {
    explanation.notes.emplace_back(
        "This method needs levelled scans with straight edges, some of them not upright.");
    return proposal;
  }
  explanation.plots = {plot_of_turns(fitness)};
  const double sigma = options.sigma.value_or(is_published ? spacing / 2 : spacing);
  if (is_published) {
    const lines::CylinderResult result =
        lines::search_on_cylinder(source, target, turns, sigma, input.progress);
    if (result.target_from_source) proposal.candidates = {*result.target_from_source};
    explanation.plots.insert(explanation.plots.end(), result.plots.begin(), result.plots.end());
  } else {
    const std::vector<lines::LinePose> poses =
        lines::search_jointly(source, target, turns, sigma, input.progress);
    proposal.candidates = choose_jointly(input, poses, edges, spacing);
    explanation.plots.push_back(plot_of_scores(poses));
  }
  if (proposal.candidates.empty()) return proposal;
  std::array<lines::Lines, 2> matched;
  for (const Match& match : lines::matched_lines(source, target, proposal.candidates.front(), spacing)) {
    matched[0].push_back(source[match.source]);
    matched[1].push_back(target[match.target]);
  }
  explanation.layers.push_back(
      {"Matched lines", Layer::Kind::kSegments, ends_of(matched[0]), ends_of(matched[1])});
  explanation.figures.push_back({"matched_lines", "Matched lines", {static_cast<double>(matched[0].size())}});
  return proposal;
}

}  // namespace

const Method& plugin_method() {
  static const DescribedPairMethod<LinesOptions> kMethod(
      "Matches the straight edges of levelled indoor scans, and needs little overlap (Prokop, Shaikh and Kim "
      "2019).",
      describe_lines(), propose_by_lines);
  return kMethod;
}

}  // namespace backsight
