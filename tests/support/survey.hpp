#pragma once

#include "engine/network/network_run.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

/// Simulated stations with their true poses, and the links that runs have found between them.
struct Survey {
  NetworkRequest request;
  std::vector<Pose> truths;
  std::vector<Link> links;
  std::shared_ptr<std::atomic<int>> searches = std::make_shared<std::atomic<int>>(0);

  void add(const std::string& kind, uint64_t seed, int count, std::optional<uint64_t> shuffle = {});
  void add_control(const std::vector<Eigen::Vector3d>& places, const Pose& world_from_site);
  /// Each is off by `deviation` along each axis, and by a further `drift` degrees of heading at each step.
  void add_priors(double deviation, double drift = 0);
  /// It keeps its green verdict and its figures.
  void falsify(size_t link, const Pose& error);

  NetworkOutcome run(bool may_search = true);
  /// Of the aligned stations, against each other. Infinite if there is none.
  double worst_error(const NetworkOutcome& outcome) const;
};

size_t count_of(const NetworkOutcome& outcome, Verdict verdict);

}  // namespace backsight::testing
