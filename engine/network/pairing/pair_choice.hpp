#pragma once

#include "engine/network/assembly/assembly.hpp"

namespace backsight {

/// Source and target.
using StationPair = std::pair<size_t, size_t>;

/// Chooses the pairs worth a search, a few for each station, so that the cost grows with their number and not
/// with its square. It goes by priors, by the order of the stations where that proves to mean something, and
/// by signatures.
class PairChoice {
 public:
  PairChoice(const StationSet& stations, const Progress& progress);

  /// For the stations that have no link yet.
  std::vector<StationPair> first_pairs(const std::vector<Link>& links) const;
  /// Between groups, until each has had its share of tries; then none.
  std::vector<StationPair> bridging_pairs(const std::vector<Link>& links, const Assembly& assembly) const;

 private:
  /// Lower is likelier.
  float rank_of(size_t station, size_t other, bool trusts_order) const;

  const StationSet& stations_;
  /// Entry (i, j): how many stations seem nearer to i than j does.
  Eigen::MatrixXf ranks_;
};

}  // namespace backsight
