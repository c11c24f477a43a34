#include <tbb/parallel_invoke.h>

#include "plugins/wall-planes/explain.hpp"
#include "plugins/wall-planes/placements.hpp"

namespace backsight::wall_planes {
namespace {

Description<Options> describe_steps() {
  return Description<Options>()
      .choice(&Options::search, {"correlate", "published"},
              {.key = "search",
               .label = "Search",
               .help = "Find the translation by correlating the walls of both scans, wherever the prior "
                       "allows; or try only four headings at the prior position, as published."})
      .choice(&Options::ranking, {"evidence", "published"},
              {.key = "ranking",
               .label = "Ranking",
               .help = "Fit several poses and rank them by close agreement and empty space; or take the best "
                       "overlap score, as published."})
      .choice(&Options::height, {"floors", "prior"},
              {.key = "height",
               .label = "Height from",
               .help = "Walls do not constrain the height. Take it from the floors and ceilings that both "
                       "scans see, or keep that of the initial pose."})
      .choice(
          &Options::headings, {"all-walls", "published"},
          {.key = "headings",
           .label = "Headings",
           .help = "From the directions of all walls, also oblique ones; or from the largest plane of each "
                   "scan, as published.",
           .advanced = true})
      .choice(&Options::levelling, {"agreeing-planes", "published"},
              {.key = "levelling",
               .label = "Levelling",
               .help = "By the level planes that agree with the walls and each other; or by the largest, as "
                       "published, which may be a ramp.",
               .advanced = true});
}

Description<Options> describe_options() {
  return describe_steps()
      .number(
          &Options::voxel, 1e-6, 1e6,
          {.key = "voxel",
           .label = "Voxel size",
           .help = "Both scans are thinned to this. Automatic is 0.05 m, or more for sparse or vast scans.",
           .unit = kLengthUnit})
      .number(&Options::overlap_distance, 1e-6, 1e6,
              {.key = "overlap_distance",
               .label = "Overlap distance",
               .help = "Wall points this near the other scan's count as overlap. Automatic is 0.5 m, and at "
                       "least three voxels.",
               .unit = kLengthUnit})
      .number(
          &Options::plane_tolerance, 1e-6, 1e6,
          {.key = "plane_tolerance",
           .label = "Plane tolerance",
           .help = "How far from a plane its points may lie. Automatic is 0.05 m, and at least half a voxel.",
           .unit = kLengthUnit,
           .advanced = true})
      .number(&Options::plane_spacing, 0, 1e6,
              {.key = "plane_spacing",
               .label = "Plane spacing",
               .help = "A plane this near a larger, parallel one is dropped. Automatic is 1 m.",
               .unit = kLengthUnit,
               .advanced = true})
      .number(
          &Options::plane_points, 3, 1e7,
          {.key = "plane_points",
           .label = "Points in a plane",
           .help = "The fewest that make a wall. Automatic is 1000, or as many larger voxels as cover 2.5 "
                   "square metres.",
           .advanced = true})
      .number(
          &Options::normal_neighbours, 2, 100,
          {.key = "normal_neighbours",
           .label = "Neighbours for a normal",
           .help = "Park et al. use four. Automatic is all within two voxels, which tolerates more noise.",
           .advanced = true})
      .number(&Options::max_tilt, 0, 30,
              {.key = "max_tilt",
               .label = "Largest tilt",
               .help = "A plane that leans more is not taken for the floor.",
               .unit = "degrees",
               .advanced = true})
      .number(
          &Options::max_iterations, 1, 10000,
          {.key = "max_iterations",
           .label = "Iterations",
           .help =
               "The most iterations of the four-parameter ICP. It stops earlier when the pose has converged.",
           .advanced = true});
}

Proposal propose_from_walls(const PairInput& input, const Options& options) {
  const Lengths lengths = lengths_for(input.pair, options);
  input.progress.report(0, "Finding walls");
  const LevelPair levels = input.pair.at(lengths.voxel, input.progress);
  Station source;
  Station target;
  tbb::parallel_invoke([&] { source = prepare_station(levels.source, input, options, lengths); },
                       [&] { target = prepare_station(levels.target, input, options, lengths); });
  const StationPair pair{input, options, lengths, source, target};
  Proposal proposal;
  explain_walls(pair, proposal.explanation);
  if (source.planes.empty() || target.planes.empty()) return proposal;

  input.progress.report(0.5, "Matching walls");
  const std::vector<Finalist> finalists = rank_placements(pair, find_placements(pair));
  if (finalists.empty()) {
    proposal.explanation.notes.emplace_back(
        "The walls of the two scans do not meet at any heading and position that was tried.");
    return proposal;
  }
  for (const Finalist& each : finalists)
    proposal.candidates.push_back(pair.target_from_source(each.fit.placement));
  explain_fit(pair, finalists, proposal.explanation);
  return proposal;
}

}  // namespace
}  // namespace backsight::wall_planes

namespace backsight {

const Method& plugin_method() {
  static const DescribedPairMethod<wall_planes::Options> kMethod(
      "Registers two levelled scans by their walls (Park et al. 2023). For buildings, above all when the "
      "stations' positions are roughly known.",
      wall_planes::describe_options(), wall_planes::propose_from_walls);
  return kMethod;
}

}  // namespace backsight
