#pragma once

#include <bitset>

#include "engine/geometry/pose.hpp"
#include "engine/survey/figures.hpp"

namespace backsight {

/// Up to six rows and columns, off the heap.
using SmallMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, 6, 6>;
using SmallVector = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, 6, 1>;

/// An unknown: a station, a point, or three numbers that are kept as a point's coordinates. It moves by a
/// `motion_about` its own origin.
struct SurveyNode {
  static constexpr std::bitset<6> kAll{0b111111};
  static constexpr std::bitset<6> kPlace{0b111000};

  Pose pose = Pose::Identity();
  std::bitset<6> is_free = kAll;
  bool is_station = false;
};

struct Observation {
  static constexpr size_t kNoNode = ~size_t{0};

  /// Each gives a misfit of six numbers, a turn and then a vector. With a, b and c for the nodes:
  enum class Model : uint8_t {
    kRelativePose,  ///< The motion about `centre` from `measured` to b⁻¹a, less `sensitivity` times c.
    kSighting,      ///< The place of b as a sees it, less `value`.
    kOffset,        ///< The place of a less that of b, if there is one, less `value`.
    kDirection,     ///< `value` as a turns it, less the place of b, if there is one.
  };

  Observed kind = Observed::kDatum;
  Model model = Model::kOffset;
  std::array<size_t, 3> nodes = {kNoNode, kNoNode, kNoNode};
  Eigen::Vector3d value = Eigen::Vector3d::Zero();
  /// Takes what is observed out of the six: a unit row for each.
  SmallMatrix rows{};
  /// Of those rows. A variance component may raise both, and lower only the floor.
  SmallMatrix covariance{};
  SmallMatrix floor{};
  /// Observations of one thing share it, and are not suspected of each other's blunder.
  size_t subject = 0;
  bool is_tested = true;

  Pose measured = Pose::Identity();
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
  Eigen::Matrix<double, 6, 3> sensitivity = Eigen::Matrix<double, 6, 3>::Zero();
  /// Makes a turn comparable with a length.
  double lever = 1;

  Treatment standing = Treatment::kUsed;
  /// Added to the covariance of one that is widened or suspect.
  SmallMatrix widening{};
  /// The test that it failed.
  std::optional<ObservationTest> failed{};
};

/// An observation of a vector along some `directions`, which are columns, with one deviation for all.
Observation vector_observation(Observed kind, Observation::Model model, std::array<size_t, 2> nodes,
                               const Eigen::Vector3d& value, const SmallMatrix& directions, double deviation);

/// Unknowns and observations in one Cartesian frame.
struct SurveyNet {
  std::vector<SurveyNode> nodes;
  std::vector<Observation> observations;
  /// The variance component of each kind.
  std::array<double, kObservedKinds> factors = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

  size_t add_node(const SurveyNode& node);
  /// The inverse of the Cholesky factor of its covariance as it stands.
  SmallMatrix whitening_of(const Observation& observation) const;
};

struct Linearised {
  SmallVector residual;
  /// For each of its nodes.
  std::array<SmallMatrix, 3> slopes;
};

/// The whitened residual where its nodes have these poses.
Linearised linearise(const Observation& observation, const SmallMatrix& whitening,
                     const std::array<Pose, 3>& poses);

/// Moves the nodes to the least weighted squares. Throws an `InputError` if that fails.
void solve_survey(SurveyNet& net);

}  // namespace backsight
