#include "engine/method/common_options.hpp"

namespace backsight {

const Description<CommonOptions>& common_description() {
  static const auto kDescription =
      Description<CommonOptions>()
          .flag(&CommonOptions::keep_level, {.key = "keep_level",
                                             .label = "Keep level",
                                             .help = "Turn about z only, trusting the scanners' levelling."})
          .flag(&CommonOptions::refine,
                {.key = "refine",
                 .label = "Refine",
                 .help = "Polish the method's pose with the ICP that all methods share."})
          .number(
              &CommonOptions::refine_iterations, 0, 1000,
              {.key = "refine_iterations",
               .label = "Refinement iterations",
               .help = "The most ICP iterations after the method. Automatic runs until the pose is still.",
               .advanced = true})
          .number(&CommonOptions::resolution, 1e-6, 1e6,
                  {.key = "resolution",
                   .label = "Resolution",
                   .help = "The voxel size to search at; refinement and verdict use half of it. Automatic "
                           "leaves about 5,000 points.",
                   .unit = kLengthUnit,
                   .advanced = true})
          .number(&CommonOptions::seed, 0, 1e9,
                  {.key = "seed",
                   .label = "Seed",
                   .help = "For methods that draw random numbers. The same seed gives the same result.",
                   .advanced = true});
  return kDescription;
}

}  // namespace backsight
