#pragma once

#include <set>

#include "engine/network/pairing/pair_choice.hpp"

namespace backsight {

/// For each station, the few that it shares most surface with as its group lies; and its `nearest` whatever
/// they share.
std::set<StationPair> overlapping_pairs(const StationSet& stations, const PairLooks& looks,
                                        const Assembly& assembly, size_t nearest, const Progress& progress);

/// Refines and judges each pair from where the assembly has it.
std::vector<Link> links_as_placed(const StationSet& stations, const Assembly& assembly,
                                  const std::set<StationPair>& wanted, const Progress& progress);

/// As `as_link`, to be shared.
std::shared_ptr<const PairResult> kept_for_link(PairResult result);

}  // namespace backsight
