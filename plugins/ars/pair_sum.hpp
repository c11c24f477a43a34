#pragma once

#include "engine/planar/spectrum.hpp"

namespace backsight::ars {

/// The definition, pair by pair, in double precision on one thread: the reference for the other back ends.
Spectrum scalar_spectrum(PlanSpan points, double sigma, int order, const Progress& progress = {});

/// The same sum on all threads, a pair to each lane.
Spectrum vector_spectrum(PlanSpan points, double sigma, int order, const Progress& progress = {});

/// About their centre, and scaled so that a squared distance is the argument of the Bessel functions.
PlanPoints in_bessel_units(PlanSpan points, double sigma);

/// From the sums of P[k] q^k over the pairs i < j, as real and imaginary parts.
Spectrum from_pair_sums(std::span<const double> sums, size_t count, double sigma);

}  // namespace backsight::ars
