#include "engine/core/random.hpp"
#include "engine/method/method.hpp"
#include "plugins/go-icp/rotation_search.hpp"

namespace backsight {
namespace {

struct GoIcpOptions {
  double trim = 0;
  double time_limit = 10;
  std::optional<float> tolerance;
  float translation_range = 0.5F;
  int random_starts = 40;
  int points = 500;
  int grid = 150;
};

Description<GoIcpOptions> describe_go_icp() {
  return Description<GoIcpOptions>()
      .number(
          &GoIcpOptions::trim, 0, 0.9,
          {.key = "trim",
           .label = "Trimmed share",
           .help = "The share of the source that may have no counterpart: at least one minus the overlap."})
      .number(&GoIcpOptions::time_limit, 0.001, 86400,
              {.key = "time_limit",
               .label = "Time limit",
               .help = "The search stops after this long. It returns the best pose so far, and how far the "
                       "error might still fall.",
               .unit = "s"})
      .number(
          &GoIcpOptions::tolerance, 1e-6, 1e6,
          {.key = "tolerance",
           .label = "Tolerance",
           .help = "The search ends when no pose can lower the mean squared distance by the square of this. "
                   "Automatic is half the resolution, or a cell of the grid if that is more.",
           .unit = kLengthUnit})
      .number(&GoIcpOptions::translation_range, 0.01, 4,
              {.key = "translation_range",
               .label = "Translation range",
               .help = "How far apart the centres of the scans may end up along each axis, as a share of the "
                       "scans' half size. Partial overlap needs more.",
               .advanced = true})
      .number(&GoIcpOptions::random_starts, 0, 10000,
              {.key = "random_starts",
               .label = "Random starts",
               .help = "ICP runs from this many rotations before the search, which then has a lower error to "
                       "beat. Zero is the published method.",
               .advanced = true})
      .number(&GoIcpOptions::points, 10, 10000,
              {.key = "points",
               .label = "Source points",
               .help = "How many points are drawn from the source.",
               .advanced = true})
      .number(&GoIcpOptions::grid, 10, 300,
              {.key = "grid",
               .label = "Grid cells",
               .help = "Cells of the distance transform along the longest side of the target.",
               .advanced = true});
}

float half_size_of(const Level& level) {
  float half_size = 0;
  for (const Point& point : level.surface().points)
    half_size = std::max(half_size, (point - level.spread().centre.cast<float>()).cwiseAbs().maxCoeff());
  return half_size;
}

/// The given start, then centre upon centre: unturned, and under random rotations.
std::vector<Pose> icp_starts(const GoIcpProblem& problem, const Pose& given, int random_starts,
                             uint64_t seed) {
  const Eigen::Vector3d centre = problem.target_centre.cast<double>();
  std::vector<Pose> starts{problem.keep_level ? without_tilt(given, Eigen::Vector3d::Zero()) : given,
                           translation_by(centre)};
  Random random(seed);
  for (int i = 0; i < random_starts; ++i) {
    Eigen::Quaterniond turn;
    for (double& value : turn.coeffs()) value = random.normal();
    if (problem.keep_level) turn.x() = turn.y() = 0;
    starts.push_back(make_pose(turn.normalized().toRotationMatrix(), centre));
  }
  return starts;
}

Explanation explain_search(const GoIcpProblem& problem, const GlobalSearch& search) {
  const auto as_distance = [&](float error) { return std::sqrt(error / static_cast<double>(problem.kept)); };
  const GlobalSearch::Bounds& bounds = search.bounds;
  const bool is_proved = bounds.upper - bounds.lower < problem.tolerance;
  Explanation explanation;
  explanation.figures = {
      {"error", "RMS distance", {as_distance(bounds.upper)}, kLengthUnit},
      {"lower_bound", "Least possible RMS distance", {as_distance(bounds.lower)}, kLengthUnit},
      {"gap", "Optimality gap", {as_distance(bounds.upper) - as_distance(bounds.lower)}, kLengthUnit},
      {"optimum_proved", "Proved best within the tolerance", {is_proved ? 1.0 : 0.0}},
      {"cubes", "Rotation cubes", {static_cast<double>(bounds.cubes)}}};
  if (!is_proved) {
    explanation.notes.push_back(
        fmt::format("The {} limit stopped the search, so a better pose may exist. If the scans overlap only "
                    "in part, raise "
                    "the trimmed share.",
                    problem.is_late() ? "time" : "memory"));
  }
  Plot plot{"Bounds on the error", "Rotation cubes", "RMS distance", {}};
  plot.series = {{"Best pose", false, {}, {}}, {"Lower bound", false, {}, {}}};
  for (const GlobalSearch::Bounds& step : search.history) {
    for (Plot::Series& series : plot.series) series.x.push_back(static_cast<double>(step.cubes));
    plot.series[0].y.push_back(as_distance(step.upper));
    plot.series[1].y.push_back(as_distance(step.lower));
  }
  explanation.plots.push_back(std::move(plot));
  return explanation;
}

Proposal propose_go_icp(const PairInput& input, const GoIcpOptions& options) {
  constexpr size_t kMostDrawn = 2000;
  const Stopwatch watch;
  const Level& source = input.pair.fine().source;
  const Level& target = input.pair.fine().target;
  Points sample(source.surface().points.begin(), source.surface().points.end());
  Random(input.common.seed).shuffle(sample);
  sample.resize(std::min<size_t>(sample.size(), options.points));

  const DistanceTransform distances(target.surface().points, options.grid, input.progress);
  const size_t kept =
      std::max<size_t>(3, std::lround((1 - options.trim) * static_cast<double>(sample.size())));
  const float tolerance = options.tolerance.value_or(std::max(target.voxel(), distances.cell_size()));
  const Pose centred_from_source = translation_by(-source.spread().centre);
  const GoIcpProblem problem{.source = moved(centred_from_source, sample),
                             .target = target.surface().points,
                             .tree = target.tree(),
                             .distances = distances,
                             .kept = kept,
                             .target_centre = target.spread().centre.cast<float>(),
                             .translation_half_side = options.translation_range *
                                                      std::max(half_size_of(source), half_size_of(target)),
                             .tolerance = static_cast<float>(kept) * tolerance * tolerance,
                             .keep_level = input.common.keep_level,
                             .watch = watch,
                             .time_limit = options.time_limit,
                             .progress = input.progress};
  const GlobalSearch search =
      search_rotations(problem, icp_starts(problem, input.start * centred_from_source.inverse(),
                                           options.random_starts, input.common.seed));

  Proposal proposal{{search.pose * centred_from_source}, false, explain_search(problem, search)};
  sample.resize(std::min(sample.size(), kMostDrawn));
  proposal.explanation.layers.push_back({"Source sample", Layer::Kind::kPoints, std::move(sample), {}});
  return proposal;
}

}  // namespace

const Method& plugin_method() {
  static const DescribedPairMethod<GoIcpOptions> kMethod(
      "Go-ICP (Yang et al. 2016) searches all poses by branch and bound for the least ICP error. It suits an "
      "object that lies wholly within the target, and is slow on scans that overlap in part.",
      describe_go_icp(), propose_go_icp);
  return kMethod;
}

}  // namespace backsight
