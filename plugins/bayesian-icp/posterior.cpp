#include "plugins/bayesian-icp/posterior.hpp"

#include "engine/features/advanced_matching.hpp"
#include "engine/method/parameters.hpp"
#include "engine/solvers/rigid_fit.hpp"

namespace backsight {

Posterior::Posterior(std::span<const Pose> samples, const Eigen::Vector3d& source_centre) {
  const auto count = static_cast<double>(samples.size());
  Eigen::Matrix3d rotations = Eigen::Matrix3d::Zero();
  for (const Pose& sample : samples) {
    rotations += sample.linear();
    centre += sample * source_centre / count;
  }
  const Eigen::Matrix3d rotation = nearest_rotation(rotations);
  mean = make_pose(rotation, centre - rotation * source_centre);
  for (const Pose& sample : samples) {
    const Eigen::AngleAxisd turn(sample.linear() * rotation.transpose());
    Vector6d& departure = departures.emplace_back();
    departure << turn.angle() * turn.axis(), sample * source_centre - centre;
    covariance.noalias() += departure * departure.transpose() / (count - 1);
  }
}

Explanation Posterior::explain(const Eigen::Vector3d& target_origin) const {
  constexpr size_t kMostPlotted = 1000;
  const Vector6d deviations = covariance.diagonal().cwiseSqrt();
  const Eigen::Vector3d degrees = to_degrees(1) * deviations.head<3>();
  const Eigen::Vector3d place = target_origin + centre;
  Explanation explanation;
  explanation.figures = {
      {"rotation_deviation", "Standard deviation about x, y, z", {degrees.begin(), degrees.end()}, "degrees"},
      {"translation_deviation",
       "Standard deviation along x, y, z",
       {deviations.begin() + 3, deviations.end()},
       kLengthUnit},
      {"covariance",
       "Posterior covariance (rotations in radians about the centre, then translations)",
       {covariance.data(), covariance.data() + covariance.size()}},
      {"centre", "Centre of rotation", {place.begin(), place.end()}, kLengthUnit}};

  const auto scatter = [&](const char* name, int across, int up, double scale) {
    Plot::Series series{name, true, {}, {}};
    for (const uint32_t i : spread_indices(departures.size(), kMostPlotted)) {
      series.x.push_back(scale * departures[i][across]);
      series.y.push_back(scale * departures[i][up]);
    }
    return series;
  };
  explanation.plots = {{"Samples of the position",
                        "Translation along x",
                        "Translation along y or z",
                        {scatter("y", 3, 4, 1), scatter("z", 3, 5, 1)}},
                       {"Samples of the rotation",
                        "Rotation about z (degrees)",
                        "Rotation about x or y (degrees)",
                        {scatter("x", 2, 0, to_degrees(1)), scatter("y", 2, 1, to_degrees(1))}}};
  return explanation;
}

}  // namespace backsight
