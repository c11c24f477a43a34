#pragma once

#include <set>

#include "engine/network/assembly/assembly.hpp"
#include "engine/network/pair_sweep.hpp"

namespace backsight {

inline StationPair later_onto_earlier(size_t first, size_t second) {
  return {std::max(first, second), std::min(first, second)};
}

/// Those that were searched, and those that the user has ruled on.
std::set<StationPair> settled_pairs(const std::vector<Link>& links);

/// Chooses the pairs worth a search, a few for each station, so that the cost grows with their number and not
/// with its square. It goes by priors, by the order of the stations where that proves to mean something, and
/// by signatures.
class PairChoice {
 public:
  PairChoice(const StationSet& stations, const Progress& progress);

  /// For the stations that have no link yet.
  std::vector<StationPair> first_pairs(const std::vector<Link>& links) const;
  /// Between groups and their unsure parts, until each has had its share of tries, and across long loops;
  /// then none.
  std::vector<StationPair> bridging_pairs(const std::vector<Link>& links, const Assembly& assembly) const;

  const ScanningOrder& order() const { return order_; }

 private:
  /// Lower is likelier.
  float rank_of(size_t station, size_t other, bool trusts_order) const;

  const StationSet& stations_;
  /// Entry (i, j): how many stations seem nearer to i than j does.
  Eigen::MatrixXf ranks_;
  ScanningOrder order_;
};

}  // namespace backsight
