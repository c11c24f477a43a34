#pragma once

#include "engine/method/method.hpp"
#include "engine/planar/planar_poses.hpp"

namespace backsight {

// What the methods share that find the turn from a spectrum, and then the shift.

struct SpectrumOptions {
  std::optional<float> sigma;
  int peaks = 6;
  std::optional<float> shift_tolerance;
};

/// For an options struct that derives from `SpectrumOptions`.
template <class Options>
Description<Options> describe_spectrum_options() {
  return Description<Options>()
      .template number<float>(
          &Options::sigma, 1e-6, 1e6,
          {.key = "sigma",
           .label = "Point width",
           .help = "The deviation of the Gaussian that each point stands for, and the spacing that the "
                   "points are thinned to. Automatic is half the resolution.",
           .unit = kLengthUnit,
           .advanced = true})
      .template number<int>(&Options::peaks, 1, 32,
                            {.key = "peaks",
                             .label = "Peaks",
                             .help = "How many peaks of the correlation are tried, each both ways round. The "
                                     "published form takes 1, and passes no rival on.",
                             .advanced = true})
      .template number<float>(&Options::shift_tolerance, 1e-6, 1e6,
                              {.key = "shift_tolerance",
                               .label = "Match distance",
                               .help = "How near a target point must be for a source point to count. "
                                       "Automatic is two point widths, or more for wide scans.",
                               .unit = kLengthUnit,
                               .advanced = true});
}

/// The three curves, each at equal steps over half a turn.
struct SpectrumCurves {
  std::vector<double> source;
  std::vector<double> target;
  std::vector<double> correlation;
};

/// Finds the shifts for `peaks`, and explains the whole.
Proposal propose_from_turns(const PairInput& input, const SpectrumOptions& options, const PlanPair& plans,
                            std::span<const TurnPeak> peaks, const SpectrumCurves& curves);

Proposal no_walls_in_plan();

}  // namespace backsight
