#pragma once

#include "engine/verdict/metrics.hpp"

namespace backsight {

/// Errors that all parts of the overlap share, so that no residual shows them. Both are deviations.
struct InstrumentFloor {
  /// In the scans' unit.
  double distance = 0;
  double radians = 0;
};

/// Those that the user has not set are a survey scanner's, or more where the residuals show a lesser
/// instrument.
InstrumentFloor instrument_floor(std::optional<double> millimetres, std::optional<double> seconds,
                                 double rmse, const Level& source, double metres_per_unit);

/// `settled` is the pose that `covariance` is of; it differs from `pose` if that was not to be refined.
Accuracy accuracy_of(const Level& source, const Pose& pose, const Pose& settled,
                     const PoseCovariance& covariance, const InstrumentFloor& floor);

/// Widens the bounds by a relative error of the scale.
void allow_for_scale(double error, Accuracy& accuracy);

}  // namespace backsight
