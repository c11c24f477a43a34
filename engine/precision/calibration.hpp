#pragma once

#include "engine/precision/accuracy.hpp"
#include "engine/precision/precise_fit.hpp"

namespace backsight {

/// What a pair shows of its scanner's range offset, collimation error and index error, which are a length and
/// two angles.
struct CalibrationEffect {
  /// The motion about the fit's centre that undoes a unit of each.
  Eigen::Matrix<double, 6, 3> sensitivity = Eigen::Matrix<double, 6, 3>::Zero();
  /// Their normal equations, from the gaps that no pose can close.
  Eigen::Matrix3d information = Eigen::Matrix3d::Zero();
  Eigen::Vector3d gradient = Eigen::Vector3d::Zero();
};

/// Absent unless both scanners' positions are known.
std::optional<CalibrationEffect> calibration_effect(const PreparedPair& pair, const PreciseFit& fit,
                                                    bool keep_level);

/// How large the three may be, before any gap is seen.
Eigen::Vector3d calibration_deviations(const InstrumentFloor& floor);

/// What a scanner's range offset, collimation error and index error do to a pose, about the fit's centre. The
/// three are estimated from the gaps, as far as those show them; the floor says how large they may be
/// otherwise. The pose is left as it is, since the points are. Zero unless both scanners' positions are
/// known.
Matrix6d calibration_covariance(const PreparedPair& pair, const PreciseFit& fit, const InstrumentFloor& floor,
                                bool keep_level);

}  // namespace backsight
