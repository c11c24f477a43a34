#pragma once

#include <complex>

#include "engine/planar/plan_points.hpp"

namespace backsight {

/// The Angular Radon Spectrum (Lodi Rizzini 2018): how collinear the points are across each direction t, as
/// the series S(t) = Re of the sum of conj(z[k]) exp(2ikt). Shifting the points leaves it as it is; turning
/// them by d multiplies z[k] by exp(2ikd).
using Spectrum = std::vector<std::complex<double>>;

double value_at(const Spectrum& series, double radians);

/// From S at equal steps over half a turn.
Spectrum series_of(std::span<const double> samples, int order);

/// How many such steps keep the series of a cloud free of aliasing.
size_t steps_for(double diameter, double sigma, int order);

/// Each point is a Gaussian of width `sigma`. S is the energy of the blurred projection, so no pair is
/// formed.
Spectrum spectrum_by_projection(PlanSpan points, double sigma, int order, const Progress& progress = {});

}  // namespace backsight
