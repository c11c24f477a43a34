#include "engine/method/common_options.hpp"

namespace backsight {

const Description<CommonOptions>& common_description() {
  static const auto kDescription =
      Description<CommonOptions>()
          .flag(&CommonOptions::keep_level,
                {.key = "keep_level",
                 .label = "Keep level",
                 .help = "Rotate about z only, trusting the scanners' levelling."})
          .flag(&CommonOptions::refine,
                {.key = "refine",
                 .label = "Refine",
                 .help = "Polish the method's pose with the ICP that all methods share."})
          .number(&CommonOptions::pose_tolerance, 1e-6, 1e6,
                  {.key = "pose_tolerance",
                   .label = "Tolerance",
                   .help = "A pose is doubtful unless nine tenths of the source are placed within this, at "
                           "95%. Automatic asks for no tolerance.",
                   .unit = "m"})
          .flag(&CommonOptions::precision_stage,
                {.key = "precision_stage",
                 .label = "Precision stage",
                 .help = "After that ICP, refine and measure on the scans' own points.",
                 .advanced = true})
          .number(
              &CommonOptions::instrument_millimetres, 0, 1e6,
              {.key = "instrument_distance",
               .label = "Instrument, distance",
               .help =
                   "The standard deviation of the translation that the scanner's calibration adds to every "
                   "pose. Automatic is 1 mm, or more for noisy scans.",
               .unit = "mm",
               .advanced = true})
          .number(
              &CommonOptions::instrument_seconds, 0, 1e6,
              {.key = "instrument_angle",
               .label = "Instrument, angle",
               .help = "The same for the rotation. Automatic is 10 seconds of arc, or more for noisy scans.",
               .unit = "arcsec",
               .advanced = true})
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
