#pragma once

#include <memory>

#include "engine/survey/survey_net.hpp"

namespace backsight {

/// The covariance of a net's unknowns: the inverse of its normal equations. Only the entries within the
/// pattern of their Cholesky factor are worked out (Takahashi), which takes about as long as the factor.
class Cofactors {
 public:
  /// Throws an `InputError` if the observations leave some unknown free.
  Cofactors(const SurveyNet& net, std::span<const Linearised> observations);

  /// The nodes must be the same, or share an observation. Zero for what is fixed.
  Matrix6d between(size_t first, size_t second) const;
  /// The whole inverse times a load on each node.
  std::vector<Vector6d> times(std::span<const Vector6d> loads) const;

 private:
  struct Factor;

  void invert();
  double entry(int row, int column) const;

  /// For each motion of each node, its column; negative if it is fixed.
  std::vector<std::array<int, 6>> columns_;
  int size_ = 0;
  std::shared_ptr<const Factor> factor_;
  /// In the order of the factor's entries.
  std::vector<double> below_;
  std::vector<double> diagonal_;
};

}  // namespace backsight
