#pragma once

#include "engine/precision/accuracy.hpp"
#include "engine/precision/precise_fit.hpp"

namespace backsight {

/// What a scanner's range offset, collimation error and index error do to a pose, about the fit's centre. The
/// three are estimated from the gaps, as far as those show them; the floor says how large they may be
/// otherwise. The pose is left as it is, since the points are. Zero unless both scanners' positions are
/// known.
Matrix6d calibration_covariance(const PreparedPair& pair, const PreciseFit& fit, const InstrumentFloor& floor,
                                bool keep_level);

}  // namespace backsight
