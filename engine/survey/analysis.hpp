#pragma once

#include <map>

#include "engine/survey/cofactors.hpp"

namespace backsight {

/// Weighted squares of residuals, and the redundancy that they rest on.
struct Squares {
  double sum = 0;
  double redundancy = 0;

  /// Whether they are larger than 39 in 40 would be.
  bool are_too_large() const;
};

/// The statistics of a solved net, which must not change while this lives.
class NetAnalysis {
 public:
  explicit NetAnalysis(const SurveyNet& net);

  /// Without its `worst_shift`, which takes a solve.
  const ObservationTest& test_of(size_t observation) const { return checks_[observation].test; }
  /// The error that would explain its residual, in its rows.
  const SmallVector& error_of(size_t observation) const { return checks_[observation].error; }
  std::optional<double> worst_shift_of(size_t observation) const;

  /// Over the observations that are used at their full weight.
  Squares squares_of(Observed kind) const { return squares_.at(static_cast<size_t>(kind)); }
  Squares squares() const;
  GlobalTest global_test() const;

  /// Of each node's motion, against what is fixed.
  std::vector<Matrix6d> covariances() const;
  /// What each node inherits from fixed nodes that have these covariances of their own.
  std::vector<Matrix6d> inherited_covariances(const std::map<size_t, Matrix6d>& of_fixed, double lever) const;
  /// The same as `covariances` against the stations as a whole (inner constraints). Their turns count with
  /// `lever`.
  std::vector<Matrix6d> inner_covariances(double lever) const;

 private:
  struct Check {
    ObservationTest test;
    SmallVector error;
    /// The detectable error, whitened.
    SmallVector detectable;
  };

  /// The derivative of each node's motion by that of a fixed one. Empty if it shares no observation with a
  /// free station.
  std::vector<Matrix6d> jacobians_by(size_t fixed) const;
  Check check_of(size_t index, std::span<const double> limits) const;

  const SurveyNet* net_;
  std::vector<Linearised> linearised_;
  Cofactors cofactors_;
  std::vector<Check> checks_;
  std::array<Squares, kObservedKinds> squares_{};
};

/// Links and verticals come by the thousand, and are tested apart from the rest.
inline bool is_of_the_scans(Observed kind) {
  return kind <= Observed::kLevel;
}

}  // namespace backsight
