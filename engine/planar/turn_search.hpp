#pragma once

#include "engine/planar/spectrum.hpp"

namespace backsight {

/// A turn of the source within half a circle. A spectrum cannot tell it from the one opposite.
struct TurnPeak {
  double radians = 0;
  /// The correlation there: 1 for spectra that are alike.
  double height = 0;
};

/// The correlation of two spectra over the turn, as a series of the same kind, without its constant.
Spectrum correlation_of(const Spectrum& source, const Spectrum& target);

/// The series' highest maximum, by branch and bound down to `tolerance` and Newton's method from there. Then
/// its next highest, to at most `count`.
std::vector<TurnPeak> best_turns(const Spectrum& correlation, double tolerance, size_t count);

/// The highest local maxima of samples over half a circle, each placed by a parabola.
std::vector<TurnPeak> peaks_among(std::span<const double> samples, size_t count);

}  // namespace backsight
